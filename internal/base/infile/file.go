// Package infile opens the files that users hand to the client commands. It
// undoes gzip, whatever the file is called, and knows how far reading has got.
package infile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
)

// A File reads the uncompressed content of a file.
type File struct {
	*bufio.Reader
	// Extension is in lower case, without the dot and without any ".gz".
	Extension string

	stored     storedFile
	compressed bool
	spool      *os.File
}

// storedFile counts the bytes read from the disk.
type storedFile struct {
	file *os.File
	read atomic.Int64
}

func (s *storedFile) Read(p []byte) (int, error) {
	n, err := s.file.Read(p)
	s.read.Add(int64(n))
	return n, err
}

func (s *storedFile) ReadAt(p []byte, offset int64) (int, error) {
	n, err := s.file.ReadAt(p, offset)
	s.read.Add(int64(n))
	return n, err
}

const bufferSize = 256 << 10

// Open opens a file. Its errors, and those of reading, do not repeat the path.
func Open(path string) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	name := strings.TrimSuffix(strings.ToLower(path), ".gz")
	f := &File{Extension: strings.TrimPrefix(filepath.Ext(name), ".")}
	f.stored.file = file
	f.Reader = bufio.NewReaderSize(&f.stored, bufferSize)
	start, err := f.Peek(3)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, errors.Join(errors.Unwrap(err), file.Close())
	}
	if bytes.Equal(start, []byte{0x1f, 0x8b, 8}) {
		content, err := gzip.NewReader(f.Reader)
		if err != nil {
			return nil, errors.Join(damagedGzip(err), file.Close())
		}
		f.Reader, f.compressed = bufio.NewReaderSize(gzipContent{content}, bufferSize), true
	}
	return f, nil
}

type gzipContent struct{ reader *gzip.Reader }

func (g gzipContent) Read(p []byte) (int, error) {
	n, err := g.reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damagedGzip(err)
	}
	return n, err
}

// damagedGzip hides io.ErrUnexpectedEOF, which readers take for a short row.
func damagedGzip(cause error) error {
	return fmt.Errorf("the gzip data is damaged or cut short (%v)", cause)
}

// Progress returns how many bytes have been read from the disk. Any goroutine
// may call it.
func (f *File) Progress() int64 { return f.stored.read.Load() }

// Rest gives random access to what has not been read yet. That of a compressed
// file or a pipe is first copied to a temporary file.
func (f *File) Rest() (*io.SectionReader, error) {
	info, err := f.stored.file.Stat()
	if err != nil {
		return nil, err
	}
	if !f.compressed && info.Mode().IsRegular() {
		start := f.stored.read.Add(-int64(f.Buffered()))
		return io.NewSectionReader(&f.stored, start, info.Size()-start), nil
	}
	if f.spool, err = os.CreateTemp("", "yisql"); err != nil {
		return nil, err
	}
	if err := os.Remove(f.spool.Name()); err != nil {
		return nil, err
	}
	size, err := io.Copy(f.spool, f.Reader)
	return io.NewSectionReader(f.spool, 0, size), err
}

// Close closes the file.
func (f *File) Close() error {
	if f.spool != nil {
		_ = f.spool.Close() // it has no name, and nothing to lose
	}
	return f.stored.file.Close()
}
