package sysfunc

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"yisql/executor/internal/operator"
	"yisql/executor/internal/run"
	"yisql/executor/internal/settings"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/index/graph"
)

// recallWidths are the search widths that yi_recall tries; 0 is the index's own.
var recallWidths = []int{0, 10, 20, 40, 80, 160, 320}

const maxRecallArgument = 1000

func init() {
	run.TableFunction("yi_recall(index regclass, k int4 = 10, queries int4 = 50) (ef_search int4, recall float8, latency_ms float8, exact_ms float8)", recall)
}

// recallTrial searches an index for some of its own vectors. Each finds itself,
// so one more neighbour is asked for, and the first is not counted.
type recallTrial struct {
	ctx     context.Context
	runner  *run.Runner
	queries []types.Value
}

func recall(ctx context.Context, r *run.Runner, args []types.Value, emit func([]types.Value) bool) error {
	index, _ := localObject(r, catalog.OID(args[0].Int())).(*catalog.Index)
	if index == nil || !graph.Is(index) {
		return pgerr.New(pgerr.WrongObjectType, `"%s" is not a vector index`, types.RegClass.AppendText(&r.Types, nil, args[0]))
	}
	k, count := args[1].Int(), args[2].Int()
	if min(k, count) < 1 || max(k, count) > maxRecallArgument {
		return pgerr.New(pgerr.InvalidParameterValue, "k and queries must be between 1 and %d", maxRecallArgument)
	}
	sample, search := recallStatements(r.Catalog(), index, k, count)
	t := recallTrial{ctx: ctx, runner: r}
	if err := t.pickQueries(sample); err != nil || len(t.queries) == 0 {
		return err
	}
	truth, exactTime, err := t.search(search, false, 0)
	if err != nil {
		return err
	}
	for _, width := range recallWidths {
		found, took, err := t.search(search, true, width)
		if err != nil {
			return err
		}
		var setting any
		if width > 0 {
			setting = width
		}
		if !emit(run.Row(setting, recallOf(found, truth), took, exactTime)) {
			break
		}
	}
	return nil
}

func recallStatements(c *catalog.Catalog, index *catalog.Index, k, count int64) (sample, search string) {
	key := "(" + index.Keys[0].Expression + ")"
	if column := index.Keys[0].Column; column >= 0 {
		key = types.QuoteIdent(catalog.Get[*catalog.Table](c, index.Table).Columns[column].Name)
	}
	from := fmt.Sprintf("FROM %s WHERE (%s)", c.QualifiedName(index.Table), cmp.Or(index.Predicate, "true"))
	// A vector that has no distance to itself is not in the index.
	sample = fmt.Sprintf("SELECT %s %s AND %[1]s %[3]s %[1]s < 'NaN' ORDER BY random() LIMIT %[4]d", key, from, index.Graph.Operator, count)
	return sample, fmt.Sprintf("SELECT %s %s $1 %s ORDER BY 1 LIMIT %d", key, index.Graph.Operator, from, k+1)
}

func (t *recallTrial) pickQueries(text string) error {
	statement, err := t.runner.Prepare(text, nil)
	if err != nil {
		return err
	}
	_, err = t.runner.Run(t.ctx, statement, run.Call{}, func(row []types.Value) error {
		t.queries = append(t.queries, row[0])
		return nil
	})
	return err
}

// search returns each query's distances, and the median time in milliseconds.
func (t *recallTrial) search(text string, indexed bool, width int) (distances [][]float64, median float64, err error) {
	defer t.runner.Settings.Restore(t.runner.Settings.Save())
	if err := t.runner.Set("enable_indexscan", settings.OnOff(indexed), true); err != nil {
		return nil, 0, err
	}
	t.runner.Settings.SetWidth(width)
	statement, err := t.runner.Prepare(text, nil)
	if err != nil {
		return nil, 0, err
	}
	distances, times := make([][]float64, len(t.queries)), make([]time.Duration, len(t.queries))
	for i := range t.queries {
		started := time.Now()
		_, err := t.runner.Run(t.ctx, statement, run.Call{Args: t.queries[i : i+1]}, func(row []types.Value) error {
			if d := row[0].Float(); !row[0].IsNull() && !math.IsNaN(d) {
				distances[i] = append(distances[i], d)
			}
			return nil
		})
		if err != nil {
			return nil, 0, err
		}
		times[i] = time.Since(started)
	}
	slices.Sort(times)
	return distances, operator.Milliseconds(times[len(times)/2]), nil
}

// recallOf compares distances, not rows, so that ties count as found.
func recallOf(found, truth [][]float64) float64 {
	hits, wanted := 0, 0
	for i, exact := range truth {
		if len(exact) < 2 {
			continue
		}
		near := 0
		for _, d := range found[i] {
			if d <= exact[len(exact)-1] {
				near++
			}
		}
		hits, wanted = hits+max(0, min(near, len(exact))-1), wanted+len(exact)-1
	}
	if wanted == 0 {
		return 1
	}
	return float64(hits) / float64(wanted)
}
