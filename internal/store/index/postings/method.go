package postings

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
	"yisql/vecfs"
)

const (
	// Operator gives the negative of a text's BM25 score.
	Operator = "<@>"
	fileName = "postings.yi"
	// maxElements is pgvector's limit.
	maxElements = 1000
)

// Method describes posting lists.
var Method = &index.Method{
	Kind:      "postings",
	Names:     []index.AccessMethod{{Name: "bm25", OID: 16014, Options: bm25Options}},
	OpClasses: []catalog.OpClass{{Method: "bm25", Name: "text_bm25_ops", Type: types.Text, Default: true, Operator: Operator}},
	Adopts:    func(def *catalog.Index) bool { return sparseOperators[def.Keys[0].OpClass] != "" },
	Configure: configure,
	Derived: &index.Derived{
		FileName:    fileName,
		CheckFormat: func(config index.FileConfig) error { return vecfs.CheckFormat(config.FS, config.Path) },
		Open:        openFile,
		Entry:       entry,
		Keeps:       func(def *catalog.Index, content []byte) bool { return metrics[def.Postings.Operator].keeps(content) },
		Digest:      digest,
		Stats:       func(s index.Structure) index.Stats { return s.(*structure).stats() },
	},
	Ordering: &index.Ordering{
		Measures:    map[string]index.Measure{Operator: {Operator: Operator, Signed: true}},
		Operator:    func(def *catalog.Index) string { return def.Postings.Operator },
		Serves:      serves,
		NewSearcher: newSearcher,
		NewMeasurer: newMeasurer,
		MatchesOnly: IsBM25,
		Rechecks:    func(def *catalog.Index) bool { return !IsBM25(def) },
		Strategy:    "posting lists",
		Visits:      "Postings Scored",
	},
}

// IsBM25 reports whether an index is one of text.
func IsBM25(def *catalog.Index) bool { return def.Postings != nil && def.Postings.Operator == Operator }

// keeps is false for a zero vector under cosine, which has no direction.
func (m metric) keeps(content []byte) bool { return m != cosine || len(content) > 4 }

func entry(def *catalog.Index, _ []*types.Type, keys []types.Value) (index.Entry, error) {
	if IsBM25(def) {
		content, err := countLexemes(configOf(def), keys[0].Text(), nil)
		return index.Entry{Vector: content}, err
	}
	switch v := keys[0].Sparse(); {
	case v.Dims != def.Postings.Dimensions:
		return index.Entry{}, pgerr.New(pgerr.DataException, "expected %d dimensions, not %d", def.Postings.Dimensions, v.Dims)
	case len(v.Indices) > maxElements:
		return index.Entry{}, pgerr.New(pgerr.ProgramLimitExceeded,
			"sparsevec cannot have more than %d non-zero elements for %s index", maxElements, def.Method)
	}
	return index.Entry{Vector: keys[0].Bytes()}, nil
}

// serves is false for a query that is known to name another index.
func serves(def *catalog.Index, query plan.Expr) bool {
	if query.Result().Type != types.BM25Query {
		return !IsBM25(def)
	}
	var named catalog.OID
	switch query := query.(type) {
	case *plan.Const:
		if !query.Value.IsNull() {
			named, _ = query.Value.BM25Query()
		}
	case *plan.Call:
		if query.Function.Name != "to_bm25query" || len(query.Args) != 2 {
			break
		}
		if last, ok := query.Args[1].(*plan.Const); ok && last.Type == types.RegClass {
			named = catalog.OID(last.Value.Int())
		}
	}
	return named == 0 || named == def.OID
}
