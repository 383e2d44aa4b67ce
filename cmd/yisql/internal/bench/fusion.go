package bench

import (
	"context"
	"fmt"
)

// fusionCandidates is how many rows each half of a fused search gives.
const fusionCandidates = 40

const fusionSQL = `WITH by_meaning AS (%s), by_words AS (%s)
	SELECT id FROM by_meaning m FULL JOIN by_words w USING (id)
	ORDER BY coalesce(1.0 / (60 + m.rank), 0) + coalesce(1.0 / (60 + w.rank), 0) DESC LIMIT %d`

// fusion gives each vector a passage, and times reciprocal rank fusion against its halves alone.
func (r *run) fusion(ctx context.Context) error {
	p, err := newPassages(r.options)
	if err != nil {
		return err
	}
	if err := r.loadPassages(ctx, p.texts[:min(len(p.texts), r.data.rows)], true); err != nil {
		return err
	}
	err = r.inTurn(0, "building the vector index", func(s *server) error {
		_, err := r.indexVectors(ctx, s, "")
		return err
	})
	if err != nil {
		return err
	}
	return r.alternate("fused searches", func(s *server) error {
		if s.textSearch() != &byBM25 {
			return nil
		}
		return r.recordFusion(ctx, s, p.queries[latencyWords])
	})
}

func (r *run) recordFusion(ctx context.Context, s *server, queries []string) error {
	half := func(distance string) string {
		return fmt.Sprintf("SELECT id, rank() OVER (ORDER BY %[1]s) FROM %[2]s ORDER BY %[1]s LIMIT %[3]d", distance, r.tableOn(s), fusionCandidates)
	}
	byMeaning, byWords := half("embedding "+r.distance.operator+" $1"), half("content <@> $1")
	fused := fmt.Sprintf(fusionSQL, byMeaning, half("content <@> $2"), r.k)
	vector := func(i int) []byte { return r.binaryQueries[i%len(r.binaryQueries)] }
	words := func(i int) []byte { return []byte(queries[i%len(queries)]) }
	var seconds []float64
	for _, search := range []struct {
		name string
		ask  job
	}{
		{"by vector", func(c *client, i int) error { return c.execute(byMeaning, vector(i)) }},
		{"by words", func(c *client, i int) error { return c.execute(byWords, words(i)) }},
		{"fused", func(c *client, i int) error { return c.execute(fused, vector(i), words(i)) }},
	} {
		rate, err := r.measureRate(ctx, s, "", r.duration, search.ask)
		if err != nil {
			return err
		}
		r.record(s, search.name, searchRate, rate)
		seconds = append(seconds, 1/rate)
	}
	r.record(s, "fused", unit{name: "× the cost of its halves"}, seconds[2]/(seconds[0]+seconds[1]))
	return nil
}
