package simd

import "math"

// Row holds one number for each centroid of a product quantizer's subspace.
type Row [256]float32

// Lanes is the multiple in which product kernels take subspaces, and the
// values of a subspace.
const Lanes = 4

// ColumnL2 sets out to the squared distances from v to 256 centroids, whose
// i-th coordinates are columns[i].
func ColumnL2(out *Row, v []float32, columns []Row) {
	mustMatch(len(v), len(columns))
	if active >= avx2 {
		columnL2AVX2(out, v, columns)
	} else {
		columnL2Go(out, v, columns)
	}
}

// ColumnDot is ColumnL2 for negated inner products.
func ColumnDot(out *Row, v []float32, columns []Row) {
	mustMatch(len(v), len(columns))
	if active >= avx2 {
		columnDotAVX2(out, v, columns)
	} else {
		columnDotGo(out, v, columns)
	}
}

// Least returns the position of the smallest number in a row that has no
// negative one. It ignores each number's last eight bits, where it keeps the
// position while comparing.
func Least(row *Row) uint8 {
	if active >= avx2 {
		return leastAVX2(row)
	}
	return leastGo(row)
}

// ScoreTable sets out[i] to the sum of the table entries that the code in
// slots[i] of the arena picks: each byte of it one entry of its own row.
func ScoreTable(out []float32, arena []byte, slots []uint32, table []Row) {
	mustMatch(len(table)%Lanes, 0)
	out = out[:len(slots)]
	if active >= avx2 && len(table) > 0 {
		mustBeInArena(scoreTableAVX2(out, arena, len(table), slots, table))
	} else {
		mustBeInArena(scoreTableGo(out, arena, len(table), slots, table))
	}
}

// Codebook holds the centroids of a product quantizer, for comparing codes
// with a query for which a table would cost more than it saves.
type Codebook struct {
	Subspaces, Width int       // positive multiples of Lanes
	Centroids        []float32 // [Subspaces][256][Width]
}

// Centroid returns the values of one centroid.
func (c *Codebook) Centroid(subspace int, number uint8) []float32 {
	return c.Centroids[(subspace*256+int(number))*c.Width:][:c.Width]
}

// Expand writes the centroids that code picks into query, in the order in
// which Score reads them: Lanes values from each of Lanes subspaces in turn.
func (c *Codebook) Expand(query []float32, code []byte) {
	for s, number := range code[:c.Subspaces] {
		centroid := c.Centroid(s, number)
		for j := 0; j < c.Width; j += Lanes {
			*(*[Lanes]float32)(query[interleaved(s, j, c.Width):]) = [Lanes]float32(centroid[j:])
		}
	}
}

// interleaved returns where values j to j+Lanes of a subspace lie in a query.
func interleaved(subspace, j, width int) int {
	lane := subspace & (Lanes - 1)
	return (subspace-lane)*width + (j+lane)*Lanes
}

// Score sets out[i] to the squared distance, or the negated inner product,
// between an expanded query and the code in slots[i] of the arena.
func (c *Codebook) Score(out []float32, arena []byte, slots []uint32, query []float32, innerProduct bool) {
	mustMatch(len(query), c.Subspaces*c.Width)
	mustMatch(len(c.Centroids), 256*len(query))
	mustMatch((c.Subspaces|c.Width)%Lanes, 0)
	out = out[:len(slots)]
	switch fast := active >= avx2 && len(query) > 0; {
	case fast && innerProduct:
		mustBeInArena(scoreCentroidsDotAVX2(out, arena, c.Subspaces, slots, query, c.Centroids, c.Width))
	case fast:
		mustBeInArena(scoreCentroidsL2AVX2(out, arena, c.Subspaces, slots, query, c.Centroids, c.Width))
	case innerProduct:
		mustBeInArena(scoreCentroidsDotGo(out, arena, c.Subspaces, slots, query, c.Centroids, c.Width))
	default:
		mustBeInArena(scoreCentroidsL2Go(out, arena, c.Subspaces, slots, query, c.Centroids, c.Width))
	}
}

func columnL2Go(out *Row, v []float32, columns []Row) {
	*out = Row{}
	for i, x := range v {
		for c, y := range &columns[i] {
			out[c] += (x - y) * (x - y)
		}
	}
}

func columnDotGo(out *Row, v []float32, columns []Row) {
	*out = Row{}
	for i, x := range v {
		for c, y := range &columns[i] {
			out[c] -= x * y
		}
	}
}

func leastGo(row *Row) uint8 {
	least := uint32(math.MaxUint32)
	for i, x := range row {
		least = min(least, math.Float32bits(x)&^0xff|uint32(i))
	}
	return uint8(least)
}

func scoreTableGo(out []float32, arena []byte, stride int, slots []uint32, table []Row) bool {
	return scoreEach(out, arena, stride, slots, func(code []byte) (sum float32) {
		for s, number := range code {
			sum += table[s][number]
		}
		return sum
	})
}

func scoreCentroidsL2Go(out []float32, arena []byte, stride int, slots []uint32, query, centroids []float32, width int) bool {
	book := Codebook{stride, width, centroids}
	return scoreEach(out, arena, stride, slots, func(code []byte) float32 {
		return book.sum(query, code, l2SquaredGo)
	})
}

func scoreCentroidsDotGo(out []float32, arena []byte, stride int, slots []uint32, query, centroids []float32, width int) bool {
	book := Codebook{stride, width, centroids}
	return scoreEach(out, arena, stride, slots, func(code []byte) float32 {
		return -book.sum(query, code, dotGo)
	})
}

func (c *Codebook) sum(query []float32, code []byte, term func(a, b []float32) float32) (sum float32) {
	for s, number := range code {
		centroid := c.Centroid(s, number)
		for j := 0; j < c.Width; j += Lanes {
			sum += term(query[interleaved(s, j, c.Width):][:Lanes], centroid[j:j+Lanes])
		}
	}
	return sum
}
