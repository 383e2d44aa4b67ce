package bench

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"yisql/internal/base/simd"
)

// A variation makes the member of a clump that lies a share of the way through it.
type variation func(original []float32, share float64) []float32

func (r *run) clumpsOfCopies(ctx context.Context) error {
	// Two copies are about a twentieth as far apart as two rows.
	var squares float64
	pairs := min(100, len(r.data.vectors)-1)
	for i := range pairs {
		squares += float64(simd.L2Squared(r.data.vectors[i], r.data.vectors[i+1]))
	}
	deviation := math.Sqrt(squares/float64(2*max(1, pairs)*r.data.dimensions)) / 20
	random := rand.New(rand.NewPCG(4, 5))
	return r.clumps(ctx, func(original []float32, _ float64) []float32 {
		member := slices.Clone(original)
		for i := range member {
			member[i] += float32(deviation * random.NormFloat64())
		}
		return member
	})
}

// clumpsOfFrames moves each image once round a circle with a radius of half a pixel.
func (r *run) clumpsOfFrames(ctx context.Context) error {
	return r.clumps(ctx, func(original []float32, share float64) []float32 {
		dy, dx := math.Sincos(2 * math.Pi * share)
		return shifted(original, dx/2, dy/2)
	})
}

// shifted reads a vector as the lines of a square image, and resamples it at an offset.
func shifted(image []float32, dx, dy float64) []float32 {
	side := int(math.Ceil(math.Sqrt(float64(len(image)))))
	pixel := func(x, y int) float64 {
		if x < 0 || x >= side || y < 0 || y*side+x >= len(image) {
			return 0
		}
		return float64(image[y*side+x])
	}
	left, top := math.Floor(dx), math.Floor(dy)
	across, down := dx-left, dy-top
	result := make([]float32, len(image))
	for i := range result {
		x, y := i%side+int(left), i/side+int(top)
		upper := (1-across)*pixel(x, y) + across*pixel(x+1, y)
		lower := (1-across)*pixel(x, y+1) + across*pixel(x+1, y+1)
		result[i] = float32((1-down)*upper + down*lower)
	}
	return result
}

// inClumps returns a set with a clump for each of the first rows, and half as many
// clumps again for churn. Its queries are new members and the set's own, in turn.
func (d *dataset) inClumps(size int, vary variation) *dataset {
	clumped := &dataset{name: d.name, dimensions: d.dimensions, rows: d.rows}
	original := func(id int) []float32 { return d.vector(id/size, d.scratch()) }
	for id := range d.rows + d.rows/2 {
		clumped.vectors = append(clumped.vectors, vary(original(id), float64(id%size)/float64(size)))
	}
	random := rand.New(rand.NewPCG(6, 7))
	for _, query := range d.queries[:min(len(d.queries), sampleQueries)] {
		clumped.queries = append(clumped.queries, vary(original(random.IntN(len(clumped.vectors))), random.Float64()), query)
	}
	return clumped
}

// clumps inserts rows clump by clump into an empty index, replaces the older half
// in the same way, and compares the index with a new one.
func (r *run) clumps(ctx context.Context, vary variation) error {
	data, queries := r.data, r.binaryQueries
	defer func() { r.data, r.binaryQueries, r.live, r.known = data, queries, nil, nil }()
	r.data, r.binaryQueries = data.inClumps(r.clumpSize, vary), nil
	for _, query := range r.data.queries {
		r.binaryQueries = append(r.binaryQueries, appendVector(nil, query))
	}
	if err := r.fill(ctx, 0, nil, untimed); err != nil {
		return err
	}
	if err := r.createIndex(ctx, untimed); err != nil {
		return err
	}
	rows := r.data.rows
	if err := r.writeClumps(ctx, "inserted in order", change{inserted: idRange(0, rows)}); err != nil {
		return err
	}
	if err := r.writeClumps(ctx, "older half replaced", change{idRange(0, rows/2), idRange(rows, rows/2)}); err != nil {
		return err
	}
	return r.compareRebuilt(ctx)
}

// writeClumps makes a change in order, from one connection, and records the outcome.
func (r *run) writeClumps(ctx context.Context, name string, whole change) error {
	r.expect(whole)
	err := r.inTurn(0, name, func(s *server) error {
		writer, err := s.writers(ctx, 1, r.data.dimensions)
		if err != nil {
			return err
		}
		defer writer.close()
		seconds, err := writer.repeat(r.batches(whole), r.changeJob(s, whole))
		if err != nil {
			return err
		}
		r.record(s, name, rowRate, float64(whole.size())/seconds)
		if _, err := r.closingVacuum(ctx, s); err != nil {
			return err
		}
		_, err = s.exec(ctx, "ANALYZE "+r.tableOn(s)) // the planner last saw an empty table
		return err
	})
	if err != nil {
		return err
	}
	if err := r.compareRecalls(ctx, name); err != nil {
		return err
	}
	return r.inTurn(0, "searching for the rows themselves", func(s *server) error { return r.findRows(ctx, s, name) })
}

// findRows records the share of a sample of rows that a search for their own vector returns.
func (r *run) findRows(ctx context.Context, s *server, name string) error {
	searcher, err := s.searchers(ctx, 1, "")
	if err != nil {
		return err
	}
	defer searcher.close()
	ids, sql, found := r.shuffledIDs(), r.searchSQL(s, "", "$1"), 0
	ids = ids[:min(len(ids), 2*sampleQueries)]
	_, err = searcher.repeat(len(ids), func(c *client, i int) error {
		err := c.execute(sql, appendVector(nil, r.data.vectors[ids[i]]))
		if slices.Contains(c.ids, ids[i]) {
			found++
		}
		return err
	})
	if err != nil {
		return err
	}
	r.record(s, name, unit{name: "share of rows that find themselves"}, float64(found)/float64(len(ids)))
	return nil
}
