package copyfmt

import "fmt"

// Line returns the number of the line that was read last.
func (r *Reader) Line() int { return r.number }

// WhereLine describes a line, as the context of an error.
func (r *Reader) WhereLine(line int) string {
	return fmt.Sprintf("COPY %s, line %d", r.format.table, line)
}
