package plpgsql

import (
	"fmt"

	"yisql/internal/base/pgerr"
)

func init() {
	statementParsers["if"] = (*parser).ifStatement
	statementParsers["case"] = (*parser).caseStatement
	statementParsers["null"] = func(p *parser) action {
		p.take()
		return &choice{}
	}
}

// choice is IF or CASE. With no branches it is the statement NULL.
type choice struct {
	branches []branch
	isCase   bool
	// subject is what follows CASE, which the conditions read from holder.
	subject *query
	holder  *declaration
}

// branch has a nil condition for ELSE.
type branch struct {
	condition *query
	body      []statement
}

func (p *parser) ifStatement() action {
	c := &choice{}
	for more := p.accept("if"); more; more = p.accept("elsif", "elseif") {
		c.branches = append(c.branches, p.branch(p.expression("then")))
	}
	p.endChoice(c, "if")
	return c
}

func (p *parser) caseStatement() action {
	p.take()
	c := &choice{isCase: true}
	if !p.ahead.is("when") {
		c.subject = p.expression("when")
		c.holder = p.declare(&declaration{name: fmt.Sprintf("__Case__Variable_%d__", len(p.routine.variables))})
	}
	for p.accept("when") {
		text := p.textUntil("then")
		if c.subject != nil {
			text = `"` + c.holder.name + `" IN (` + text + `)`
		}
		c.branches = append(c.branches, p.branch(p.expressionOf(text)))
	}
	p.endChoice(c, "case")
	return c
}

func (p *parser) branch(condition *query) branch {
	p.expect("then")
	return branch{condition, p.statements()}
}

func (p *parser) endChoice(c *choice, keyword string) {
	if p.accept("else") {
		c.branches = append(c.branches, branch{body: p.statements()})
	}
	p.expect("end")
	p.expect(keyword)
}

func (c *choice) name() string {
	if c.isCase {
		return "CASE"
	}
	return "IF"
}

func (c *choice) run(f *frame) (*jump, error) {
	if c.subject != nil {
		subject, err := f.evaluate(c.subject)
		if err != nil {
			return nil, err
		}
		v := &f.variables[c.holder.index]
		v.datum = subject
		if err := f.charge(v); err != nil {
			return nil, err
		}
	}
	for _, b := range c.branches {
		holds, err := f.holds(b.condition)
		if err != nil {
			return nil, err
		}
		if holds {
			return f.runAll(b.body)
		}
	}
	if c.isCase {
		return nil, pgerr.New(pgerr.CaseNotFound, "case not found").WithHint("CASE statement is missing ELSE part.")
	}
	return nil, nil
}
