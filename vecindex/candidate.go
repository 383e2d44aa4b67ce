package vecindex

import "math"

// candidate is a slot with its score, packed so that integers order them by score
// and then by slot. The lowest bit is left to the holder, as a mark.
type candidate uint64

const marked candidate = 1

func newCandidate(score float32, slot uint32) candidate {
	bits := math.Float32bits(score)
	bits ^= uint32(int32(bits)>>31) | 1<<31
	return candidate(bits)<<32 | candidate(slot)<<1
}

func (c candidate) slot() uint32 { return uint32(c) >> 1 }

func (c candidate) score() float32 {
	bits := uint32(c >> 32)
	return math.Float32frombits(bits ^ (uint32(int32(^bits)>>31) | 1<<31))
}

// candidateHeap yields candidates nearest first. A sorted slice is one already.
type candidateHeap []candidate

func (h candidateHeap) establish() {
	for i := len(h)/2 - 1; i >= 0; i-- {
		h.sink(i)
	}
}

func (h *candidateHeap) push(c candidate) {
	heap := append(*h, c)
	i := len(heap) - 1
	for ; i > 0 && heap[(i-1)/2] > c; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = c
	*h = heap
}

func (h *candidateHeap) pop() candidate {
	heap := *h
	nearest, last := heap[0], len(heap)-1
	heap[0] = heap[last]
	*h = heap[:last]
	if last > 0 {
		h.sink(0)
	}
	return nearest
}

func (h candidateHeap) sink(i int) {
	c := h[i]
	for child := 2*i + 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1] < h[child] {
			child++
		}
		if c <= h[child] {
			break
		}
		h[i] = h[child]
	}
	h[i] = c
}
