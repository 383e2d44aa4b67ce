package bufmgr

import (
	"context"
	"fmt"
)

// ReadAt fills p from the bytes that begin at offset off of the device. It sees
// each page at one moment, but not all of them at the same one.
func (s *Space) ReadAt(ctx context.Context, p []byte, off int64) error {
	return eachPage(p, off, func(n uint32, offset int, part []byte) error {
		page, err := s.Read(ctx, n)
		if err != nil {
			return err
		}
		copy(part, page.data[offset:])
		page.Release()
		return nil
	})
}

// WriteAt copies p to offset off of the device, with one update for each page.
// After an error, the pages before the one that failed have changed.
func (s *Space) WriteAt(ctx context.Context, p []byte, off int64) error {
	return eachPage(p, off, func(n uint32, offset int, part []byte) error {
		u, err := s.beginUpdate(ctx, n, offset, len(part), false)
		if err != nil {
			return err
		}
		copy(u.Bytes(), part)
		u.Finish()
		return nil
	})
}

func eachPage(p []byte, off int64, visit func(n uint32, offset int, part []byte) error) error {
	if off < 0 || off > PageSize<<32-int64(len(p)) {
		return fmt.Errorf("offset %d is outside any device", off)
	}
	for len(p) > 0 {
		offset := int(off % PageSize)
		length := min(len(p), PageSize-offset)
		if err := visit(uint32(off/PageSize), offset, p[:length]); err != nil {
			return err
		}
		p, off = p[length:], off+int64(length)
	}
	return nil
}
