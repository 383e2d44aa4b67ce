package lock

import (
	"slices"
	"sync"
)

// spareEntries bounds the idle entries that are kept for reuse.
const spareEntries = 256

// Manager is a table of locks. The zero Manager is ready for use.
type Manager struct {
	// mu guards the entries and every owner's wait. Nothing blocks under it.
	mu      sync.Mutex
	entries map[Key]*entry
	spare   []*entry
	// watchers are the owners that wait for a rival, and not for a key.
	watchers []*Owner
}

// entry is a key that someone holds or waits for.
type entry struct {
	key     Key
	holders []holder
	queue   []*wait
}

type holder struct {
	owner *Owner
	modes modeSet
}

// NewManager returns an empty table.
func NewManager() *Manager { return &Manager{} }

// NewOwner returns the owner for a session. One that holds nothing needs no closing.
func (m *Manager) NewOwner(pid uint32) *Owner { return &Owner{manager: m, pid: pid} }

// Len returns the number of keys that are held or awaited.
func (m *Manager) Len() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return len(m.entries)
}

// Held is a lock that is held or awaited.
type Held struct {
	PID     uint32
	Key     Key
	Mode    Mode
	Granted bool
}

// Locks lists all locks, in no order. A wait for a rival has the zero Key.
func (m *Manager) Locks() []Held {
	m.mu.Lock()
	defer m.mu.Unlock()
	var list []Held
	for _, e := range m.entries {
		for _, h := range e.holders {
			for mode := AccessShare; mode <= AccessExclusive; mode++ {
				if h.modes&mode.set() != 0 {
					list = append(list, Held{h.owner.pid, e.key, mode, true})
				}
			}
		}
		for _, w := range e.queue {
			list = append(list, Held{w.owner.pid, e.key, w.mode, false})
		}
	}
	for _, o := range m.watchers {
		if !o.wait.ended() {
			list = append(list, Held{o.pid, Key{}, Share, false})
		}
	}
	return list
}

func (m *Manager) entry(key Key) *entry {
	e := m.entries[key]
	if e != nil {
		return e
	}
	if last := len(m.spare) - 1; last >= 0 {
		e, m.spare = m.spare[last], m.spare[:last]
	} else {
		e = &entry{}
	}
	if m.entries == nil {
		m.entries = map[Key]*entry{}
	}
	e.key, m.entries[key] = key, e
	return e
}

func (e *entry) holderOf(o *Owner) int {
	return slices.IndexFunc(e.holders, func(h holder) bool { return h.owner == o })
}

// admits reports whether o can have the mode now, with those requests ahead of it.
func (e *entry) admits(o *Owner, mode Mode, ahead []*wait) bool {
	for _, h := range e.holders {
		if h.owner != o && h.modes&conflicts[mode] != 0 {
			return false
		}
	}
	for _, w := range ahead {
		if w.mode.set()&conflicts[mode] != 0 {
			return false
		}
	}
	return true
}

func (e *entry) grant(o *Owner, mode Mode) {
	if i := e.holderOf(o); i >= 0 {
		e.holders[i].modes |= mode.set()
	} else {
		e.holders = append(e.holders, holder{o, mode.set()})
	}
}

func (m *Manager) release(o *Owner, c claim) {
	e := m.entries[c.key]
	i := e.holderOf(o)
	e.holders[i].modes &^= c.mode.set()
	if e.holders[i].modes == 0 {
		e.holders = slices.Delete(e.holders, i, i+1)
	}
	m.advance(e)
}

// advance grants what e's queue can now have, and retires e if it is idle.
func (m *Manager) advance(e *entry) {
	for i := 0; i < len(e.queue); {
		w := e.queue[i]
		if !e.admits(w.owner, w.mode, w.ahead()) {
			i++
			continue
		}
		e.grant(w.owner, w.mode)
		e.queue = slices.Delete(e.queue, i, i+1)
		w.owner.wait = nil
		close(w.granted)
	}
	if len(e.holders) == 0 {
		delete(m.entries, e.key)
		if len(m.spare) < spareEntries {
			m.spare = append(m.spare, e)
		}
	}
}
