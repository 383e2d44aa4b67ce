package bench

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"
)

// maxWidth is the most that pgvector takes for hnsw.ef_search.
const maxWidth = 1000

// A search is a query and the settings that it runs under.
type search struct {
	where string
	setup string
}

func atWidth(width int) search { return search{setup: fmt.Sprint("SET hnsw.ef_search = ", width)} }

func (r *run) searchSQL(s *server, where, vector string) string {
	return fmt.Sprintf("SELECT id FROM %s%s ORDER BY embedding %s %s LIMIT %d", r.tableOn(s), where, r.distance.operator, vector, r.k)
}

func (r *run) searchJob(s *server, where string) job {
	sql := r.searchSQL(s, where, "$1")
	return func(c *client, i int) error { return c.execute(sql, r.binaryQueries[i%len(r.binaryQueries)]) }
}

// measureRecall asks every query that the truth knows. It also returns the
// share of answers that had fewer rows than they should.
func (r *run) measureRecall(ctx context.Context, s *server, how search, t *truth) (recall, short float64, err error) {
	all, err := s.searchers(ctx, r.clients, how.setup)
	if err != nil {
		return 0, 0, err
	}
	defer all.close()
	answers, ask := make([][]int, len(t.nearest)), r.searchJob(s, how.where)
	_, err = all.repeat(len(answers), func(c *client, i int) error {
		err := ask(c, i)
		answers[i] = slices.Clone(c.ids)
		return err
	})
	if err != nil {
		return 0, 0, err
	}
	var found, wanted int
	for query, answer := range answers {
		hits, err := t.hits(query, answer)
		if err != nil {
			return 0, 0, err
		}
		found, wanted = found+hits, wanted+len(t.nearest[query])
		if len(answer) < len(t.nearest[query]) {
			short++
		}
	}
	if wanted == 0 {
		return 1, 0, nil
	}
	return float64(found) / float64(wanted), short / float64(len(answers)), nil
}

// measureRate times searches, after a tenth as long for the sessions to warm up.
func (r *run) measureRate(ctx context.Context, s *server, setup string, duration time.Duration, ask job) (float64, error) {
	all, err := s.searchers(ctx, r.clients, setup)
	if err != nil {
		return 0, err
	}
	defer all.close()
	if _, err := all.rate(duration/10, ask); err != nil {
		return 0, err
	}
	return all.rate(duration, ask)
}

// compareRates records the rate of a search, which may differ between the servers.
func (r *run) compareRates(ctx context.Context, name string, how func(*server) search) error {
	return r.alternate(name, func(s *server) error {
		rate, err := r.measureRate(ctx, s, how(s).setup, r.duration, r.searchJob(s, how(s).where))
		if err == nil {
			r.record(s, name, searchRate, rate)
		}
		return err
	})
}

// compareRecalls records the recall at default settings.
func (r *run) compareRecalls(ctx context.Context, name string) error {
	t := r.truth(maxQueries)
	return r.inTurn(0, "recall "+name, func(s *server) error {
		recall, _, err := r.measureRecall(ctx, s, search{}, t)
		if err == nil {
			r.record(s, name, recallUnit, recall)
		}
		return err
	})
}

func (r *run) search(ctx context.Context) error {
	if err := r.needIndex(ctx); err != nil {
		return err
	}
	const byDefault = "at default settings"
	if err := r.compareRecalls(ctx, byDefault); err != nil {
		return err
	}
	if err := r.compareRates(ctx, byDefault, func(*server) search { return search{} }); err != nil {
		return err
	}
	name, widths := fmt.Sprint("at recall ", r.recall), map[*server]int{}
	err := r.inTurn(0, "finding the width", func(s *server) error {
		width, recall, err := r.leastWidth(ctx, s)
		if err != nil {
			return err
		}
		if recall < r.recall {
			r.report.note("%s does not reach recall %v at any width; its rate is that at the greatest.", s.name, r.recall)
		}
		widths[s] = width
		r.record(s, name, widthUnit, float64(width))
		r.record(s, name, recallUnit, recall)
		return nil
	})
	if err != nil {
		return err
	}
	return r.compareRates(ctx, name, func(s *server) search { return atWidth(widths[s]) })
}

// leastWidth finds, to a few percent, the least hnsw.ef_search that reaches
// the target recall: by doubling, then bisection.
func (r *run) leastWidth(ctx context.Context, s *server) (width int, recall float64, err error) {
	t := r.truth(maxQueries)
	tooNarrow := min(r.k, maxWidth) - 1
	for width = tooNarrow + 1; ; tooNarrow, width = width, min(2*width, maxWidth) {
		recall, _, err = r.measureRecall(ctx, s, atWidth(width), t)
		if err != nil || recall < r.recall && width == maxWidth {
			return width, recall, err
		} else if recall >= r.recall {
			break
		}
	}
	for width-tooNarrow > max(1, width/32) {
		middle := (tooNarrow + width) / 2
		reached, _, err := r.measureRecall(ctx, s, atWidth(middle), t)
		if err != nil {
			return 0, 0, err
		}
		if reached >= r.recall {
			width, recall = middle, reached
		} else {
			tooNarrow = middle
		}
	}
	return width, recall, nil
}

func (r *run) curve(ctx context.Context) error {
	if err := r.needIndex(ctx); err != nil {
		return err
	}
	axes := chart{Name: "search", Title: "Searches per second against recall", X: fmt.Sprint("recall@", r.k), Y: searchRate.name}
	t, finished := r.truth(maxQueries), map[*server]bool{}
	for step := 0; len(finished) < len(r.servers); step++ {
		width := min(int(float64(r.k)*math.Pow(1.5, float64(step))), maxWidth)
		name := fmt.Sprint("width ", width)
		err := r.inTurn(step, name, func(s *server) error {
			if finished[s] {
				return nil
			}
			recall, _, err := r.measureRecall(ctx, s, atWidth(width), t)
			if err != nil {
				return err
			}
			rate, err := r.measureRate(ctx, s, atWidth(width).setup, r.duration/2, r.searchJob(s, ""))
			if err != nil {
				return err
			}
			r.record(s, name, recallUnit, recall)
			r.record(s, name, unit{name: searchRate.name}, rate) // no ratio: the recalls differ
			r.plot(s, axes, recall, rate)
			if recall >= 0.998 || width == maxWidth {
				finished[s] = true
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *run) literal(ctx context.Context) error {
	if err := r.needIndex(ctx); err != nil {
		return err
	}
	var texts [][]byte
	for _, query := range r.data.queries {
		texts = append(texts, vectorText(query))
	}
	return r.alternate("three spellings", func(s *server) error {
		withParameter := r.searchSQL(s, "", "$1")
		var withLiteral []string
		for _, text := range texts {
			withLiteral = append(withLiteral, r.searchSQL(s, "", "'"+string(text)+"'"))
		}
		var prepared float64
		for i, way := range []struct {
			name string
			ask  job
		}{
			{"prepared, binary", r.searchJob(s, "")},
			{"literal in the SQL", func(c *client, i int) error { return c.query(withLiteral[i%len(texts)]) }},
			{"unprepared, text parameter", func(c *client, i int) error { return c.executeUnnamed(withParameter, texts[i%len(texts)]) }},
		} {
			rate, err := r.measureRate(ctx, s, "", r.duration, way.ask)
			if err != nil {
				return err
			}
			r.record(s, way.name, searchRate, rate)
			if i == 0 {
				prepared = rate
			} else {
				r.record(s, way.name, unit{name: "× the cost of prepared"}, prepared/rate)
			}
		}
		return nil
	})
}

func (r *run) filterIndexed(ctx context.Context) error {
	if err := r.needIndex(ctx); err != nil {
		return err
	}
	if err := r.everywhere(ctx, "building the b-tree", "CREATE INDEX %[1]s_bucket ON %[1]s (bucket); ANALYZE %[1]s"); err != nil {
		return err
	}
	if err := r.filter(ctx); err != nil {
		return err
	}
	return r.everywhere(ctx, "dropping the b-tree", "DROP INDEX %[1]s_bucket")
}

// sampleQueries is how many are asked where recall is measured many times, or
// where a server may be very slow.
const sampleQueries = 200

func (r *run) filter(ctx context.Context) error {
	if err := r.needIndex(ctx); err != nil {
		return err
	}
	for _, percent := range r.keep {
		below := int(math.Round(percent * buckets / 100))
		name := fmt.Sprintf("keeping %v%%", percent)
		how := search{where: fmt.Sprint(" WHERE bucket < ", below), setup: "SET hnsw.iterative_scan = relaxed_order"}
		t := newTruth(r.data, r.distance, r.liveIDs(below), sampleQueries, r.k)
		err := r.inTurn(0, "recall "+name, func(s *server) error {
			recall, short, err := r.measureRecall(ctx, s, how, t)
			if short > 0 {
				r.report.note("In %s, %s, %.1f%% of the answers of %s had too few rows.", r.workload, name, 100*short, s.name)
			}
			if err == nil {
				r.record(s, name, recallUnit, recall)
			}
			return err
		})
		if err != nil {
			return err
		}
		if err := r.compareRates(ctx, name, func(*server) search { return how }); err != nil {
			return err
		}
	}
	return nil
}
