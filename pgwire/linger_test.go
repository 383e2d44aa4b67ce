package pgwire

import "testing"

func TestCensusRemembersACrowdForOnePeriod(t *testing.T) {
	c := census{processors: 2}
	for period, step := range []struct {
		busy    int
		crowded bool
	}{{2, false}, {2, false}, {3, true}, {1, true}, {1, false}} {
		for range step.busy {
			c.count(int64(1 + period))
		}
		if c.isCrowded() != step.crowded {
			t.Errorf("in period %d, with %d busy, crowded is %v", period, step.busy, c.isCrowded())
		}
	}
}
