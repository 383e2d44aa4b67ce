package operator

import (
	"fmt"
	"strings"
	"time"

	"yisql/internal/lang/types"
)

// Lines renders the step and its inputs in the layout of PostgreSQL's EXPLAIN.
func (s *Step) Lines(timing bool) []string { return s.appendLines(nil, 0, timing) }

func (s *Step) appendLines(lines []string, depth int, timing bool) []string {
	head := s.Kind
	if depth > 0 {
		head = strings.Repeat(" ", 6*depth-4) + "->  " + head
	}
	if s.Index != "" {
		head += " using " + types.QuoteIdent(s.Index)
	}
	if s.Table != "" {
		head += " on " + types.QuoteIdent(s.Table)
	}
	if s.Alias != "" && s.Alias != s.Table {
		head += " " + types.QuoteIdent(s.Alias)
	}
	switch {
	case !s.Analysed:
	case s.Loops == 0:
		head += " (never executed)"
	case timing:
		head += fmt.Sprintf(" (actual time=%.3f..%.3f rows=%d loops=%d)", Milliseconds(s.First), Milliseconds(s.Total), s.Rows, s.Loops)
	default:
		head += fmt.Sprintf(" (actual rows=%d loops=%d)", s.Rows, s.Loops)
	}
	lines = append(lines, head)
	for _, d := range s.Details {
		lines = append(lines, fmt.Sprintf("%s%s: %v", strings.Repeat(" ", 6*depth+2), d.Label, d.Value))
	}
	for _, input := range s.Inputs {
		lines = input.appendLines(lines, depth+1, timing)
	}
	return lines
}

// Object renders the step and its inputs under the keys of EXPLAIN (FORMAT JSON).
func (s *Step) Object(timing bool) map[string]any {
	object := map[string]any{"Node Type": s.Kind}
	for key, name := range map[string]string{"Index Name": s.Index, "Relation Name": s.Table, "Alias": s.Alias} {
		if name != "" {
			object[key] = name
		}
	}
	for _, d := range s.Details {
		object[d.Label] = d.Value
	}
	if s.Analysed {
		object["Actual Rows"], object["Actual Loops"] = s.Rows, s.Loops
		if timing {
			object["Actual Startup Time"], object["Actual Total Time"] = Milliseconds(s.First), Milliseconds(s.Total)
		}
	}
	var inputs []any
	for _, input := range s.Inputs {
		inputs = append(inputs, input.Object(timing))
	}
	if inputs != nil {
		object["Plans"] = inputs
	}
	return object
}

// Milliseconds returns d in the unit of EXPLAIN's times.
func Milliseconds(d time.Duration) float64 { return float64(d.Microseconds()) / 1000 }
