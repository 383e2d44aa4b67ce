package builtin

import (
	"strconv"
	"strings"

	"yisql/internal/lang/types"
)

func init() {
	relabel(types.Text, types.Varchar, Implicit)
	relabel(types.Varchar, types.Text, Implicit)
	relabel(types.Name, types.Text, Implicit)
	relabel(types.Name, types.Varchar, Assignment)
	relabel(types.Name, types.Bpchar, Assignment)
	relabel(types.NodeTree, types.Text, Implicit)
	for _, t := range []*types.Type{types.Text, types.Varchar} {
		relabel(t, types.Bpchar, Implicit)
		silentCast(types.Bpchar, t, Implicit, pure1(unpadded))
		cast(t, types.Name, Implicit, throughText(t, types.Name))
	}
	cast(types.Bpchar, types.Name, Implicit, try1(func(s string) (types.Value, error) {
		return types.Name.ParseText(nil, unpadded(s))
	}))
	for _, t := range []*types.Type{types.Text, types.Varchar, types.Bpchar} {
		silentCast(types.Bool, t, Assignment, pure1(strconv.FormatBool))
		cast(t, types.Char, Assignment, throughText(t, types.Char))
	}
	function("text(bool) text", pure1(strconv.FormatBool))
	function("text(bpchar) text", pure1(unpadded))
	cast(types.Char, types.Text, Implicit, throughText(types.Char, types.Text))
	cast(types.Char, types.Int4, Explicit, pure1(func(n int64) int64 { return int64(int8(n)) }))
	cast(types.Int4, types.Char, Explicit, try1(func(n int64) (int64, error) {
		if int64(int8(n)) != n {
			return 0, outOfRange(`"char" out of range`)
		}
		return int64(uint8(n)), nil
	}))
}

// unpadded drops the trailing spaces of a character(n), which mean nothing.
func unpadded(s string) string { return strings.TrimRight(s, " ") }
