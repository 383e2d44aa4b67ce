package builtin

import (
	"fmt"
	"testing"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func TestNoSignatureIsDeclaredTwice(t *testing.T) {
	for _, declared := range [][]*Function{AllFunctions(), AllOperators()} {
		seen := map[string]bool{}
		for _, f := range declared {
			signature := fmt.Sprint(f.Name, f.Args)
			if seen[signature] {
				t.Errorf("%s is declared twice", signature)
			}
			seen[signature] = true
		}
	}
}

func TestOperatorResolution(t *testing.T) {
	for _, c := range []struct {
		left, symbol, right string
		// want is the types that the operands become and the result, or a SQLSTATE.
		want string
	}{
		{"int2", "+", "int8", "[smallint bigint] bigint"},
		{"int4", "*", "numeric", "[numeric numeric] numeric"},
		{"float4", "+", "int4", "[real double precision] double precision"},
		{"unknown", "||", "unknown", "[text text] text"},
		{"varchar", "=", "unknown", "[text text] boolean"},
		{"int4[]", "||", "numeric", "[numeric[] numeric] numeric[]"},
		{"jsonb", "->", "unknown", "[jsonb text] jsonb"},
		{"vector", "<->", "unknown", "[vector vector] double precision"},
		{"vector", "<=>", "halfvec", "[halfvec halfvec] double precision"},
		{"unknown", "<->", "unknown", string(pgerr.AmbiguousFunction)},
		{"text", "=", "int4", string(pgerr.UndefinedFunction)},
	} {
		m, err := ResolveOperator(c.symbol, types.Declared(c.left), types.Declared(c.right))
		got := fmt.Sprint(m.Args, " ", m.Result)
		if err != nil {
			got = string(pgerr.From(err).Code)
		}
		if got != c.want {
			t.Errorf("%s %s %s: got %s, want %s", c.left, c.symbol, c.right, got, c.want)
		}
	}
}

// apply evaluates an operator on operands of exactly its types.
func apply(t *testing.T, symbol string, left, right *types.Type, a, b types.Value) (types.Value, error) {
	t.Helper()
	m, err := ResolveOperator(symbol, left, right)
	if err != nil {
		t.Fatal(err)
	}
	return m.Function.Eval(&Call{Context: t.Context(), Args: m.Args, Result: m.Result}, []types.Value{a, b})
}
