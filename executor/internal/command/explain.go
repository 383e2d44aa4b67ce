package command

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"yisql/executor/internal/operator"
	"yisql/executor/internal/run"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func init() {
	run.Handle(explain)
	run.Describe(explainColumns)
}

func explainColumns(_ *run.Runner, e *plan.Explain) ([]plan.ResultColumn, error) {
	if e.JSON {
		return plan.PlainColumns(types.JSON, "QUERY PLAN"), nil
	}
	return plan.PlainColumns(types.Text, "QUERY PLAN"), nil
}

func explain(ctx context.Context, r *run.Runner, e *plan.Explain, call run.Call) (run.Result, error) {
	if err := r.Authorize(ctx, e.Query); err != nil {
		return run.Result{}, err
	}
	program, err := operator.Compile(&r.Operators, e.Query, e.Analyze)
	if err != nil {
		return run.Result{}, err
	}
	started := time.Now()
	if e.Analyze {
		if _, err := r.RunQuery(ctx, run.Compiled(program), call, nil); err != nil {
			return run.Result{}, err
		}
	}
	lines, err := describePlan(e, program.Explain(), operator.Milliseconds(time.Since(started)))
	var rows [][]types.Value
	for _, line := range lines {
		rows = append(rows, run.Row(line))
	}
	return run.Listed("EXPLAIN", rows...), err
}

func describePlan(e *plan.Explain, root *operator.Step, milliseconds float64) ([]string, error) {
	timed := e.Analyze && e.Summary
	if !e.JSON {
		lines := root.Lines(e.Timing)
		if timed {
			lines = append(lines, fmt.Sprintf("Execution Time: %.3f ms", milliseconds))
		}
		return lines, nil
	}
	object := map[string]any{"Plan": root.Object(e.Timing)}
	if timed {
		object["Execution Time"] = milliseconds
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false) // or no operator could be read
	encoder.SetIndent("", "  ")
	err := encoder.Encode([]any{object})
	return []string{strings.TrimSpace(text.String())}, err
}
