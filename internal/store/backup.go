package store

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
)

const (
	// backupPrefix names the folders in which running backups link their files.
	backupPrefix = ".staging-"
	chunkBytes   = 1 << 20
)

// Backup passes a copy of the folder to send, a chunk at a time, with each file's
// path. The copy is what a crash would leave: the indexes as of a checkpoint, and
// later rows whose log still reaches back to it.
func (s *Store) Backup(ctx context.Context, send func(path string, chunk []byte) error) (err error) {
	if err := s.Checkpoint(ctx); err != nil {
		s.config.Log.Warn().Err(err).Msg("the backup starts from an earlier checkpoint")
	}
	fs := s.config.FS
	staging := fs.PathJoin(s.config.Dir, fmt.Sprint(backupPrefix, time.Now().UnixNano()))

	copies, err := s.Manager.Backup(ctx, func() error { return s.Rows.Backup(staging) })
	defer func() {
		for _, content := range copies {
			err = errors.Join(err, content.Close())
		}
		err = errors.Join(err, fs.RemoveAll(staging))
	}()
	if err != nil {
		return err
	}

	names, err := fs.List(staging)
	if err != nil {
		return err
	}
	for _, name := range names {
		file, err := fs.Open(fs.PathJoin(staging, name))
		if err != nil {
			return err
		}
		err = sendFile(rowsFolder+"/"+name, bufio.NewReaderSize(struct{ io.Reader }{file}, chunkBytes), send)
		if err := errors.Join(err, file.Close()); err != nil {
			return err
		}
	}
	for name, content := range copies {
		if err := sendFile(name, content, send); err != nil {
			return err
		}
	}
	return nil
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func sendFile(path string, content io.WriterTo, send func(string, []byte) error) error {
	if err := send(path, nil); err != nil { // so that an empty file arrives too
		return err
	}
	chunks := bufio.NewWriterSize(writerFunc(func(chunk []byte) (int, error) { return len(chunk), send(path, chunk) }), chunkBytes)
	if _, err := content.WriteTo(chunks); err != nil {
		return err
	}
	return chunks.Flush()
}

// removeBackups removes what backups left when the server stopped under them.
func (s *Store) removeBackups() error {
	fs := s.config.FS
	names, err := fs.List(s.config.Dir)
	for _, name := range names {
		if strings.HasPrefix(name, backupPrefix) && strings.Trim(name[len(backupPrefix):], "0123456789") == "" {
			err = errors.Join(err, fs.RemoveAll(fs.PathJoin(s.config.Dir, name)))
		}
	}
	return err
}
