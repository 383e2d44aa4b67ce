package textsearch

import (
	"strings"

	"yisql/internal/base/pgerr"
)

// Syntax is a way to write a query.
type Syntax uint8

const (
	// Operators is that of the type tsquery and of to_tsquery: fat & (rat | cat:*).
	Operators Syntax = iota
	// AllWords asks for every word of a text, as plainto_tsquery does.
	AllWords
	// WholePhrase asks for them in their order, as phraseto_tsquery does.
	WholePhrase
	// WebSearch has "quotes", or, and -. No text is a syntax error.
	WebSearch
)

// ParseQuery reads a query, and reduces its words to lexemes unless c is nil.
// Only Operators can do without a configuration.
func ParseQuery(c *Config, syntax Syntax, text string, spend Spend) (Query, error) {
	p := queryParser{lexer: lexer{text: source(text), typeName: "tsquery"}, config: c, spend: spend}
	var whole clause
	switch syntax {
	case Operators:
		whole = p.operators()
	case AllWords:
		whole = p.words(text, And, Node{})
	case WholePhrase:
		whole = p.words(text, Phrase, Node{})
	case WebSearch:
		whole = p.webSearch()
	}
	if p.err != nil {
		return "", p.err
	}
	return whole.node.Query()
}

type queryParser struct {
	lexer
	config  *Config
	scanner Scanner
	spend   Spend
	// nodes and bytes count what has been made, so that a query too large fails early.
	nodes, bytes int
	// err is the first error. It moves the parser to the end of the text.
	err error
}

// clause is a part of a query, less its stop words. Those that were dropped from its
// ends still take places in a phrase. With no node, before and after are its width.
type clause struct {
	node          *Node
	before, after int
}

func (p *queryParser) check(err error) {
	if err != nil && p.err == nil {
		p.err, p.next = err, len(p.text)
	}
}

func (p *queryParser) made(n *Node) *Node {
	p.nodes++
	p.bytes += len(n.Lexeme)
	p.check(n.checkSize())
	if p.nodes > maxNodes || p.bytes > maxOperandBytes {
		p.check(errTooLarge())
	}
	return n
}

func (p *queryParser) negate(c clause) clause {
	if c.node != nil {
		c.node = p.made(join(Not, 0, nil, c.node))
	}
	return c
}

func (p *queryParser) combine(operator Operator, distance int, left, right clause) clause {
	if operator != Phrase {
		switch {
		case left.node != nil && right.node != nil:
			return clause{node: p.made(join(operator, 0, left.node, right.node))}
		case left.node != nil, right.node == nil && left.before > right.before:
			return left
		}
		return right
	}
	gap := min(left.after+distance+right.before, maxDistance)
	switch {
	case left.node == nil && right.node == nil:
		return clause{nil, gap, gap}
	case left.node == nil:
		return clause{right.node, gap, right.after}
	case right.node == nil:
		return clause{left.node, left.before, gap}
	}
	return clause{p.made(join(Phrase, gap, left.node, right.node)), left.before, right.after}
}

// words joins the lexemes of a text by an operator. Each is marked as model is.
func (p *queryParser) words(text string, operator Operator, model Node) (all clause) {
	p.scanner.Reset(p.config, text)
	for last := 0; p.err == nil && p.scanner.Next(); last = p.scanner.Position() {
		operand := model
		operand.Lexeme = string(p.scanner.Lexeme())
		next := clause{node: p.made(&operand)}
		if all.node != nil {
			next = p.combine(operator, p.scanner.Position()-last, all, next)
		}
		all = next
	}
	p.check(p.spend(32 + 8*len(text)))
	return all
}

func (p *queryParser) operators() clause {
	p.skipSpace()
	if p.atEnd() {
		return clause{}
	}
	whole := p.expression(precedence[Or], 0)
	if !p.atEnd() {
		p.check(p.syntaxError())
	}
	return whole
}

// expression reads operands for as long as operators of at least a precedence join them.
func (p *queryParser) expression(least, depth int) clause {
	left := p.operand(depth)
	for {
		p.skipSpace()
		operator := Operand
		switch p.peek() {
		case '|':
			operator = Or
		case '&':
			operator = And
		case '<':
			operator = Phrase
		}
		if operator == Operand || precedence[operator] < least {
			return left
		}
		p.next++
		distance := 0
		if operator == Phrase {
			distance = p.distance()
		}
		left = p.combine(operator, distance, left, p.expression(precedence[operator]+1, depth))
	}
}

// distance reads the rest of <-> or <N>.
func (p *queryParser) distance() int {
	distance := 1
	switch {
	case p.text.is(p.next, digit):
		distance = p.number(maxDistance + 1)
	case !p.accept('-'):
		p.check(p.syntaxError())
	}
	if distance > maxDistance {
		p.check(errDistance())
	}
	if !p.accept('>') || p.atEnd() {
		p.check(p.syntaxError())
	}
	return distance
}

func (p *queryParser) operand(depth int) clause {
	p.skipSpace()
	switch {
	case p.err != nil:
	case depth > maxDepth:
		p.check(errTooDeep())
	case p.atEnd():
		p.check(p.fail("no operand in tsquery"))
	case p.peek() == ':':
		p.check(p.syntaxError())
	case p.accept('!'):
		return p.negate(p.operand(depth + 1))
	case p.accept('('):
		inner := p.expression(precedence[Or], depth+1)
		if !p.accept(')') && p.err == nil {
			p.check(p.syntaxError())
		}
		return inner
	default:
		return p.markedWord()
	}
	return clause{}
}

// markedWord reads a word, and the weights and the star that may follow it.
func (p *queryParser) markedWord() clause {
	word, err := p.word(operatorBytes)
	p.check(err)
	var operand Node
	for marks := p.accept(':'); marks; p.next++ {
		if w, ok := ParseWeight(p.peek()); ok {
			operand.weights = operand.weights.With(w)
		} else if p.peek() == '*' {
			operand.Prefix = true
		} else {
			break
		}
	}
	if p.config != nil {
		return p.words(word, Phrase, operand)
	}
	if len(word) > MaxLexeme {
		p.check(pgerr.New(pgerr.ProgramLimitExceeded, "word is too long in tsquery: \"%s\"", p.text))
	}
	operand.Lexeme = word
	return clause{node: p.made(&operand)}
}

func (p *queryParser) webSearch() (alternatives clause) {
	for !p.atEnd() {
		var terms clause
		for more := true; more; more = !p.atEnd() && !p.acceptOr() {
			terms = p.combine(And, 0, terms, p.webTerm())
			p.skipOperators()
		}
		alternatives = p.combine(Or, 0, alternatives, terms)
	}
	return alternatives
}

// skipOperators passes over those of the other syntax, which mean nothing here.
func (p *queryParser) skipOperators() {
	for p.skipSpace(); strings.IndexByte(operatorBytes, p.peek()) >= 0; p.skipSpace() {
		p.next++
	}
}

// webTerm reads a word or a quotation, with the minus signs before it.
func (p *queryParser) webTerm() clause {
	negations := 0
	for p.skipOperators(); p.accept('-'); p.skipOperators() {
		negations++
	}
	var text string
	if p.accept('"') {
		text, _, _ = strings.Cut(string(p.text[p.next:]), `"`)
		p.next += len(text)
		p.accept('"')
	} else if start := p.next; !p.atEnd() {
		p.next++
		for !p.atEnd() && strings.IndexByte(`":`+operatorBytes, p.peek()) < 0 && !p.text.is(p.next, space) {
			p.next++
		}
		text = string(p.text[start:p.next])
	}
	term := p.words(text, Phrase, Node{})
	for ; negations > 0 && p.err == nil; negations-- {
		term = p.negate(term)
	}
	return term
}

// acceptOr takes the word "or", unless nothing follows it.
func (p *queryParser) acceptOr() bool {
	s, after := p.text, p.next+len("or")
	if after >= len(s) || !strings.EqualFold(string(s[p.next:after]), "or") {
		return false
	}
	class, width := s.class(after)
	if s[after] == '-' || s[after] == '_' || class&alphanumeric != 0 || s.skip(after+width, space) == len(s) {
		return false
	}
	p.next = after
	return true
}
