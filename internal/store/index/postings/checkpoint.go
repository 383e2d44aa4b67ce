package postings

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"yisql/internal/base/tasklet"
	"yisql/vecfs"
)

const manifestVersion = 1

// manifest is the description, as JSON, of the file that has an index's id.
type manifest struct {
	Version int `json:"version"`
	settings
	Segments []segmentInfo `json:"segments"`
}

// Checkpoint writes the memtables out first, so what it stores is only segments.
func (f *file) Checkpoint(ctx context.Context, position uint64, syncRows func() error) (_ uint64, err error) {
	if f.storage.Load() == nil {
		return position, nil
	}
	indexes := f.builtIndexes()
	for _, ix := range indexes {
		if err := ix.flush(ctx, false); err != nil {
			return 0, err
		}
	}
	tasklet.Suspend(ctx, func() { err = f.commit(indexes, position, syncRows) })
	return position, classify(ctx, err)
}

func (f *file) commit(indexes []*structure, position uint64, syncRows func() error) error {
	frozen, err := f.freeze(indexes, position)
	if frozen == nil {
		return err
	}
	if err := frozen.Commit(syncRows); err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.stored = len(indexes) > 0
	return nil
}

// freeze returns nil if there is nothing to store, and nothing stored.
func (f *file) freeze(indexes []*structure, position uint64) (*vecfs.Checkpoint, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.changed.Store(false)
	if len(indexes) == 0 && !f.stored {
		return nil, nil
	}
	f.stored = true
	descriptions := map[uint64][]byte{}
	for _, ix := range indexes {
		if ix.dropped.Load() { // and its id may be another's
			continue
		}
		if err := ix.describe(descriptions); err != nil {
			return nil, err
		}
	}
	return f.storage.Load().fs.Freeze(position, descriptions), nil
}

func (ix *structure) describe(descriptions map[uint64][]byte) (err error) {
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	m := manifest{Version: manifestVersion, settings: ix.settings}
	for _, s := range ix.segments {
		m.Segments = append(m.Segments, s.info)
		descriptions[s.info.ID] = s.deleted.encode()
	}
	descriptions[ix.id], err = json.Marshal(m)
	return err
}

// load takes up the indexes of the last checkpoint.
func (f *file) load() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	fs := f.storage.Load().fs
	for id := range fs.Damaged() {
		f.stored = true
		if id < firstSegment {
			f.indexes[id] = nil
		}
	}
	owned := map[uint64]bool{}
	for _, stored := range fs.Files() { // manifests come first
		f.stored = true
		id := stored.ID()
		if id >= firstSegment {
			f.lastSegment.Store(id)
			if !owned[id] {
				fs.Drop(id)
			}
			continue
		}
		ix, err := f.loadIndex(stored)
		f.indexes[id] = ix
		if errors.Is(err, vecfs.ErrDamaged) {
			f.config.Log.Error().Err(err).Msg("an index in " + fileName + " is damaged")
			continue
		}
		if err != nil {
			return err
		}
		for _, s := range ix.segments {
			owned[s.info.ID] = true
			f.current.Add(s.memory)
		}
	}
	return nil
}

func (f *file) loadIndex(stored *vecfs.File) (*structure, error) {
	var m manifest
	if err := json.Unmarshal(stored.Schema(), &m); err != nil {
		return nil, errors.Join(vecfs.ErrDamaged, err)
	}
	if m.Version > manifestVersion {
		return nil, fmt.Errorf("an index has version %d: %w", m.Version, vecfs.ErrNewerFormat)
	}
	ix := &structure{id: stored.ID(), owner: f, settings: m.settings}
	for _, info := range m.Segments {
		s, err := f.loadSegment(info)
		if err != nil {
			for _, loaded := range ix.segments {
				f.retire(loaded)
			}
			return nil, err
		}
		ix.segments = append(ix.segments, s)
		ix.live.Add(int64(s.live()))
	}
	ix.written.Store(time.Now().UnixNano())
	ix.built.Store(true)
	return ix, nil
}
