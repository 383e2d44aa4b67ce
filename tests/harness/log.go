package harness

import "regexp"

// A server recovers from most of these, and a killed one has no exit status, so
// only its log tells of them.
var (
	damageLine = regexp.MustCompile(`(?m)^.*is damaged.*`)
	panicLine  = regexp.MustCompile(`(?m)^(.*(panicked|panic while)|panic: |fatal error: ).*`)
	raceLine   = regexp.MustCompile(`WARNING: DATA RACE`)
)

// faults returns the log's first line of each kind that the test does not expect.
func (s *Server) faults(log string) []string {
	lines := raceLine.FindAllString(log, 1)
	if !s.ExpectDamage {
		lines = append(lines, damageLine.FindAllString(log, 1)...)
	}
	if !s.ExpectPanic {
		lines = append(lines, panicLine.FindAllString(log, 1)...)
	}
	return lines
}
