package builtin

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// The operator that scores needs an index, so the executor registers it. The binder turns
// the other spellings into that one, with the overloads of to_bm25query that take a regclass.
func init() {
	function("to_bm25query(input_text text) bm25query", pure1(func(text string) types.Value { return types.BM25QueryValue(0, text) }))
	function("to_bm25query(text, regclass) bm25query", pure2(func(text string, index types.Value) types.Value {
		return types.BM25QueryValue(types.OID(index.Int()), text)
	}))
	function("to_bm25query(bm25query, regclass) bm25query", pure2(func(query, otherwise types.Value) types.Value {
		if named, text := query.BM25Query(); named == 0 {
			return types.BM25QueryValue(types.OID(otherwise.Int()), text)
		}
		return query
	}))
	operator("=(bm25query, bm25query) bool", pure2(func(a, b types.Value) bool { return a.Text() == b.Text() }))
	operator("<@>(text, text) float8", func(*Call, []types.Value) (types.Value, error) { return types.Null, ErrNoBM25Index() }).stable()
}

// ErrNoBM25Index is the error of <@> when nothing says which index it is to score by.
func ErrNoBM25Index() error {
	return pgerr.New(pgerr.UndefinedObject, "no BM25 index found for the left side of <@>").
		WithHint("Create a bm25 index on it, or name one with to_bm25query('words', 'index'). A partial index must be named.")
}

// RegisterOperator is Register for an operator.
func RegisterOperator(f *Function) { operators.add(f) }
