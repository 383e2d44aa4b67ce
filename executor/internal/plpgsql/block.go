package plpgsql

import (
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

type block struct {
	scope *scope
	// body begins with the initialization of its variables, of which there are declared.
	body     []statement
	declared int

	handlers []handler
	// state and message are SQLSTATE and SQLERRM.
	state, message *declaration
}

// handler is one WHEN of an EXCEPTION clause.
type handler struct {
	codes  []pgerr.Code
	others bool
	body   []statement
}

// initializing is the statement that a declaration stands for.
type initializing struct{ variable *declaration }

func (initializing) name() string { return "declaration" }

func (i initializing) run(f *frame) (*jump, error) { return nil, f.initialize(i.variable) }

func (p *parser) block(label string) action {
	b := &block{scope: p.enter(label, false)}
	if p.ahead.is("declare") {
		for _, d := range p.declarations() {
			b.body = append(b.body, statement{d.line, initializing{d}})
		}
	}
	b.declared = len(b.body)
	p.expect("begin")
	b.body = append(b.body, p.statements()...)
	if p.accept("exception") {
		p.enter("", false)
		b.state = p.declare(scalar("sqlstate", types.Text))
		b.message = p.declare(scalar("sqlerrm", types.Text))
		b.state.constant, b.message.constant = true, true
		for b.handlers == nil || p.ahead.is("when") {
			b.handlers = append(b.handlers, p.handler())
		}
		p.leave()
	}
	p.expect("end")
	p.endLabel(label)
	p.leave()
	return b
}

func (p *parser) handler() (h handler) {
	p.expect("when")
	for more := true; more; more = p.accept("or") {
		if p.accept("others") {
			h.others = true
		} else {
			_, codes := p.condition()
			h.codes = append(h.codes, codes...)
		}
	}
	p.expect("then")
	h.body = p.statements()
	return h
}

// condition reads the name of one, or SQLSTATE and a code.
func (p *parser) condition() (name string, codes []pgerr.Code) {
	if p.accept("sqlstate") {
		name = p.literal()
		if !isSQLState(name) {
			p.fail(pgerr.SyntaxError, `invalid SQLSTATE code at or near "'%s'"`, name)
		}
		return name, []pgerr.Code{pgerr.Code(name)}
	}
	name = p.name()
	codes, err := codesOf(name)
	p.check(err)
	return name, codes
}

func (h handler) catches(code pgerr.Code) bool {
	if h.others && code != pgerr.QueryCanceled && code != pgerr.AssertFailure {
		return true
	}
	return slices.ContainsFunc(h.codes, func(c pgerr.Code) bool {
		return c == code || strings.HasSuffix(string(c), "000") && c[:2] == code[:2]
	})
}

func (*block) name() string { return "statement block" }

func (b *block) run(f *frame) (out *jump, err error) {
	if b.handlers == nil {
		out, err = f.runAll(b.body)
	} else if _, err = f.runAll(b.body[:b.declared]); err == nil {
		out, err = b.runGuarded(f)
	}
	if out != nil && out.scope == b.scope {
		out = nil
	}
	return out, err
}

func (b *block) runGuarded(f *frame) (*jump, error) {
	self := f.current
	out, chosen, err := b.attempt(f)
	if chosen == nil {
		return out, err
	}
	outer := f.caught
	defer func() { f.caught = outer }()
	f.caught = f.locate(err)
	f.current = self
	f.setText(b.state, string(f.caught.Code))
	f.setText(b.message, f.caught.Message)
	return f.runAll(chosen.body)
}

// attempt runs the body under a savepoint. If a handler catches its error, it undoes
// the body's work, and returns both.
func (b *block) attempt(f *frame) (*jump, *handler, error) {
	level := f.runner.Txn.Savepoint()
	f.guarded++
	defer func() {
		f.guarded--
		f.runner.Txn.Release(level)
	}()
	out, err := f.runAll(b.body[b.declared:])
	// A statement that was cancelled stays so: a handler could do nothing but fail again.
	if err == nil || f.ctx.Err() != nil {
		return out, nil, err
	}
	code := pgerr.From(err).Code
	i := slices.IndexFunc(b.handlers, func(h handler) bool { return h.catches(code) })
	if i < 0 {
		return nil, nil, err
	}
	if err := f.runner.Txn.RollbackTo(level); err != nil {
		return nil, nil, err
	}
	return nil, &b.handlers[i], err
}

// setText sets one of the variables that the language itself declares.
func (f *frame) setText(d *declaration, text string) { f.set(d, types.Text, types.TextValue(text)) }

func (f *frame) set(d *declaration, t *types.Type, value types.Value) {
	f.variables[d.index].datum = datum{typed(t), value}
}
