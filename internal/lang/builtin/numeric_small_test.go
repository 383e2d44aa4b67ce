package builtin

import (
	"math/rand/v2"
	"testing"

	"yisql/internal/lang/types"
)

func TestSmallNumericsAgreeWithBigOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() smallNumeric {
		return smallNumeric{Coefficient: random.Uint64N(1e19) >> random.IntN(65), Scale: random.IntN(1 + random.IntN(30))}
	}
	for _, operation := range []struct {
		quick   func(a, b smallNumeric) (smallNumeric, bool)
		general evaluator
	}{{addSmall, numeric2(exactly(addDecimals))}, {divideSmall, numeric2(divideDecimals)}} {
		if _, ok := operation.quick(smallNumeric{Coefficient: 10, Scale: 1}, smallNumeric{Coefficient: 61}); !ok {
			t.Error("1.0 and 61 take the slow way")
		}
		for range 20000 {
			a, b := draw(), draw()
			args := []types.Value{a.Value(), b.Value()}
			want, wantErr := operation.general(nil, args)
			got, err := unlessSmall(operation.quick, operation.general)(nil, args)
			if got != want || (err == nil) != (wantErr == nil) {
				t.Fatalf("%v and %v give %q, not %q", a, b, got.Text(), want.Text())
			}
		}
	}
}
