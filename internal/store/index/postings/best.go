package postings

import "slices"

// scored is a document of one of a view's parts.
type scored struct {
	score     float64
	row       uint64
	part, doc uint32
}

// beats breaks ties by row, so that the order does not depend on how the index is divided.
func (a scored) beats(b scored) bool { return a.score > b.score || a.score == b.score && a.row < b.row }

// best keeps the best few of the documents that it is offered.
type best struct {
	size int
	// heap has the worst first.
	heap []scored
	// threshold is a score below which it takes none.
	threshold float64
}

func (b *best) reset(size int, threshold float64) {
	b.size, b.heap, b.threshold = size, b.heap[:0], threshold
}

func (b *best) isFull() bool { return len(b.heap) == b.size }

func (b *best) offer(s scored) {
	switch {
	case !b.isFull():
		b.heap = append(b.heap, s)
		b.raise(len(b.heap) - 1)
	case s.beats(b.heap[0]):
		b.heap[0] = s
		b.lower(0)
	}
	if b.isFull() {
		b.threshold = b.heap[0].score
	}
}

func (b *best) raise(i int) {
	for h := b.heap; i > 0 && h[(i-1)/2].beats(h[i]); i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
}

func (b *best) lower(i int) {
	h := b.heap
	for child := 2*i + 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child].beats(h[child+1]) {
			child++
		}
		if !h[i].beats(h[child]) {
			return
		}
		h[i], h[child] = h[child], h[i]
	}
}

// sorted returns the documents, best first. No more may be offered.
func (b *best) sorted() []scored {
	slices.SortFunc(b.heap, func(x, y scored) int {
		if x.beats(y) {
			return -1
		}
		if y.beats(x) {
			return 1
		}
		return 0
	})
	return b.heap
}
