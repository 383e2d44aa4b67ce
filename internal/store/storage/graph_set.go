package storage

import (
	"iter"
	"sync/atomic"

	"github.com/tidwall/btree"
)

// graphSet holds the graphs in use, by their id. Readers take no lock: a change
// makes a new tree, which shares all but one path with the old.
type graphSet struct {
	current atomic.Pointer[btree.Map[uint64, *graph]]
}

func (s *graphSet) init() { s.current.Store(btree.NewMap[uint64, *graph](8)) }

func (s *graphSet) get(id uint64) *graph {
	g, _ := s.current.Load().Get(id)
	return g
}

func (s *graphSet) all() iter.Seq[*graph] {
	return func(yield func(*graph) bool) {
		s.current.Load().Scan(func(_ uint64, g *graph) bool { return yield(g) })
	}
}

func (s *graphSet) put(g *graph) {
	next := s.clone()
	next.Set(g.def.Space, g)
	s.current.Store(next)
}

func (s *graphSet) remove(g *graph) {
	next := s.clone()
	next.Delete(g.def.Space)
	s.current.Store(next)
}

func (s *graphSet) clone() *btree.Map[uint64, *graph] {
	header := *s.current.Load() // Copy writes to its receiver's header
	return header.Copy()
}
