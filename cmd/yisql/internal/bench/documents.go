package bench

import (
	"context"
	"fmt"
	"math"
	"slices"
)

const (
	// A row is a chunk, and its document is its id divided by chunksPerDocument.
	chunksPerDocument = 10
	// documentQueries are few, since a server may read the whole table for each.
	documentQueries = 100
)

// documentSearches ask for the k best documents. Their arguments are the table, the
// operator, k and chunksPerDocument.
var documentSearches = []struct{ name, format string }{
	{"GROUP BY", "SELECT id / %[4]d FROM %[1]s GROUP BY 1 ORDER BY min(embedding %[2]s $1) LIMIT %[3]d"},
	{"DISTINCT ON", `SELECT doc FROM (SELECT DISTINCT ON (1) id / %[4]d AS doc, embedding %[2]s $1 AS distance
		FROM %[1]s ORDER BY 1, 2) best ORDER BY distance LIMIT %[3]d`},
}

// documents measures both ends of what a document can be: rows that have nothing in
// common, and rows so alike that a search meets them all before the next document.
func (r *run) documents(ctx context.Context) error {
	original := r.data
	defer func() { r.data, r.live, r.known, r.indexed = original, nil, nil, false }()
	if err := r.searchDocuments(ctx, "unlike chunks"); err != nil {
		return err
	}
	r.data = withAlikeChunks(original)
	return r.searchDocuments(ctx, "alike chunks")
}

// withAlikeChunks moves each row three quarters of the way to the first of its document.
func withAlikeChunks(data *dataset) *dataset {
	alike := *data
	alike.vectors = make([][]float32, data.rows)
	for id := range alike.vectors {
		first, own := data.vectors[id-id%chunksPerDocument], data.vectors[id]
		alike.vectors[id] = data.scratch()
		for i := range own {
			alike.vectors[id][i] = 0.75*first[i] + 0.25*own[i]
		}
	}
	return &alike
}

func (r *run) searchDocuments(ctx context.Context, layout string) error {
	if err := r.fill(ctx, 0, idRange(0, r.data.rows), untimed); err != nil {
		return err
	}
	if err := r.createIndex(ctx, untimed); err != nil {
		return err
	}
	r.progress.show("%s: computing the true best documents", r.workload)
	truths := make([][]bool, min(documentQueries, len(r.data.queries)))
	for i := range truths {
		truths[i] = r.bestDocuments(r.data.queries[i])
	}
	for _, spelling := range documentSearches {
		name := layout + ", " + spelling.name
		jobOn := func(s *server) job {
			sql := fmt.Sprintf(spelling.format, r.tableOn(s), r.distance.operator, r.k, chunksPerDocument)
			return func(c *client, i int) error { return c.execute(sql, r.binaryQueries[i%len(r.binaryQueries)]) }
		}
		err := r.inTurn(0, "recall "+name, func(s *server) error { return r.recordDocumentRecall(ctx, s, name, jobOn(s), truths) })
		if err != nil {
			return err
		}
		err = r.alternate(name, func(s *server) error { return r.recordDocumentRate(ctx, s, name, jobOn(s)) })
		if err != nil {
			return err
		}
	}
	return nil
}

// bestDocuments tells for each document whether it is among the k best, or ties with the last.
func (r *run) bestDocuments(query []float32) []bool {
	count := (r.data.rows + chunksPerDocument - 1) / chunksPerDocument
	distances := slices.Repeat([]float64{math.Inf(1)}, count)
	for id, chunk := range r.data.vectors[:r.data.rows] {
		distance := float64(r.distance.distance(query, chunk))
		if distance < distances[id/chunksPerDocument] {
			distances[id/chunksPerDocument] = distance
		}
	}
	last := slices.Sorted(slices.Values(distances))[min(r.k, count)-1]
	best := make([]bool, count)
	for document, distance := range distances {
		best[document] = distance <= last+1e-6*math.Abs(last)
	}
	return best
}

func (r *run) recordDocumentRecall(ctx context.Context, s *server, name string, ask job, truths [][]bool) error {
	all, err := s.searchers(ctx, 1, "")
	if err != nil {
		return err
	}
	defer all.close()
	c, found, wanted := all.clients[0], 0, 0
	for query, best := range truths {
		if err := ask(c, query); err != nil {
			return err
		}
		for i, document := range c.ids {
			if document >= len(best) || slices.Contains(c.ids[:i], document) {
				return fmt.Errorf("a search returned document %d, which is repeated or does not exist", document)
			}
			if best[document] {
				found++
			}
		}
		wanted += min(r.k, len(best))
	}
	r.record(s, name, recallUnit, float64(found)/float64(wanted))
	return nil
}

// recordDocumentRate times a plain search in the same turn, to compare with.
func (r *run) recordDocumentRate(ctx context.Context, s *server, name string, ask job) error {
	plain, err := r.measureRate(ctx, s, "", r.duration, r.searchJob(s, ""))
	if err != nil {
		return err
	}
	rate, err := r.measureRate(ctx, s, "", r.duration, ask)
	if err != nil {
		return err
	}
	r.record(s, name, searchRate, rate)
	r.record(s, name, unit{name: "× the cost of a plain search"}, plain/rate)
	return nil
}
