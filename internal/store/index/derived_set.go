package index

import (
	"iter"
	"sync/atomic"

	"github.com/tidwall/btree"
)

// derivedSet holds the derived indexes in use, by their id. Readers take no lock: a change
// makes a new tree, which shares all but one path with the old.
type derivedSet struct {
	current atomic.Pointer[btree.Map[uint64, *derived]]
}

func (s *derivedSet) init() { s.current.Store(btree.NewMap[uint64, *derived](8)) }

func (s *derivedSet) get(id uint64) *derived {
	d, _ := s.current.Load().Get(id)
	return d
}

func (s *derivedSet) all() iter.Seq[*derived] {
	return func(yield func(*derived) bool) {
		s.current.Load().Scan(func(_ uint64, d *derived) bool { return yield(d) })
	}
}

func (s *derivedSet) put(d *derived) {
	next := s.clone()
	next.Set(d.def.Space, d)
	s.current.Store(next)
}

func (s *derivedSet) remove(d *derived) {
	next := s.clone()
	next.Delete(d.def.Space)
	s.current.Store(next)
}

func (s *derivedSet) clone() *btree.Map[uint64, *derived] {
	header := *s.current.Load() // Copy writes to its receiver's header
	return header.Copy()
}
