package index

import (
	"context"
	"slices"

	"yisql/internal/base/pgerr"
)

// Pending holds the entries that a write has yet to give one derived index.
type Pending struct {
	*Indexer
	Entries []Entry
}

// Collect notes the entry, if any, of the row in the frame. The writer sets its ID.
func (p *Pending) Collect(row uint64) error {
	entry, ok, err := p.frameEntry()
	if ok {
		entry.Row = row
		p.Entries = append(p.Entries, entry)
	}
	return err
}

// Admit refuses, before any row is written, what the indexes have no memory for.
func (m *Manager) Admit(pending []*Pending) error {
	for _, p := range pending {
		structure := m.structureAt(p.Def, fed)
		if structure == nil || len(p.Entries) == 0 {
			continue
		}
		if err := structure.Admit(len(p.Entries)); err != nil {
			return err
		}
		if m.filesOverdraw() {
			return pgerr.New(pgerr.OutOfMemory, "out of memory for vector and BM25 indexes").
				WithHint("Start the server with a larger --memory.")
		}
	}
	return nil
}

// filesOverdraw reports whether the files together have more than their memory. Each
// holds itself to that, so the first, which is the graphs', is not asked if it is alone.
func (m *Manager) filesOverdraw() bool {
	var others int64
	for _, file := range m.files[1:] {
		others += file.Memory()
	}
	return others > 0 && others+m.files[0].Memory() > m.config.Files.Resident
}

// Insert gives the indexes a write's entries, which were logged from the given
// position on. An index that is being rebuilt gets them from the log instead.
func (m *Manager) Insert(ctx context.Context, pending []*Pending, logged uint64) error {
	if !slices.ContainsFunc(pending, func(p *Pending) bool { return len(p.Entries) > 0 }) {
		return nil
	}
	m.writers.enter(pending[0], logged) // no other writer has it
	defer m.writers.leave(pending[0])
	for _, p := range pending {
		structure := m.structureAt(p.Def, fed)
		if structure == nil || len(p.Entries) == 0 {
			continue
		}
		if err := structure.Insert(ctx, p.Entries...); err != nil && !m.Lost(p.Def, structure, err) {
			return err
		}
	}
	return nil
}
