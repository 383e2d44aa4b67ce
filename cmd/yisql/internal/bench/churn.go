package bench

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"yisql/internal/base/simd"
)

// needFreshIndex loads and builds again if another workload has written.
func (r *run) needFreshIndex(ctx context.Context) error {
	if r.altered {
		r.live = nil
	}
	return r.needIndex(ctx)
}

func (r *run) churnReplace(ctx context.Context) error {
	if err := r.needFreshIndex(ctx); err != nil {
		return err
	}
	return r.churn(ctx, change{r.shuffledIDs(), idRange(len(r.live), r.data.rows)})
}

func churnDelete(percent int) func(*run, context.Context) error {
	return func(r *run, ctx context.Context) error {
		if err := r.needFreshIndex(ctx); err != nil {
			return err
		}
		return r.churn(ctx, change{deleted: r.shuffledIDs()[:max(1, r.data.rows*percent/100)]})
	}
}

func (r *run) churnDrift(ctx context.Context) error {
	const live = 8
	r.progress.show("%s: clustering", r.workload)
	clusters := r.data.cluster(min(2*r.data.rows, len(r.data.vectors)), 2*live)
	first := slices.Concat(clusters[:live]...)
	slices.Sort(first) // load them mixed, as the other workloads do
	if err := r.fill(ctx, 0, first, untimed); err != nil {
		return err
	}
	if err := r.createIndex(ctx, untimed); err != nil {
		return err
	}
	var stages []change
	for i := range live {
		stages = append(stages, change{clusters[i], clusters[live+i]})
	}
	return r.churn(ctx, stages...)
}

// A tally is what one server has done over the rounds of a churn.
type tally struct {
	rows      int
	seconds   float64
	latencies []float64
	firstSize float64
}

// churn makes changes in rounds, and then compares the index with a new one.
func (r *run) churn(ctx context.Context, stages ...change) error {
	var rounds []change
	for _, stage := range stages {
		parts := min(max(1, r.churnRounds/len(stages)), stage.size())
		for i := range parts {
			rounds = append(rounds, stage.part(i, parts))
		}
	}
	r.report.note("In the churn workloads, no rate counts the deferred work that a server does between its turns. The replace workload leaves no such pause.")
	tallies := map[*server]*tally{}
	t := r.truth(sampleQueries)
	err := r.inTurn(0, "the state at the start", func(s *server) (err error) {
		tallies[s] = &tally{}
		tallies[s].firstSize, err = r.plotState(ctx, s, 0, t)
		return err
	})
	if err != nil {
		return err
	}
	for i, round := range rounds {
		r.expect(round)
		t := r.truth(sampleQueries)
		err := r.inTurn(i, fmt.Sprintf("round %d of %d", i+1, len(rounds)), func(s *server) error {
			if err := r.churnRound(ctx, s, i+1, round, tallies[s]); err != nil {
				return err
			}
			_, err := r.plotState(ctx, s, i+1, t)
			return err
		})
		if err != nil {
			return err
		}
	}
	return r.concludeChurn(ctx, tallies)
}

func (r *run) plotRound(s *server, round int, name, title string, unit unit, value float64) {
	axes := chart{Name: r.workload + "-" + name, Title: r.workload + ": " + title, X: "round", Y: unit.name}
	r.plot(s, axes, float64(round), value)
}

func (r *run) churnRound(ctx context.Context, s *server, number int, round change, sum *tally) error {
	var seconds float64
	latencies, err := r.besideSearches(ctx, s, func(writers *crowd) (err error) {
		seconds, err = writers.repeat(r.batches(round), r.changeJob(s, round))
		return err
	})
	if err != nil {
		return err
	}
	sum.rows, sum.seconds = sum.rows+round.size(), sum.seconds+seconds
	sum.latencies = append(sum.latencies, latencies...)
	r.plotRound(s, number, "rate", "write rate, VACUUM not counted", rowRate, float64(round.size())/seconds)
	r.plotRound(s, number, "p50", "median search latency", milliseconds, quantile(latencies, 0.5))
	r.plotRound(s, number, "p99", "p99 search latency", milliseconds, quantile(latencies, 0.99))
	return nil
}

// plotState plots the recall and the size of the index, and returns the size.
func (r *run) plotState(ctx context.Context, s *server, round int, t *truth) (float64, error) {
	sample := *t
	sample.nearest = t.nearest[:min(len(t.nearest), sampleQueries)]
	recall, _, err := r.measureRecall(ctx, s, search{}, &sample)
	if err != nil {
		return 0, err
	}
	size, err := r.indexSize(ctx, s)
	if err != nil {
		return 0, err
	}
	r.plotRound(s, round, "recall", "recall at default settings", recallUnit, recall)
	r.plotRound(s, round, "size", "size of the index", megabytes, size)
	return size, nil
}

func (r *run) concludeChurn(ctx context.Context, tallies map[*server]*tally) error {
	if err := r.compareRecalls(ctx, "after the last round"); err != nil {
		return err
	}
	err := r.inTurn(0, "closing", func(s *server) error {
		sum := tallies[s]
		if err := r.recordWrites(ctx, s, sum.rows, sum.seconds); err != nil {
			return err
		}
		r.recordLatencies(s, sum.latencies)
		size, err := r.indexSize(ctx, s)
		if err != nil {
			return err
		}
		r.record(s, "index at the start", megabytes, sum.firstSize)
		r.record(s, "index at the end", megabytes, size)
		if strings.Contains(s.version, "yisql") { // elsewhere an index is its own file
			if size, err = s.megabytes(ctx, "max(file_bytes) FROM yi_stat_indexes"); err != nil {
				return err
			}
		}
		r.record(s, "its file at the end", megabytes, size)
		if size, err = s.megabytes(ctx, "pg_database_size(current_database())"); err == nil {
			r.record(s, "whole database at the end", unit{name: megabytes.name}, size)
		}
		return err
	})
	if err == nil && r.vacuum {
		err = r.compareRecalls(ctx, "after VACUUM")
	}
	if err != nil {
		return err
	}
	return r.compareRebuilt(ctx)
}

// compareRebuilt builds the index anew, and records the recall that updates in place should match.
func (r *run) compareRebuilt(ctx context.Context) error {
	if err := r.everywhere(ctx, "dropping the index", "DROP INDEX %[1]s_embedding"); err != nil {
		return err
	}
	if err := r.createIndex(ctx, untimed); err != nil {
		return err
	}
	return r.compareRecalls(ctx, "of a new index on the same rows")
}

// cluster divides the first rows into groups by k-means.
func (d *dataset) cluster(rows, groups int) [][]int {
	const passes, sample = 10, 20000
	centres := make([][]float32, groups)
	for i := range centres {
		centres[i] = slices.Clone(d.vectors[i*rows/groups])
	}
	assign := func(step int) [][]int {
		members := make([][]int, groups)
		for id := 0; id < rows; id += step {
			best, least := 0, simd.L2Squared(centres[0], d.vectors[id])
			for i, centre := range centres {
				if distance := simd.L2Squared(centre, d.vectors[id]); distance < least {
					best, least = i, distance
				}
			}
			members[best] = append(members[best], id)
		}
		return members
	}
	for range passes {
		for i, members := range assign(1 + rows/sample) {
			for seen, id := range members { // a running mean
				for j, value := range d.vectors[id] {
					centres[i][j] += (value - centres[i][j]) / float32(seen+1)
				}
			}
		}
	}
	return assign(1)
}
