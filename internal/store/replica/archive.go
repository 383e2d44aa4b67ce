package replica

import (
	"archive/tar"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// A copy of the rows travels as a tar archive of one flat folder.
const tarBlock = 512

// archiveSize returns how many bytes writeArchive will write. Raft must announce that.
func archiveSize(dir string) (int64, error) {
	size := int64(2 * tarBlock)
	err := eachFile(dir, func(header *tar.Header) error {
		size += tarBlock + (header.Size+tarBlock-1)/tarBlock*tarBlock
		return nil
	})
	return size, err
}

func eachFile(dir string, visit func(*tar.Header) error) error {
	files, err := os.ReadDir(dir)
	for _, file := range files {
		info, err := file.Info()
		if err == nil {
			err = visit(&tar.Header{Name: file.Name(), Size: info.Size(), Mode: 0o600, Format: tar.FormatGNU})
		}
		if err != nil {
			return err
		}
	}
	return err
}

func writeArchive(w io.Writer, dir string) error {
	archive := tar.NewWriter(w)
	err := eachFile(dir, func(header *tar.Header) error {
		file, err := os.Open(filepath.Join(dir, header.Name))
		if err != nil {
			return err
		}
		defer file.Close()
		if err = archive.WriteHeader(header); err == nil {
			_, err = io.Copy(archive, file)
		}
		return err
	})
	if err != nil {
		return err
	}
	return archive.Close()
}

// readArchive unpacks into dir, durably.
func readArchive(r io.Reader, dir string) error {
	for archive := tar.NewReader(r); ; {
		header, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF):
			return syncPath(dir)
		case err != nil:
			return err
		case header.Typeflag != tar.TypeReg || !filepath.IsLocal(header.Name) || filepath.Base(header.Name) != header.Name:
			return fmt.Errorf("a copy of the rows cannot hold %q", header.Name)
		}
		file, err := os.OpenFile(filepath.Join(dir, header.Name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if err != nil {
			return err
		}
		_, err = io.Copy(file, archive)
		if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
			return err
		}
	}
}

// syncPath makes a file, or a folder's names, durable.
func syncPath(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}
