package index

import (
	"strings"

	"yisql/internal/lang/types"
)

// DescribeKey writes the key of the row in the frame as (names)=(values).
func (x *Indexer) DescribeKey(env *types.Env) string {
	values, _ := x.keys.Eval() // it has just been computed without error
	names := make([]string, len(values))
	for i, key := range x.Def.Keys[:len(values)] {
		names[i] = key.Expression
		if key.Column >= 0 {
			names[i] = types.QuoteIdent(x.table.Def.Columns[key.Column].Name)
		}
	}
	return DescribeKey(env, names, x.keys.Types, values)
}

// DescribeKey writes a key as error details do: (a, b)=(1, 2).
func DescribeKey(env *types.Env, names []string, keyTypes []*types.Type, values []types.Value) string {
	shown := make([]string, len(values))
	for i, v := range values {
		shown[i] = Show(env, keyTypes[i], v)
	}
	return "(" + strings.Join(names, ", ") + ")=(" + strings.Join(shown, ", ") + ")"
}

// Show writes a value as error details do.
func Show(env *types.Env, t *types.Type, v types.Value) string {
	if v.IsNull() {
		return "null"
	}
	return string(t.AppendText(env, nil, v))
}
