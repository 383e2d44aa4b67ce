package vecindex

import (
	"sync"
	"sync/atomic"
)

const (
	// mostListed is the longest that the connect list gets, in edges, before
	// writers must shorten it. Those already at work may add their own.
	mostListed = 1 << 18
	maxCells   = 1 << (32 - cellShift)
)

// cell is one listed edge, in the chain of the node that it starts from. Cells
// are numbered from one.
type cell struct{ newcomer, next atomic.Uint32 }

// connectList holds the edges that inserts have asked for and connect tasks have
// yet to store. Each node's chain hangs from its status, where walks follow it
// without a lock. Listed nodes are served in slot order, round and round, so that
// the tasks of one block come together.
type connectList struct {
	edges atomic.Int64
	nodes atomic.Int64

	mu     sync.Mutex
	used   uint32   // cells ever handed out
	unused []uint32 // those that came back
	word   int      // of the listed bits, where the next batch begins
}

// connectLimit is long enough for tasks to share blocks, and short enough that
// walks seldom meet a chain.
func (ix *Index) connectLimit() int64 {
	return int64(min(max(ix.linked()/4, 256), mostListed))
}

// list asks for an edge to newcomer from each of nodes.
func (ix *Index) list(newcomer uint32, nodes []uint32) {
	l := &ix.connects
	ix.inEdges[newcomer].Add(int32(len(nodes)))
	l.edges.Add(int64(len(nodes)))
	var cells [maxDegree]uint32
	l.takeCells(cells[:len(nodes)])
	first := 0
	for i, slot := range nodes {
		c := &ix.cells[cells[i]]
		c.newcomer.Store(newcomer)
		for {
			s := ix.status(slot)
			c.next.Store(s.firstCell())
			if !ix.replaceStatus(slot, s, s&flags|status(cells[i])<<cellShift) {
				continue
			}
			if s.firstCell() == 0 {
				ix.markListed(slot)
				first++
			}
			break
		}
	}
	l.nodes.Add(int64(first))
}

func (ix *Index) markListed(slot uint32) { ix.listed[slot/64].Or(1 << (slot % 64)) }

func (l *connectList) takeCells(cells []uint32) {
	l.mu.Lock()
	defer l.mu.Unlock()
	reused := copy(cells, l.unused[max(0, len(l.unused)-len(cells)):])
	l.unused = l.unused[:len(l.unused)-reused]
	for i := reused; i < len(cells); i++ {
		l.used++
		cells[i] = l.used
	}
}

// returnCells takes back the cells of stored edges, which were all of that many nodes'.
func (l *connectList) returnCells(cells []uint32, nodes int) {
	l.edges.Add(-int64(len(cells)))
	l.nodes.Add(-int64(nodes))
	l.mu.Lock()
	defer l.mu.Unlock()
	l.unused = append(l.unused, cells...)
}

// appendNewcomers appends the slots in a chain. If the chain is taken off the list
// meanwhile, it may stray into another, which only adds slots to look at.
func (c *columns) appendNewcomers(slots []uint32, first uint32) []uint32 {
	for n := 0; first != 0 && n < 2*mostListed; n++ {
		slots = append(slots, c.cells[first].newcomer.Load())
		first = c.cells[first].next.Load()
	}
	return slots
}

// unlist cuts a node's chain off from a cell on, appends the cells, and reports
// whether that was the whole chain. The caller has set connecting.
func (ix *Index) unlist(cells []uint32, slot, from uint32) (_ []uint32, whole bool) {
	for c := from; c != 0; c = ix.cells[c].next.Load() {
		cells = append(cells, c)
	}
	s := ix.status(slot)
	for ; s.firstCell() == from; s = ix.status(slot) {
		if ix.replaceStatus(slot, s, s&flags) {
			return cells, true
		}
	}
	before := &ix.cells[s.firstCell()]
	for before.next.Load() != from {
		before = &ix.cells[before.next.Load()]
	}
	before.next.Store(0)
	ix.markListed(slot)
	return cells, false
}

// takeListed appends the next listed nodes, at least n if there are as many, and
// returns how many slots it passed. Nobody else will be given them.
func (ix *Index) takeListed(slots []uint32, n int) (_ []uint32, passed int) {
	l := &ix.connects
	l.mu.Lock()
	defer l.mu.Unlock()
	words := int(ix.limit.Load()/64) + 1
	for ; passed < 64*words && len(slots) < n; passed += 64 {
		l.word++
		if l.word >= words {
			l.word = 0
		}
		if ix.listed[l.word].Load() != 0 {
			slots = appendMembers(slots, l.word, ix.listed[l.word].Swap(0))
		}
	}
	return slots, passed
}
