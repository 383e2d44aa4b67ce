package bench

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// A run is one use of the command.
type run struct {
	*options
	servers  []*server
	data     *dataset
	distance metric
	progress *progress
	report   *report
	workload string // the one in hand

	table   string
	live    []bool // by id; its length is the next id to insert
	indexed bool
	altered bool   // the table is no longer as it was loaded
	known   *truth // over the live rows, if computed since they changed

	binaryQueries [][]byte
}

func newRun(ctx context.Context, o *options, stderr io.Writer) (*run, error) {
	data, err := newDataset(o)
	if err != nil {
		return nil, err
	}
	r := &run{
		options: o, data: data, distance: metrics[o.metric], progress: newProgress(stderr),
		table: "yisql_bench_" + strings.ToLower(rand.Text()[:10]),
	}
	for _, side := range [][2]string{{o.dsn, o.with}, {o.against, o.againstWith}} {
		if side[0] == "" {
			continue
		}
		s, err := dial(ctx, side[0], side[1])
		if err != nil {
			return nil, errors.Join(err, r.close())
		}
		r.servers = append(r.servers, s)
	}
	if len(r.servers) == 2 && r.servers[0].name == r.servers[1].name {
		r.servers[0].name += " (dsn)"
		r.servers[1].name += " (against)"
	}
	for _, query := range data.queries {
		r.binaryQueries = append(r.binaryQueries, appendVector(nil, query))
	}
	r.report = newReport(r)
	return r, nil
}

func (r *run) perform(ctx context.Context, chosen []workload) error {
	for _, w := range chosen {
		r.workload = w.name
		if err := w.perform(r, ctx); err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
	}
	if len(r.live) > len(r.data.vectors) {
		r.report.note("The data ran out after %d rows; further inserts were blends of two of them.", len(r.data.vectors))
	}
	return nil
}

func (r *run) close() error {
	r.progress.finish()
	var err error
	for _, s := range r.servers {
		err = errors.Join(err, s.close(r.tableOn(s)))
	}
	return err
}

// tableOn differs between the sides, which may be one database under two
// settings or two kinds of index.
func (r *run) tableOn(s *server) string {
	return fmt.Sprintf("%s_%d", r.table, slices.Index(r.servers, s)+1)
}

func (r *run) indexOn(s *server) string { return r.tableOn(s) + "_embedding" }

// inTurn gives each server one turn. In odd rounds the second goes first.
func (r *run) inTurn(round int, activity string, turn func(*server) error) error {
	defer stepBack()()
	for i := range r.servers {
		s := r.servers[(i+round)%len(r.servers)]
		r.progress.show("%s: %s on %s", r.workload, activity, s.name)
		if err := turn(s); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return nil
}

// alternate gives each server a turn in every round.
func (r *run) alternate(activity string, turn func(*server) error) error {
	for round := range r.rounds {
		if err := r.inTurn(round, r.inRound(activity, round), turn); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) inRound(activity string, round int) string {
	return fmt.Sprintf("%s, round %d of %d,", activity, round+1, r.rounds)
}

// everywhere runs SQL on each server, with its table's name for %[1]s.
func (r *run) everywhere(ctx context.Context, activity, format string) error {
	return r.inTurn(0, activity, func(s *server) error {
		_, err := s.exec(ctx, fmt.Sprintf(format, r.tableOn(s)))
		return err
	})
}

// record adds a sample to a figure of the workload in hand.
func (r *run) record(s *server, name string, unit unit, value float64) {
	r.report.add(r.workload, name, unit, slices.Index(r.servers, s), value)
}

// plot adds a point to a chart.
func (r *run) plot(s *server, axes chart, x, y float64) {
	r.report.plot(axes, slices.Index(r.servers, s), point{x, y})
}

// liveIDs returns the rows whose bucket is below a bound, in order.
func (r *run) liveIDs(below int) []int {
	var ids []int
	for id, live := range r.live {
		if live && bucket(id) < below {
			ids = append(ids, id)
		}
	}
	return ids
}

// truth returns the answers to at least so many queries, over all live rows.
func (r *run) truth(queries int) *truth {
	if r.known == nil || len(r.known.nearest) < min(queries, len(r.data.queries)) {
		r.progress.show("%s: computing the true neighbours", r.workload)
		r.known = newTruth(r.data, r.distance, r.liveIDs(buckets), queries, r.k)
	}
	return r.known
}

// A change is rows to delete and rows to insert.
type change struct{ deleted, inserted []int }

// expect notes a change that every server is about to make.
func (r *run) expect(c change) {
	for _, id := range c.deleted {
		r.live[id] = false
	}
	for _, id := range c.inserted {
		if id >= len(r.live) {
			r.live = append(r.live, make([]bool, id+1-len(r.live))...)
		}
		r.live[id] = true
	}
	r.known, r.altered = nil, true
}

// part returns the i'th of n even parts of the change.
func (c change) part(i, n int) change {
	cut := func(ids []int) []int { return ids[i*len(ids)/n : (i+1)*len(ids)/n] }
	return change{cut(c.deleted), cut(c.inserted)}
}

func (c change) size() int { return max(len(c.deleted), len(c.inserted)) }

func idRange(first, count int) []int {
	ids := make([]int, count)
	for i := range ids {
		ids[i] = first + i
	}
	return ids
}
