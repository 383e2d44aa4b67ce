package sysfunc

import (
	"context"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/textsearch"
	"yisql/internal/lang/types"
)

func init() {
	run.Function("set_limit(float4) float4", builtin.Volatile, setLimit).Extension = builtin.TrigramExtension
	run.Function("ts_rewrite(tsquery, text) tsquery", builtin.Volatile, rewriteByQuery)
	for _, weights := range []string{"", ", weights text"} {
		f := builtin.Declare("ts_stat(query text" + weights + ") (word text, ndoc int4, nentry int4)")
		f.Volatility, f.NeedsSession, f.Rows = builtin.Volatile, true, lexemeStatistics
		builtin.Register(f)
	}
}

func setLimit(_ context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
	return args[0], r.Set("pg_trgm.similarity_threshold", strconv.FormatFloat(args[0].Float(), 'g', -1, 32), false)
}

// eachRow runs the query that a user has given a function, as that user. It must have
// the wanted columns, or the error is complaint.
func eachRow(ctx context.Context, r *run.Runner, query string, wanted []*types.Type, complaint string, visit run.Sink) error {
	statement, err := r.Prepare(query, nil)
	if err != nil {
		return err
	}
	q, ok := statement.Plan.(*plan.Query)
	if !ok || q.Writes() {
		return pgerr.Unsupported("giving this function a statement that is not a plain SELECT")
	}
	if !slices.EqualFunc(q.Columns, wanted, func(c plan.ResultColumn, t *types.Type) bool { return c.Type == t }) {
		return pgerr.New(pgerr.InvalidParameterValue, "%s", complaint)
	}
	_, err = r.Run(ctx, statement, run.Call{}, func(row []types.Value) error {
		if slices.Contains(row, types.Null) {
			return nil
		}
		return visit(row)
	})
	return err
}

func rewriteByQuery(ctx context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
	var meter tasklet.Meter
	spend := func(work int) error { return meter.Spend(ctx, work) }
	q, columns := args[0].TSQuery(), []*types.Type{types.TSQuery, types.TSQuery}
	err := eachRow(ctx, r, args[1].Text(), columns, "ts_rewrite query must return two tsquery columns", func(row []types.Value) error {
		rewritten, err := q.Tree().Rewrite(row[0].TSQuery().Tree(), row[1].TSQuery().Tree(), spend)
		if err == nil {
			q, err = rewritten.Query()
		}
		if err == nil { // only now is its size known to be within bounds
			q, err = rewritten.Sorted().Query()
		}
		return err
	})
	return types.TextValue(string(q)), err
}

// frequency counts the documents that have a lexeme, and its occurrences in them.
type frequency struct{ documents, entries int }

// frequencyBytes is about what a lexeme takes in the map, besides its text.
const frequencyBytes = 96

func lexemeStatistics(c *builtin.Call, args []types.Value) iter.Seq2[[]types.Value, error] {
	return func(yield func([]types.Value, error) bool) {
		counts, err := countLexemes(c, args)
		if err != nil {
			yield(nil, err)
			return
		}
		for _, lexeme := range slices.Backward(slices.Sorted(maps.Keys(counts))) {
			if !yield(run.Row(lexeme, counts[lexeme].documents, counts[lexeme].entries), nil) {
				return
			}
		}
	}
}

func countLexemes(c *builtin.Call, args []types.Value) (map[string]*frequency, error) {
	r, ok := c.Host.(*run.Runner)
	if !ok {
		return nil, pgerr.New(pgerr.InvalidObjectDefinition, "function ts_stat cannot be part of an index")
	}
	var weights textsearch.Weights
	for _, arg := range args[1:] {
		for _, letter := range arg.Bytes() {
			if w, ok := textsearch.ParseWeight(letter); ok {
				weights = weights.With(w)
			}
		}
	}
	counts, size, columns := map[string]*frequency{}, 0, []*types.Type{types.TSVector}
	return counts, eachRow(&r.Backend.Interrupts, r, args[0].Text(), columns, "ts_stat query must return one tsvector column", func(row []types.Value) error {
		v := row[0].TSVector()
		if weights != 0 {
			v = v.Filter(weights)
		}
		for i := range v.Len() {
			count := counts[v.Lexeme(i)]
			if count == nil {
				count = &frequency{}
				counts[strings.Clone(v.Lexeme(i))] = count
				size += frequencyBytes + len(v.Lexeme(i))
			}
			count.documents++
			count.entries += max(1, v.Positions(i).Len())
		}
		return c.Reserve(size)
	})
}
