package plpgsql

import (
	"strings"

	"yisql/internal/base/pgerr"
)

// scope has the names that a block, a loop or the routine itself declares.
type scope struct {
	parent *scope
	label  string
	isLoop bool
	names  map[string]entry
}

// entry is a name for a variable. Order counts the names of the routine that came before.
type entry struct {
	*declaration
	order int
}

// visibility is the names that can be seen from one place in the body.
type visibility struct {
	scope *scope
	// count is how many names had been declared.
	count int
}

func (v visibility) in(s *scope, name string) *declaration {
	if e, ok := s.names[name]; ok && e.order < v.count {
		return e.declaration
	}
	return nil
}

// find resolves the start of a dotted name, which is a variable with or without its
// block's label. It returns the parts that are left, or a nil declaration.
func (v visibility) find(name []string) (*declaration, []string) {
	for s := v.scope; s != nil; s = s.parent {
		if d := v.in(s, name[0]); d != nil && (len(name) == 1 || !d.isScalar) {
			return d, name[1:]
		}
		if len(name) > 1 && s.label == name[0] {
			if d := v.in(s, name[1]); d != nil {
				return d, name[2:]
			}
		}
	}
	return nil, nil
}

func (p *parser) visible() visibility { return visibility{p.scope, p.routine.names} }

// enter opens a scope, which lasts until leave.
func (p *parser) enter(label string, isLoop bool) *scope {
	p.scope = &scope{parent: p.scope, label: label, isLoop: isLoop}
	return p.scope
}

func (p *parser) leave() { p.scope = p.scope.parent }

// declare adds a variable to the routine, and to the innermost scope unless it has no name.
func (p *parser) declare(d *declaration) *declaration {
	d.index = len(p.routine.variables)
	p.routine.variables = append(p.routine.variables, d)
	p.alias(d.name, d)
	return d
}

func (p *parser) alias(name string, d *declaration) {
	if name == "" {
		return
	}
	if p.scope.names == nil {
		p.scope.names = map[string]entry{}
	}
	p.scope.names[name] = entry{d, p.routine.names}
	p.routine.names++
}

func errUnknownVariable(name ...string) error {
	return pgerr.New(pgerr.SyntaxError, `"%s" is not a known variable`, strings.Join(name, "."))
}
