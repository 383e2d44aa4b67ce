package quant

import "yisql/internal/base/simd"

// product is the product quantizer. Its code has one byte for each subspace, a
// run of consecutive dimensions.
type product struct {
	// columns[d][c] is dimension d of centroid c of the subspace that d is in.
	columns []simd.Row
	// book holds the same centroids one by one, padded with zeros.
	book simd.Codebook
}

// PQCodeSize returns the CodeSize of NewPQ(dims, ...).
func PQCodeSize(dims int) int {
	// A byte for four dimensions up to 384, and for eight from 768: any fewer
	// and no search width finds the neighbours of a text embedding.
	return roundUp(max(min(dims, 32), min(dims/4, 96), dims/8), simd.Lanes)
}

// subspace returns the dimensions that byte s of a code stands for.
func subspace(s, dims int) (from, to int) {
	n := PQCodeSize(dims)
	return s * dims / n, (s + 1) * dims / n
}

func newProduct(columns []simd.Row) *product {
	dims := len(columns)
	book := simd.Codebook{Subspaces: PQCodeSize(dims)}
	book.Width = roundUp((dims+book.Subspaces-1)/book.Subspaces, simd.Lanes)
	book.Centroids = make([]float32, book.Subspaces*256*book.Width)
	for s := range book.Subspaces {
		from, to := subspace(s, dims)
		for d := from; d < to; d++ {
			for number, x := range &columns[d] {
				book.Centroid(s, uint8(number))[d-from] = x
			}
		}
	}
	return &product{columns, book}
}

func (p *product) CodeSize() int    { return p.book.Subspaces }
func (p *product) Dimensions() int  { return len(p.columns) }
func (p *product) MemoryBytes() int { return 4 * (256*len(p.columns) + len(p.book.Centroids)) }

func (p *product) NewCoder() Coder {
	return &productCoder{
		product:  p,
		table:    make([]simd.Row, p.book.Subspaces),
		expanded: make([]float32, p.book.Subspaces*p.book.Width),
		work:     make([]float32, len(p.columns)),
	}
}

// A productCoder scores a vector through a table of its distances to every
// centroid. A code is compared with too few others to repay a table, so it is
// scored against the centroids themselves.
type productCoder struct {
	*product
	table        []simd.Row
	expanded     []float32
	useTable     bool
	innerProduct bool

	work      []float32
	distances simd.Row
}

func (c *productCoder) load(v []float32) {
	for i := range c.work {
		c.work[i] = bounded(v[i])
	}
}

func (c *productCoder) Encode(code []byte, v []float32) {
	c.load(v)
	for s := range c.book.Subspaces {
		from, to := subspace(s, len(c.work))
		simd.ColumnL2(&c.distances, c.work[from:to], c.columns[from:to])
		code[s] = simd.Least(&c.distances)
	}
}

func (c *productCoder) Decode(v []float32, code []byte) {
	for s := range c.book.Subspaces {
		from, to := subspace(s, len(c.columns))
		copy(v[from:to], c.book.Centroid(s, code[s]))
	}
}

func (c *productCoder) SetVector(v []float32, m Measure) {
	c.load(v)
	c.useTable = true
	fill := simd.ColumnL2
	if m == InnerProduct {
		fill = simd.ColumnDot
	}
	for s := range c.table {
		from, to := subspace(s, len(c.work))
		fill(&c.table[s], c.work[from:to], c.columns[from:to])
	}
}

func (c *productCoder) SetCode(code []byte, m Measure) {
	c.book.Expand(c.expanded, code)
	c.useTable, c.innerProduct = false, m == InnerProduct
}

func (c *productCoder) Score(out []float32, arena []byte, slots []uint32) {
	if c.useTable {
		simd.ScoreTable(out, arena, slots, c.table)
	} else {
		c.book.Score(out, arena, slots, c.expanded, c.innerProduct)
	}
}

func (c *productCoder) ScoreCode(code []byte) float32 {
	var out [1]float32
	c.Score(out[:], code, []uint32{0})
	return out[0]
}

func (c *productCoder) Norm(code []byte) float32 {
	c.Decode(c.work, code)
	return simd.Dot(c.work, c.work)
}

// Resolution is zero: vectors that close have the same code.
func (c *productCoder) Resolution([]byte) float32 { return 0 }

func (c *productCoder) Deviation([]byte, float32) float64 { return 0 }
