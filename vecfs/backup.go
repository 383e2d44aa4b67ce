package vecfs

import (
	"bufio"
	"errors"
	"io"
)

// Backup is a checkpoint whose blocks stay as they are until Close, however many
// later checkpoints commit.
type Backup struct {
	fs       *FileSystem
	snapshot *snapshot
	hold     *hold
}

// Backup pins the last checkpoint.
func (fs *FileSystem) Backup() *Backup {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	return &Backup{fs: fs, snapshot: fs.last, hold: fs.blocks.hold(fs.lastHold.blocks)}
}

// Position returns the position that the checkpoint was given.
func (b *Backup) Position() uint64 { return b.snapshot.meta.Position }

// Size returns how many bytes WriteTo writes.
func (b *Backup) Size() int64 { return b.hold.blocks.end() * BlockSize }

// WriteTo writes a file that Open accepts, with zeros in place of unused blocks.
// It copies damage as it finds it, for the copy's checksums to report.
func (b *Backup) WriteTo(w io.Writer) (written int64, err error) {
	out, page := bufio.NewWriterSize(w, 64*BlockSize), alignedBlock()
	for n := range b.hold.blocks.end() {
		if err = b.read(uint32(n), page); err != nil {
			break
		}
		var accepted int
		accepted, err = out.Write(page)
		written += int64(accepted)
		if err != nil {
			break
		}
	}
	if err == nil {
		err = out.Flush()
	}
	return written - int64(out.Buffered()), err
}

func (b *Backup) read(n uint32, page []byte) error {
	if n < metaBlocks {
		copy(page, b.snapshot.meta.encode())
		return nil
	}
	clear(page)
	if !b.hold.blocks.has(n) {
		return nil
	}
	if err := b.fs.disk.readRaw(n, page); !errors.Is(err, ErrDamaged) {
		return err
	}
	return nil
}

// Close lets the checkpoint's blocks be reused.
func (b *Backup) Close() error {
	b.fs.mu.Lock()
	defer b.fs.mu.Unlock()
	b.fs.blocks.release(b.hold)
	return nil
}
