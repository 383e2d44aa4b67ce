package pgcatalog

import (
	"yisql/internal/lang/types"
	"yisql/sql"
)

func init() {
	setFunction("pg_get_keywords() (word text, catcode char, barelabel bool, catdesc text, baredesc text)", keywordRows)
}

var keywordCategories = map[string]string{
	"U": "unreserved",
	"C": "unreserved (cannot be function or type name)",
	"T": "reserved (can be function or type name)",
	"R": "reserved",
}

func keywordRows(arguments) (rows [][]types.Value) {
	for _, k := range sql.Keywords() {
		label := "requires AS"
		if k.BareLabel {
			label = "can be bare label"
		}
		rows = append(rows, []types.Value{
			types.TextValue(k.Word), toValue(types.Char, k.Category), types.BoolValue(k.BareLabel),
			types.TextValue(keywordCategories[k.Category]), types.TextValue(label),
		})
	}
	return rows
}
