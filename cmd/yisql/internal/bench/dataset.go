package bench

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"

	"yisql/internal/base/infile"
	"yisql/internal/base/matrix"
)

const (
	maxQueries    = 1000
	syntheticRows = 20000
	// buckets is the number of values in the column that filters test.
	buckets = 10000
)

// A dataset gives the row of any id.
type dataset struct {
	name       string
	dimensions int
	rows       int // loaded at the start; the rest are for inserts
	vectors    [][]float32
	queries    [][]float32
}

// vector returns the vector of a row, which may be in scratch. Past the end of
// the file it makes one up, a quarter of the way from one real row to another:
// a plain copy would let a server skip most of the work.
func (d *dataset) vector(id int, scratch []float32) []float32 {
	if id < len(d.vectors) {
		return d.vectors[id]
	}
	from, to := d.vectors[id%len(d.vectors)], d.vectors[scramble(id)%uint64(len(d.vectors))]
	for i := range scratch {
		scratch[i] = 0.75*from[i] + 0.25*to[i]
	}
	return scratch
}

func (d *dataset) scratch() []float32 { return make([]float32, d.dimensions) }

// bucket spreads rows evenly, and with no regard to their vectors.
func bucket(id int) int { return int(scramble(id) % buckets) }

func scramble(id int) uint64 { return rand.NewPCG(uint64(id), 1).Uint64() }

func newDataset(o *options) (*dataset, error) {
	if o.base == "" {
		if o.queries != "" {
			return nil, errors.New("--queries needs --base")
		}
		rows := cmp.Or(o.rows, syntheticRows)
		queries := min(maxQueries, rows/10+1)
		all := synthesize(queries+2*rows+o.rounds*o.writes, o.dimensions)
		return &dataset{"synthetic", o.dimensions, rows, all[queries:], all[:queries]}, nil
	}
	limit := math.MaxInt
	if o.rows > 0 {
		limit = maxQueries + 2*o.rows + o.rounds*o.writes
	}
	vectors, err := readMatrix(o.base, limit)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", o.base, err)
	}
	d := &dataset{name: filepath.Base(o.base), dimensions: len(vectors[0]), vectors: vectors}
	if o.queries == "" {
		split := len(vectors) - min(maxQueries, len(vectors)/10+1)
		d.vectors, d.queries = vectors[:split], vectors[split:]
	} else if d.queries, err = readMatrix(o.queries, maxQueries); err != nil {
		return nil, fmt.Errorf("%s: %w", o.queries, err)
	}
	if len(d.queries[0]) != d.dimensions {
		return nil, fmt.Errorf("the queries have %d dimensions, but the rows have %d", len(d.queries[0]), d.dimensions)
	}
	d.rows = cmp.Or(o.rows, len(d.vectors), 1)
	if d.rows > len(d.vectors) {
		return nil, fmt.Errorf("%s has only %d rows to load, not %d", o.base, len(d.vectors), d.rows)
	}
	return d, nil
}

func readMatrix(path string, limit int) ([][]float32, error) {
	file, err := infile.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	reader, err := matrix.NewReader(file, file.Extension)
	if err != nil {
		return nil, err
	}
	var rows [][]float32
	for len(rows) < limit {
		row := make([]float32, reader.Dimensions())
		if err := reader.Read(row); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
	if len(rows) == 0 {
		return nil, errors.New("the file holds no rows")
	}
	return rows, nil
}

// synthesize imitates embeddings: overlapping clusters in a space of few
// dimensions, spread over many, plus a little noise. Uniform noise alone would
// have no near neighbours to find.
func synthesize(count, dimensions int) [][]float32 {
	const clusters, latent = 64, 24
	random := rand.New(rand.NewPCG(1, 2))
	gaussian := func(rows, columns int, deviation float64) [][]float32 {
		m := make([][]float32, rows)
		for i := range m {
			m[i] = make([]float32, columns)
			for j := range m[i] {
				m[i][j] = float32(deviation * random.NormFloat64())
			}
		}
		return m
	}
	centres, axes := gaussian(clusters, latent, 1), gaussian(latent, dimensions, 1/math.Sqrt(latent))
	rows := gaussian(count, dimensions, 0.1)
	for _, row := range rows {
		centre := centres[random.IntN(clusters)]
		for i, axis := range axes {
			along := centre[i] + float32(random.NormFloat64())
			for j := range row {
				row[j] += along * axis[j]
			}
		}
	}
	return rows
}
