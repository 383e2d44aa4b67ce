package builtin

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestLongPartsAreFoundAsShortOnesAre(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	text := func(pieces int) string {
		var s strings.Builder
		for range pieces {
			s.WriteString(strings.Repeat("\xff", 33) + []string{"", "a", "\x00"}[r.IntN(3)])
		}
		return s.String()
	}
	for range 2000 {
		s, part := text(r.IntN(30)), text(2+r.IntN(2))
		if got, want := slices.Collect(split(s, part)), strings.Split(s, part); !slices.Equal(got, want) {
			t.Fatalf("%q by %q: got %q", s, part, got)
		}
	}
}
