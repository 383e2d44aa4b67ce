package gin

import (
	"math"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/reloption"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
)

// Method describes GIN.
var Method = &index.Method{
	Kind: "inverted",
	Names: []index.AccessMethod{{
		Name: "gin", OID: 2742,
		Options: reloption.Rules{"fastupdate": reloption.Boolean, "gin_pending_list_limit": reloption.Integer(64, math.MaxInt32)},
	}},
	OpClasses: []catalog.OpClass{
		{Method: "gin", Name: "array_ops", Type: types.AnyArray, Default: true},
		{Method: "gin", Name: "jsonb_ops", Type: types.JSONB, Default: true},
		{Method: "gin", Name: "jsonb_path_ops", Type: types.JSONB},
		{Method: "gin", Name: "tsvector_ops", Type: types.TSVector, Default: true},
		{Method: "gin", Name: trigramOps, Type: types.Text, Provider: builtin.TrigramExtension},
	},
	Entries:   addEntries,
	Operators: operators,
	Search:    search,
}

func addEntries(list *index.EntryList, def *catalog.Index, keyTypes []*types.Type, keys []types.Value) error {
	switch {
	case keys[0].IsNull():
	case hasLexemes(def):
		addLexemes(list, def, keys[0].TSVector())
	case hasTrigrams(def):
		addTrigrams(list, def, keys[0].Text())
	default:
		for _, term := range builtin.InvertedKeys(keyTypes[0], pathOps(def), keys[0]) {
			start := len(list.Keys)
			list.Keys = appendTerm(list.Keys, term)
			list.Add(def, start, false)
		}
	}
	return nil
}

// appendTerm appends a term of an inverted index, terminated so that no
// term is a prefix of another.
func appendTerm(dst, term []byte) []byte {
	for _, b := range term {
		dst = append(dst, b)
		if b == 0 {
			dst = append(dst, 0xff)
		}
	}
	return append(dst, 0, 1)
}

// pathOps reports whether an inverted index holds whole paths of jsonb.
func pathOps(def *catalog.Index) bool { return def.Keys[0].OpClass == "jsonb_path_ops" }
