package plpgsql

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func init() {
	for _, word := range []string{"open", "fetch", "move", "close"} {
		statementParsers[word] = func(p *parser) action {
			p.check(pgerr.Unsupported("opening a cursor in PL/pgSQL by hand").WithHint("Read its rows with a FOR loop."))
			return nil
		}
	}
}

// cursor is a query that has been given a name, for FOR loops to run.
type cursor struct {
	params []*declaration
	query  *query
}

// cursorDeclaration reads what follows the name.
func (p *parser) cursorDeclaration(d *declaration) *declaration {
	p.accept("no")
	p.accept("scroll")
	p.expect("cursor")
	d.cursor, d.typeName, d.isScalar = &cursor{}, typeName{oid: types.Text.OID}, true
	p.enter(d.name, false)
	if p.accept("(") {
		for more := true; more; more = p.accept(",") {
			param := &declaration{name: p.name()}
			param.typeName = p.typeName(")", ",")
			d.cursor.params = append(d.cursor.params, p.declare(param))
		}
		p.expect(")")
	}
	p.expect("for", "is")
	d.cursor.query = p.queryOf(p.textUntil(";"))
	p.leave()
	return p.declare(d)
}

// cursorAhead returns the cursor that the next token names, or nil.
func (p *parser) cursorAhead() *cursor {
	if d, _ := p.visible().find([]string{p.ahead.text}); d != nil && p.ahead.isName() {
		return d.cursor
	}
	return nil
}

// cursorLoop is FOR over a cursor. It declares its record.
type cursorLoop struct {
	queryLoop
	cursor *cursor
	args   []*query
}

func (p *parser) cursorLoop(label, record string, c *cursor) action {
	name := p.take().text
	l := &cursorLoop{cursor: c, args: make([]*query, len(c.params))}
	if p.accept("(") {
		for i, more := 0, true; more; i, more = i+1, p.accept(",") {
			position := i
			if p.afterNext().is(":=") {
				param := p.name()
				p.take()
				position = slices.IndexFunc(c.params, func(d *declaration) bool { return d.name == param })
			}
			if position < 0 || position >= len(l.args) || l.args[position] != nil {
				p.fail(pgerr.SyntaxError, `the arguments do not fit the parameters of cursor "%s"`, name)
			}
			l.args[position] = p.expression(")", ",")
		}
		p.expect(")")
	}
	if slices.Contains(l.args, nil) {
		p.fail(pgerr.SyntaxError, `not enough arguments for cursor "%s"`, name)
	}
	scope := p.enter(label, true)
	l.static, l.targets = c.query, []target{{variable: p.declare(&declaration{name: record})}}
	l.loopBody = p.loopBody(scope)
	return l
}

func (*cursorLoop) name() string { return "FOR over cursor" }

func (l *cursorLoop) run(f *frame) (*jump, error) {
	for i, param := range l.cursor.params {
		arg, err := f.evaluate(l.args[i])
		if err != nil {
			return nil, err
		}
		if err := f.reset(param); err != nil {
			return nil, err
		}
		if err := f.assign(target{variable: param}, arg); err != nil {
			return nil, err
		}
	}
	if err := f.reset(l.targets[0].variable); err != nil {
		return nil, err
	}
	return l.queryLoop.run(f)
}
