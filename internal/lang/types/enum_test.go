package types

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRanksKeepTheirOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, place := range map[string]func(count int) int{
		"anywhere": func(count int) int { return random.IntN(count + 1) },
		"first":    func(int) int { return 0 },
		"second":   func(count int) int { return min(1, count) },
		"last":     func(count int) int { return count },
	} {
		for _, initial := range []int{0, 3, 254, 255, 70_000} {
			ranks := FirstRanks(initial)
			for range 500 {
				at, low, high := place(len(ranks)), "", ""
				if at > 0 {
					low = ranks[at-1]
				}
				if at < len(ranks) {
					high = ranks[at]
				}
				ranks = slices.Insert(ranks, at, RankBetween(low, high))
			}
			expectOrdered(t, ranks)
			if longest := len(ranks[len(ranks)-1]); name == "last" && longest > 4 {
				t.Errorf("labels added at the end of %d have ranks of %d bytes", initial, longest)
			}
		}
	}
}

func expectOrdered(t *testing.T, ranks []string) {
	t.Helper()
	enum := newEnum(nil)
	for i := 1; i < len(ranks); i++ {
		// The texts sort the other way.
		a, b := Label{Rank: ranks[i-1], Text: "z"}.value(), Label{Rank: ranks[i], Text: "a"}.value()
		x, y := enum.AppendKey(nil, a), enum.AppendKey(nil, b)
		if enum.Compare(a, b) >= 0 || bytes.Compare(x, y) >= 0 || bytes.HasPrefix(y, x) {
			t.Fatalf("the rank %q does not come before %q", ranks[i-1], ranks[i])
		}
	}
}
