package btree

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/reloption"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
)

// maxKeyBytes bounds a key. It is above PostgreSQL's 2,704 because that limit
// applies after compression.
const maxKeyBytes = 32 << 10

// Method describes the b-tree.
var Method = &index.Method{
	Kind: "btree",
	Names: []index.AccessMethod{
		{
			Name: "btree", OID: 403, Unique: true, Include: true, Multicolumn: true, Directions: true,
			Options: reloption.Rules{"fillfactor": reloption.FillFactor, "deduplicate_items": reloption.Boolean},
		},
		{Name: "hash", OID: 405, Options: reloption.Rules{"fillfactor": reloption.FillFactor}},
		{
			Name: "brin", OID: 3580, Multicolumn: true,
			Options: reloption.Rules{"pages_per_range": reloption.Integer(1, 131072), "autosummarize": reloption.Boolean},
		},
	},
	OpClasses: opClasses(),
	Entries:   addEntry,
	Sorted:    true,
}

func addEntry(list *index.EntryList, def *catalog.Index, keyTypes []*types.Type, keys []types.Value) error {
	start := len(list.Keys)
	for i, v := range keys {
		list.Keys = AppendKey(list.Keys, def.Keys[i], keyTypes[i], v)
	}
	size := len(list.Keys) - start
	if size > maxKeyBytes {
		return pgerr.New(pgerr.ProgramLimitExceeded, "index row size %d exceeds maximum %d for index %q",
			size, maxKeyBytes, def.Name).WithHint("Consider an index on an MD5 hash of the value.")
	}
	list.Add(def, start, def.Unique && !eval.HasNull(keys))
	return nil
}

func opClasses() []catalog.OpClass {
	var classes []catalog.OpClass
	for _, method := range []string{"btree", "hash"} {
		classes = append(classes,
			catalog.OpClass{Method: method, Name: "array_ops", Type: types.AnyArray, Default: true},
			catalog.OpClass{Method: method, Name: "enum_ops", Type: types.AnyEnum, Default: true},
			catalog.OpClass{Method: method, Name: "citext_pattern_ops", Type: types.Citext},
			catalog.OpClass{Method: method, Name: "varchar_ops", Type: types.Text},
			catalog.OpClass{Method: method, Name: "text_pattern_ops", Type: types.Text},
			catalog.OpClass{Method: method, Name: "varchar_pattern_ops", Type: types.Text},
			catalog.OpClass{Method: method, Name: "bpchar_pattern_ops", Type: types.Bpchar})
	}
	for _, t := range types.Builtins() {
		if !t.Ordered() || t.IsArray() || t.IsReg() || t == types.Varchar || t == types.NodeTree ||
			t.Category == types.CategoryPseudo || t.Category == types.CategoryUnknown {
			continue
		}
		classes = append(classes, catalog.OpClass{Method: "btree", Name: t.Name + "_ops", Type: t, Default: true, Extension: t.Extension})
		if !t.Extension {
			classes = append(classes,
				catalog.OpClass{Method: "hash", Name: t.Name + "_ops", Type: t, Default: true},
				catalog.OpClass{Method: "brin", Name: t.Name + "_minmax_ops", Type: t, Default: true})
		}
	}
	return classes
}
