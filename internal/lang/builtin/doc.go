// Package builtin holds SQL's functions, operators, casts and aggregates, and
// PostgreSQL's rules for choosing among them.
//
// All four are one thing, a [Function]: a signature and a Go function over
// [types.Value]. Values do not know their types, so everything that depends on
// a type is decided once, when a statement is bound. [ResolveFunction] and
// [ResolveOperator] pick an overload and say what each argument must become,
// [FindCast] says how, and from then on a row costs one indirect call.
//
// Each family lives in a file of its own and declares its members at start-up,
// with signatures written as PostgreSQL's manual writes them:
//
//	function("starts_with(text, text) bool", pure2(strings.HasPrefix))
//	operator("||(text, text) text", try2(concatenate))
//
// The tables never change afterwards and are read without locks. Functions that
// need a session or the catalog are added by those layers through [Register].
//
// The json and jsonb functions share their code through one generic reader,
// and the jsonpath evaluator passes items from one accessor to the next without
// gathering them. [InvertedKeys] and [InvertedQuery] tell a GIN index what to
// store and what to look up; they stand here, beside the operators that they
// must agree with.
//
// Results, overflow checks and SQLSTATEs are PostgreSQL 15's and pgvector
// 0.8's. Text compares as bytes, as under the C collation. No function builds a
// value larger than [MaxValueBytes], and one whose result can be much larger than
// its arguments reserves the memory first. Any call can be cancelled, in one of
// the two ways that work.go describes.
package builtin
