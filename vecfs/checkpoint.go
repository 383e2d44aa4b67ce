package vecfs

import (
	"bytes"
	"fmt"
	"slices"
)

// Checkpoint is the state of the file system at one moment, on its way to disk.
type Checkpoint struct {
	fs       *FileSystem
	previous *snapshot
	next     *snapshot
	frozen   *hold    // the blocks that were live at that moment
	written  []uint32 // its own map, schema, bitmap and directory blocks
}

// Freeze captures every block written so far, without I/O. Position is the
// caller's to define. Schemas describes each file; one that it leaves out is not
// in the checkpoint, and so is absent after a restart. Writes may go on at once.
//
// The caller must then call Commit, and the next Freeze waits for that.
func (fs *FileSystem) Freeze(position uint64, schemas map[uint64][]byte) *Checkpoint {
	fs.checkpointing.Lock()
	fs.mu.Lock()
	defer fs.mu.Unlock()
	next := &snapshot{
		meta:  meta{Sequence: fs.last.meta.Sequence + 1, Position: position},
		files: map[uint64]*frozenFile{},
	}
	for id, description := range schemas {
		if f := fs.files[id]; f != nil {
			frozen := &frozenFile{schema: schema{description: slices.Clone(description)}}
			for kind := range kinds {
				frozen.maps[kind] = f.regions[kind].freeze()
			}
			if hasFilterColumns(frozen.maps[:]) {
				next.meta.Version = formatVersion
			}
			next.files[id] = frozen
		}
	}
	return &Checkpoint{fs: fs, previous: fs.last, next: next, frozen: fs.blocks.hold(slices.Clone(fs.blocks.live))}
}

// Commit makes the checkpoint the one that a restart returns to. If before is
// not nil, it is called first thing before that can happen, and may veto it.
//
// After an error a restart finds either this checkpoint or the previous one. If
// the error came from a sync or a meta block, what the disk holds is unknown, and
// every later commit fails too until the file is opened again.
func (c *Checkpoint) Commit(before func() error) error {
	fs := c.fs
	defer fs.checkpointing.Unlock()
	err := fs.failure
	if err == nil {
		err = c.writeStructure()
	}
	if err == nil && before != nil {
		err = before()
	}
	if err != nil {
		c.abandon()
		return fmt.Errorf("checkpoint: %w", err)
	}
	if err := fs.disk.publish(c.next.meta, 0, 1); err != nil {
		// Either checkpoint may be the one on disk, so both keep their blocks.
		fs.failure = fmt.Errorf("the vector file could not be synced, and must be reopened: %w", err)
		return fmt.Errorf("checkpoint: %w", fs.failure)
	}
	// The checkpoint stands even if this fails, and the next one tries again.
	_ = fs.shrink(c.install())
	return nil
}

// install replaces the previous checkpoint, and returns how many blocks were written since.
func (c *Checkpoint) install() (recent int64) {
	fs, blocks := c.fs, c.next.blocks()
	fs.mu.Lock()
	defer fs.mu.Unlock()
	old := fs.lastHold
	fs.last, fs.lastHold = c.next, fs.blocks.hold(blocks)
	fs.blocks.release(old)
	c.releaseBlocks()
	recent, fs.blocks.recent = fs.blocks.recent, 0
	return recent
}

func (c *Checkpoint) abandon() {
	c.fs.mu.Lock()
	defer c.fs.mu.Unlock()
	c.releaseBlocks()
}

func (c *Checkpoint) releaseBlocks() {
	for _, n := range c.written {
		c.fs.blocks.free(n)
	}
	c.fs.blocks.release(c.frozen)
}

func (c *Checkpoint) store(page []byte) (ref, error) {
	at, err := c.fs.store(page)
	if err == nil {
		c.written = append(c.written, at.block())
	}
	return at, err
}

// writeStructure writes, from the leaves up, what differs from the previous checkpoint.
func (c *Checkpoint) writeStructure() (err error) {
	dir := directory{ids: c.next.ids()}
	for _, id := range dir.ids {
		previous := c.previous.files[id]
		if previous == nil {
			previous = new(frozenFile)
		}
		if err := c.writeFile(c.next.files[id], previous); err != nil {
			return err
		}
		dir.schemas = append(dir.schemas, c.next.files[id].chain.head())
	}
	if err := c.writeBitmap(); err != nil {
		return err
	}
	dir.bitmap = c.next.bitmap
	for i := range c.next.directories {
		if c.next.directories[i], err = writeChain(dir.encode(), c.store); err != nil {
			return err
		}
		c.next.meta.Directory[i] = c.next.directories[i].head()
	}
	return nil
}

func (c *Checkpoint) writeFile(f, previous *frozenFile) (err error) {
	for kind, m := range f.maps {
		refs := make([]ref, len(m))
		for i, b := range m {
			switch b {
			case nil:
			case previous.maps[kind].at(i):
				refs[i] = previous.schema.maps[kind][i]
			default:
				if refs[i], err = c.store(b.encode()); err != nil {
					return err
				}
			}
		}
		f.schema.maps[kind] = refs
	}
	f.chain = previous.chain
	if data := f.schema.encode(); !bytes.Equal(data, previous.chain.data) {
		f.chain, err = writeChain(data, c.store)
	}
	return err
}

func (c *Checkpoint) writeBitmap() (err error) {
	c.next.occupied = c.next.regionBlocks()
	c.next.bitmap = make([]ref, c.next.occupied.blocks())
	copy(c.next.bitmap, c.previous.bitmap)
	for i, old := range c.next.bitmap {
		page := c.next.occupied.encodeBlock(i)
		if old != 0 && bytes.Equal(page, c.previous.occupied.encodeBlock(i)) {
			continue
		}
		if c.next.bitmap[i], err = c.store(page); err != nil {
			return err
		}
	}
	return nil
}
