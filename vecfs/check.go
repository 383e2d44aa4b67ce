package vecfs

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// Check reads the last checkpoint back from the disk, while the file system stays
// in use. It verifies every checksum, that the bitmap agrees with the maps, and
// that no block has two owners. It reports the first fault of each file.
func (fs *FileSystem) Check(ctx context.Context) error {
	pinned, faults := fs.checkMetas()
	defer func() { _ = pinned.Close() }()
	l, err := newLoader(fs.disk)
	if err != nil {
		return err
	}
	s, err := l.snapshot(pinned.snapshot.meta)
	if err != nil {
		return err
	}
	faults = append(faults, l.survived...)
	for _, id := range slices.Sorted(maps.Keys(l.lost)) {
		faults = append(faults, l.lost[id])
	}
	var owned bitmap
	for _, r := range s.structure() {
		faults = append(faults, claim(&owned, r))
	}
	for _, id := range s.ids() {
		faults = append(faults, fs.checkFile(ctx, id, s.files[id], &owned))
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return errors.Join(faults...)
}

// checkMetas pins the last checkpoint, at a moment when both meta blocks must name it.
func (fs *FileSystem) checkMetas() (pinned *Backup, faults []error) {
	fs.checkpointing.Lock()
	defer fs.checkpointing.Unlock()
	pinned = fs.Backup()
	for n := range uint32(metaBlocks) {
		m, err := fs.disk.readMeta(n)
		if err == nil && !slices.Equal(m.encode(), pinned.snapshot.meta.encode()) {
			err = fmt.Errorf("%w: it is not the last checkpoint's", ErrDamaged)
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("meta block %d: %w", n, err))
		}
	}
	return pinned, faults
}

func (fs *FileSystem) checkFile(ctx context.Context, id uint64, f *frozenFile, owned *bitmap) error {
	page := alignedBlock()
	for kind := range kinds {
		for n, at := range f.maps[kind].all() {
			if err := errors.Join(ctx.Err(), claim(owned, at), fs.disk.read(at, page)); err != nil {
				return blockError(id, kind, n, err)
			}
		}
	}
	return nil
}

func claim(owned *bitmap, r ref) error {
	if owned.has(r.block()) {
		return fmt.Errorf("%w: block %d has two owners", ErrDamaged, r.block())
	}
	owned.add(r.block())
	return nil
}
