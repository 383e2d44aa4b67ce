package executor

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"yisql/internal/operator"
	"yisql/internal/plan"
	"yisql/internal/types"
)

func explainColumns(e *plan.Explain) []Column {
	if e.JSON {
		return columnsOf(types.JSON, "QUERY PLAN")
	}
	return columnsOf(types.Text, "QUERY PLAN")
}

func (s *Session) explain(p *Portal, e *plan.Explain) (result, error) {
	if err := s.authorize(e.Query); err != nil {
		return result{}, err
	}
	program, err := operator.Compile(&s.operators, e.Query, e.Analyze)
	if err != nil {
		return result{}, err
	}
	started := time.Now()
	if e.Analyze {
		if _, err := s.runWhole(&prepared{query: e.Query, idle: program}, s.execution(p.params), nil); err != nil {
			return result{}, err
		}
	}
	lines, err := describePlan(e, program.Explain(), operator.Milliseconds(time.Since(started)))
	var rows listedRows
	for _, line := range lines {
		rows.rows = append(rows.rows, textRow(line))
	}
	return result{tag: "EXPLAIN", rows: &rows}, err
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
