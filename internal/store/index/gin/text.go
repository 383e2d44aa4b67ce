package gin

import (
	"slices"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/textsearch"
	"yisql/internal/lang/trigram"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
)

const (
	trigramOps = "gin_trgm_ops"
	// maxLexemeTerm cuts a lexeme short. Longer ones may then share a term.
	maxLexemeTerm = 128
	// maxNesting bounds a need. What lies deeper in a query is left to the filter.
	maxNesting = 16
	// maxTrigramQuery is the length in bytes above which a query is left to the filter.
	maxTrigramQuery = 1 << 20
)

func hasTrigrams(def *catalog.Index) bool { return def.Keys[0].OpClass == trigramOps }

func hasLexemes(def *catalog.Index) bool { return def.Keys[0].Type.OID == types.TSVector.OID }

// appendLexeme appends a term. A lexeme has no zero byte, so one ends it.
func appendLexeme(dst []byte, lexeme string) []byte {
	return append(append(dst, lexemeTerm(lexeme)...), 0)
}

func lexemeTerm(lexeme string) string { return lexeme[:min(len(lexeme), maxLexemeTerm)] }

func addLexemes(list *index.EntryList, def *catalog.Index, v textsearch.Vector) {
	for i := range v.Len() {
		if i == 0 || lexemeTerm(v.Lexeme(i)) != lexemeTerm(v.Lexeme(i-1)) {
			start := len(list.Keys)
			list.Keys = appendLexeme(list.Keys, v.Lexeme(i))
			list.Add(def, start, false)
		}
	}
}

func addTrigrams(list *index.EntryList, def *catalog.Index, text string) {
	var buffer [256]trigram.Trigram
	for _, t := range trigram.Set(buffer[:], text) {
		start, term := len(list.Keys), t.Bytes()
		list.Keys = append(list.Keys, term[:]...)
		list.Add(def, start, false)
	}
}

// queryNeed returns what a row needs to match a query. It is nil if any row may.
func queryNeed(q textsearch.Query) *need {
	if q.IsEmpty() {
		return &need{least: 1}
	}
	return nodeNeed(q.Tree().Indexable(), 0)
}

func nodeNeed(n *textsearch.Node, depth int) *need {
	switch {
	case n == nil || depth > maxNesting:
		return nil
	case n.Operator == textsearch.Operand && n.Prefix:
		return &need{key: []byte(lexemeTerm(n.Lexeme)), prefix: true}
	case n.Operator == textsearch.Operand:
		return &need{key: appendLexeme(nil, n.Lexeme)}
	}
	isOr := n.Operator == textsearch.Or
	var parts []*need
	for pending := []*textsearch.Node{n}; len(pending) > 0; {
		next := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if next.Operator != textsearch.Operand && (next.Operator == textsearch.Or) == isOr {
			pending = append(pending, next.Right, next.Left)
		} else {
			parts = append(parts, nodeNeed(next, depth+1))
		}
	}
	if isOr {
		if slices.Contains(parts, nil) {
			return nil
		}
		return &need{parts: parts, least: 1}
	}
	parts = slices.DeleteFunc(parts, func(part *need) bool { return part == nil })
	return someOf(parts, len(parts))
}

func trigramNeed(c index.Condition) *need {
	if len(c.Query.Text()) > maxTrigramQuery {
		return nil
	}
	trigrams, least := builtin.TrigramQuery(c.Env, c.Operator, c.Query.Text())
	parts := make([]*need, len(trigrams))
	for i, t := range trigrams {
		term := t.Bytes()
		parts[i] = &need{key: term[:]}
	}
	// Those that begin a word are the commonest, and come first in a set.
	slices.Reverse(parts)
	return someOf(parts, least)
}
