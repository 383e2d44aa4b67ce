package archive

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"iter"
	"net/url"
	"strings"
)

// bucket stores objects under names such as "log/x". An object appears whole and
// durable, or not at all. A missing one is fs.ErrNotExist, but may be removed.
type bucket interface {
	put(ctx context.Context, name string, parts [][]byte) error
	get(ctx context.Context, name string) ([]byte, error)
	remove(ctx context.Context, name string) error
	// list yields in order the names in a folder, and below it, that sort after one.
	// All are relative to the folder.
	list(ctx context.Context, folder, after string) iter.Seq2[string, error]
}

// Archive is the place of an archive, which may be empty or out of reach.
type Archive struct {
	bucket bucket
	place  string
}

// At returns the archive in a folder, or at s3://bucket/prefix.
func At(place string) (*Archive, error) {
	if !strings.Contains(place, "://") {
		return &Archive{folderBucket(place), place}, nil
	}
	u, err := url.Parse(place)
	if err != nil || u.Scheme != "s3" || u.Host == "" || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return nil, errors.New("an archive is a folder or s3://bucket/prefix; its keys go in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
	}
	bucket, err := newS3Bucket(u.Host, strings.Trim(u.Path, "/"))
	return &Archive{bucket, place}, err
}

// An object is a header that ends in the format's version, its content, and a checksum.
const (
	magic         = "yi.archive"
	formatVersion = 1
	headerSize    = len(magic) + 1
	checksumSize  = 4
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(name string, parts ...[]byte) uint32 {
	sum := crc32.Checksum([]byte(name), castagnoli)
	for _, part := range parts {
		sum = crc32.Update(sum, castagnoli, part)
	}
	return sum
}

func (a *Archive) put(ctx context.Context, name string, content ...[]byte) error {
	parts := append([][]byte{append([]byte(magic), formatVersion)}, content...)
	parts = append(parts, binary.LittleEndian.AppendUint32(nil, checksum(name, parts...)))
	if err := a.bucket.put(ctx, name, parts); err != nil {
		return fmt.Errorf("cannot write %s to the archive %s: %w", name, a.place, err)
	}
	return nil
}

func (a *Archive) get(ctx context.Context, name string) ([]byte, error) {
	data, err := a.bucket.get(ctx, name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s is missing from the archive %s: %w", name, a.place, fs.ErrNotExist)
	case err != nil:
		return nil, fmt.Errorf("cannot read %s from the archive %s: %w", name, a.place, err)
	}
	end := len(data) - checksumSize
	if end < headerSize || !bytes.HasPrefix(data, []byte(magic)) || binary.LittleEndian.Uint32(data[end:]) != checksum(name, data[:end]) {
		return nil, fmt.Errorf("%s in the archive %s is damaged", name, a.place)
	}
	if version := data[len(magic)]; version > formatVersion {
		return nil, fmt.Errorf("%s in the archive %s has format %d, and this yisql reads up to %d: use a newer yisql", name, a.place, version, formatVersion)
	}
	return data[headerSize:end], nil
}

// each calls visit with the names that list yields, until it returns false.
func (a *Archive) each(ctx context.Context, folder, after string, visit func(name string) bool) error {
	for name, err := range a.bucket.list(ctx, folder, after) {
		if err != nil {
			return fmt.Errorf("cannot list the archive %s: %w", a.place, err)
		}
		if !visit(name) {
			break
		}
	}
	return ctx.Err()
}

func (a *Archive) removeAll(ctx context.Context, names []string) error {
	for _, name := range names {
		if err := a.bucket.remove(ctx, name); err != nil {
			return fmt.Errorf("cannot remove %s from the archive %s: %w", name, a.place, err)
		}
	}
	return nil
}
