package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
)

const (
	// maxDepth bounds the height of a parse tree. The parser's C code walks the
	// tree with no guard on its stack, and an overflow there ends the process.
	maxDepth = 4000
	// maxTokens bounds the memory that a parse tree takes.
	maxTokens = 2_000_000
)

func errTooDeep() *pgerr.Error {
	return pgerr.New(pgerr.StatementTooComplex, "statement is nested too deeply").
		WithHint("Operators, casts, joins and set operations may be chained %d deep. Lists, AND and OR may be longer.", maxDepth)
}

// bracket is an open parenthesis, square bracket or CASE. Its contents are a
// list of terms, which lie side by side in the tree.
type bracket struct {
	isCase bool
	// chained counts joins and set operations, which stack up across terms.
	chained int
	// tallest is the height of the tallest finished term.
	tallest int
	// The current term is at most as tall as its operators on its tallest bracket.
	operators, inner int
	// betweens counts the ANDs to come that do not end the term.
	betweens int
}

func (b *bracket) endTerm() {
	b.tallest = max(b.tallest, b.operators+b.inner)
	b.operators, b.inner, b.betweens = 0, 0, 0
}

func (b *bracket) height() int { return b.chained + max(b.tallest, b.operators+b.inner) }

// depthGauge overestimates the height of a parse tree from its tokens.
type depthGauge []bracket

// checkDepth refuses text whose parse tree could be too tall or too large.
func checkDepth(text string) error {
	if len(text) <= maxDepth {
		return nil
	}
	if CountTokens(text) > maxTokens {
		return pgerr.New(pgerr.StatementTooComplex, "statement has more than %d tokens", maxTokens).
			WithHint("Send the rows in several statements, or with COPY.")
	}
	scanned, err := pg.Scan(text)
	if err != nil {
		return parseError(err)
	}
	gauge, previous := depthGauge{{}}, pg.Token_NUL
	for _, token := range scanned.Tokens {
		if isComment(token.Token) {
			continue
		}
		// After a dot any keyword is a plain name.
		if previous != pg.Token_ASCII_46 || token.KeywordKind == pg.KeywordKind_NO_KEYWORD {
			gauge.add(token.Token)
		}
		previous = token.Token
		if len(gauge) > maxDepth || gauge.top().height() > maxDepth {
			return errTooDeep()
		}
	}
	for len(gauge) > 1 {
		gauge.close()
	}
	if gauge.top().height() > maxDepth {
		return errTooDeep()
	}
	return nil
}

func (g depthGauge) top() *bracket { return &g[len(g)-1] }

func (g *depthGauge) add(token pg.Token) {
	top := g.top()
	switch token {
	case pg.Token_ASCII_40, pg.Token_ASCII_91, pg.Token_CASE:
		*g = append(*g, bracket{isCase: token == pg.Token_CASE})
	case pg.Token_ASCII_41, pg.Token_ASCII_93:
		for g.top().isCase {
			g.close()
		}
		g.close()
	case pg.Token_END_P:
		if top.isCase {
			g.close()
		}
	case pg.Token_ASCII_59:
		*top = bracket{isCase: top.isCase}
	case pg.Token_UNION, pg.Token_INTERSECT, pg.Token_EXCEPT, pg.Token_JOIN:
		top.chained++
		top.endTerm()
	case pg.Token_BETWEEN:
		top.betweens++
		top.operators++
	case pg.Token_AND:
		top.betweens--
		if top.betweens < 0 {
			top.endTerm()
		}
	case pg.Token_ASCII_44, pg.Token_OR, pg.Token_WHEN:
		top.endTerm()
	case pg.Token_IDENT, pg.Token_PARAM, pg.Token_ASCII_46:
	default:
		if !isLiteral(token) {
			top.operators++
		}
	}
}

func (g *depthGauge) close() {
	if len(*g) == 1 {
		return
	}
	closed := *g.top()
	*g = (*g)[:len(*g)-1]
	top := g.top()
	top.inner = max(top.inner, closed.height()+1)
	if closed.isCase {
		// CASE and END may have been mere column labels.
		top.chained += closed.chained
	}
}

func isComment(token pg.Token) bool {
	return token == pg.Token_SQL_COMMENT || token == pg.Token_C_COMMENT
}

func isLiteral(token pg.Token) bool {
	switch token {
	case pg.Token_ICONST, pg.Token_FCONST, pg.Token_SCONST, pg.Token_USCONST, pg.Token_BCONST, pg.Token_XCONST:
		return true
	}
	return false
}
