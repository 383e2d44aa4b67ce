package plpgsql

import (
	"context"
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/plan"
	"yisql/sql"
)

const (
	// maxNesting bounds the blocks, loops and branches that lie within one another.
	maxNesting = 500
	// parseWork is what parsing a piece of SQL counts for, on top of its length.
	parseWork = 4096
)

// reserved are the words that cannot name a variable without quotes.
var reserved = strings.Fields(`all begin by case declare else end execute for foreach from if in into loop
	not null or strict then to using when while`)

// parser reads one body.
type parser struct {
	lexer
	// ahead is the token that comes next.
	ahead   token
	routine *routine
	scope   *scope
	nesting int

	ctx   context.Context
	meter tasklet.Meter
}

// statementParsers has, by its first word, each statement that is not plain SQL.
var statementParsers = map[string]func(*parser) action{}

// failure carries an error up to parse.
type failure struct{ err error }

// parse reads the body of a routine whose parameters are declared in outermost.
func (p *parser) parse() (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case failure:
			err = p.routine.compiling(cause.err, p.ahead.line)
		default:
			panic(cause)
		}
	}()
	p.line = 1
	p.take()
	p.options()
	line := p.ahead.line
	p.routine.body = statement{line: line, action: p.block(p.label())}
	p.accept(";")
	if p.ahead.kind != endToken {
		p.syntaxError("syntax error")
	}
	return nil
}

var conflictRules = map[string]plan.Conflict{"error": plan.RefuseConflict, "use_variable": plan.UseVariable, "use_column": plan.UseColumn}

func (p *parser) options() {
	for p.accept("#") {
		switch {
		case p.accept("variable_conflict"):
			rule, ok := conflictRules[p.ahead.text]
			if !ok {
				p.syntaxError("syntax error")
			}
			p.take()
			p.routine.conflict = rule
		case p.ahead.is("print_strict_params"), p.ahead.is("option"):
			p.check(pgerr.Unsupported("#%s", p.ahead.text))
		default:
			p.syntaxError("syntax error")
		}
	}
}

func (p *parser) check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func (p *parser) fail(code pgerr.Code, format string, args ...any) {
	p.check(pgerr.New(code, format, args...))
}

// syntaxError points at the next token.
func (p *parser) syntaxError(complaint string) {
	if p.ahead.kind == endToken {
		p.fail(pgerr.SyntaxError, "%s at end of input", complaint)
	}
	p.fail(pgerr.SyntaxError, `%s at or near "%s"`, complaint, clipName(p.source[p.ahead.start:p.ahead.end]))
}

// take returns the next token, and moves past it.
func (p *parser) take() token {
	taken := p.ahead
	p.ahead = p.next()
	if p.ahead.kind == brokenToken {
		p.fail(pgerr.SyntaxError, "unterminated %s", p.ahead.text)
	}
	p.check(p.meter.Spend(p.ctx, 16))
	return taken
}

// afterNext returns the token that follows the next.
func (p *parser) afterNext() token {
	l := p.lexer
	return l.next()
}

// accept takes the next token if it is one of those keywords or symbols.
func (p *parser) accept(texts ...string) bool {
	found := slices.ContainsFunc(texts, p.ahead.is)
	if found {
		p.take()
	}
	return found
}

func (p *parser) expect(texts ...string) {
	if !p.accept(texts...) {
		p.syntaxError("syntax error")
	}
}

func (p *parser) name() string {
	if !p.ahead.isName() || slices.ContainsFunc(reserved, p.ahead.is) {
		p.syntaxError("syntax error")
	}
	return p.take().text
}

// dottedName reads a name with its qualifiers.
func (p *parser) dottedName() []string {
	parts := []string{p.name()}
	for p.accept(".") {
		if !p.ahead.isName() {
			p.syntaxError("syntax error")
		}
		parts = append(parts, p.take().text)
	}
	return parts
}

// afterDottedName returns the token after the name that comes next, if one does.
func (p *parser) afterDottedName() token {
	l, t := p.lexer, p.ahead
	for t.isName() {
		t = l.next()
		if !t.is(".") {
			return t
		}
		t = l.next()
	}
	return token{}
}

// literal reads a string.
func (p *parser) literal() string {
	if p.ahead.kind != stringToken {
		p.syntaxError("syntax error")
	}
	text, err := sql.ParseString(p.take().text)
	p.check(err)
	return text
}

// textUntil reads up to one of the ends that lies outside all brackets.
func (p *parser) textUntil(ends ...string) string {
	start, end := p.ahead.start, p.ahead.start
	depth, afterDot := 0, false
	for depth > 0 || afterDot || !slices.ContainsFunc(ends, p.ahead.is) {
		switch t := p.ahead; {
		case t.is("("), t.is("["):
			depth++
		case t.is(")"), t.is("]"):
			depth--
		case t.is(";") && depth > 0, t.kind == endToken && depth > 0:
			p.syntaxError("mismatched parentheses")
		case t.is(";"), t.kind == endToken:
			p.fail(pgerr.SyntaxError, `missing "%s" at end of SQL expression`, strings.ToUpper(ends[0]))
		}
		if depth < 0 {
			p.syntaxError("mismatched parentheses")
		}
		afterDot = p.ahead.is(".")
		end = p.take().end
	}
	if start == end {
		p.syntaxError("missing expression")
	}
	return p.source[start:end]
}

// expression reads one, and leaves the token that ends it.
func (p *parser) expression(ends ...string) *query { return p.expressionOf(p.textUntil(ends...)) }

func (p *parser) expressionOf(text string) *query {
	q := p.queryOf("SELECT " + text)
	if !q.source.IsSelect() {
		p.fail(pgerr.SyntaxError, `syntax error at or near "INTO"`)
	}
	q.text, q.isExpression = text, true
	return q
}

// expressions reads a list of them.
func (p *parser) expressions(ends ...string) []*query {
	ends = append(ends, ",")
	list := []*query{p.expression(ends...)}
	for p.accept(",") {
		list = append(list, p.expression(ends...))
	}
	return list
}

// queryOf parses a SQL statement, which sees the variables declared so far.
func (p *parser) queryOf(text string) *query {
	p.check(p.meter.Spend(p.ctx, parseWork+len(text)))
	sources, err := sql.Parse(text)
	p.check(err)
	if len(sources) != 1 {
		p.syntaxError("syntax error")
	}
	return &query{text: text, source: sources[0], names: p.visible()}
}

// statements reads up to a word that ends a list of them.
func (p *parser) statements() (list []statement) {
	p.nesting++
	if p.nesting > maxNesting {
		p.check(pgerr.New(pgerr.StatementTooComplex, "statements are nested too deeply").
			WithDetail("Blocks, loops and branches may lie %d deep.", maxNesting))
	}
	for p.startsAssignment() || !slices.ContainsFunc([]string{"end", "else", "elsif", "elseif", "when", "exception"}, p.ahead.is) {
		line := p.ahead.line
		list = append(list, statement{line: line, action: p.statement()})
		p.expect(";")
	}
	p.nesting--
	return list
}

// statement reads one, up to its semicolon.
func (p *parser) statement() action {
	label := p.label()
	switch {
	case p.ahead.is("declare"), p.ahead.is("begin"):
		return p.block(label)
	case p.ahead.is("loop"), p.ahead.is("while"), p.ahead.is("for"), p.ahead.is("foreach"):
		return p.loop(label)
	case label != "", !p.ahead.isName():
		p.syntaxError("syntax error")
	case p.startsAssignment():
		return p.assignment()
	}
	if parse := statementParsers[p.ahead.text]; parse != nil && p.ahead.kind == wordToken {
		return parse(p)
	}
	return p.plainSQL()
}

func (p *parser) label() string {
	if !p.accept("<<") {
		return ""
	}
	label := p.name()
	p.expect(">>")
	return label
}

// endLabel reads the label that may follow END.
func (p *parser) endLabel(label string) {
	if !p.ahead.isName() {
		return
	}
	switch end := p.name(); {
	case label == "":
		p.fail(pgerr.SyntaxError, `end label "%s" specified for unlabeled block`, end)
	case end != label:
		p.fail(pgerr.SyntaxError, `end label "%s" differs from block's label "%s"`, end, label)
	}
}
