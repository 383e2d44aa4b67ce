package harness

import (
	"os"
	"testing"
)

// errorCounter counts a test's errors instead of failing it.
type errorCounter struct {
	testing.TB
	count int
}

func (e *errorCounter) Errorf(string, ...any) { e.count++ }

func TestLoggedFaultsFailTheTest(t *testing.T) {
	const (
		damage    = `{"level":"error","index":"i","message":"the index is damaged"}`
		recovered = `{"level":"error","pid":7,"message":"a statement panicked"}`
	)
	for _, c := range []struct {
		line          string
		damage, panic bool
		want          int
	}{
		{line: "the index is built"},
		{line: damage, want: 1},
		{line: damage, damage: true},
		{line: damage, panic: true, want: 1},
		{line: recovered, want: 1},
		{line: recovered, panic: true},
		{line: recovered, damage: true, want: 1},
		{line: "panic: runtime error: index out of range", want: 1},
		{line: "fatal error: concurrent map writes", want: 1},
		{line: "WARNING: DATA RACE", damage: true, panic: true, want: 1},
	} {
		errors := &errorCounter{}
		t.Run("", func(t *testing.T) {
			errors.TB = t
			s := New(errors)
			s.ExpectDamage, s.ExpectPanic = c.damage, c.panic
			if err := os.WriteFile(s.logFile, []byte("started\n"+c.line+"\nstopped\n"), 0o600); err != nil {
				t.Fatal(err)
			}
		})
		if errors.count != c.want {
			t.Errorf("%+v: got %d errors", c, errors.count)
		}
	}
}
