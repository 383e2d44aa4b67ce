package sql

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// maxParameters is all that the protocol can carry.
const maxParameters = math.MaxUint16

// parameters are what $1, $2, … stand for.
type parameters struct {
	// types has nil for each type that is yet to be inferred.
	types []*types.Type
	// closed means that the text may not add to them.
	closed bool
	// lifted is set for a shape. It has nil for each parameter that stands for a
	// quoted string, and so takes its type from each of its places anew.
	lifted []*types.Type

	// In the body of a function they are its arguments.
	function  *catalog.Function
	arguments []plan.Expr

	// In PL/pgSQL they are variables. shapes describes, by index, those that are records.
	variables plan.Variables
	shapes    map[int][]field
}

func newParameters(given []*types.Type) *parameters {
	p := &parameters{types: slices.Clone(given)}
	for i, t := range p.types {
		if t == types.Unknown {
			p.types[i] = nil
		}
	}
	return p
}

// named returns the argument that a function's body calls [qualifier.]name, or nil.
func (p *parameters) named(qualifier, name string) plan.Expr {
	if p.function == nil || qualifier != "" && qualifier != p.function.Name {
		return nil
	}
	if i := slices.IndexFunc(p.function.Args, func(a catalog.Argument) bool { return a.Name == name }); i >= 0 {
		return p.arguments[i]
	}
	return nil
}

func (b *binder) paramRef(n *pg.ParamRef) plan.Expr {
	b.refuseJunk(n)
	p, i := b.params, int(n.Number)-1
	if p.variables != nil {
		if name := []string{"$" + strconv.Itoa(i+1)}; p.variables.Has(name) {
			return b.variableNamed(name, false, n.Location)
		}
	}
	if i < 0 || i >= maxParameters || p.closed && i >= len(p.types) || p.variables != nil {
		b.fail(n.Location, pgerr.UndefinedParameter, "there is no parameter $%d", n.Number)
	}
	if p.function != nil {
		return p.arguments[i]
	}
	for len(p.types) <= i {
		p.types = append(p.types, nil)
	}
	if p.types[i] == nil || i < len(p.lifted) && p.lifted[i] == nil {
		return &plan.Param{Typed: typed(types.Unknown), Index: i}
	}
	p.types[i] = b.env.Path.Catalog.Current(p.types[i])
	return b.checked(&plan.Param{Typed: typed(p.types[i]), Index: i})
}

// infer gives an untyped parameter the type that its place asks for, unless
// another place has spoken since it was bound.
func (b *binder) infer(param *plan.Param, to plan.Typed) plan.Expr {
	p, i := b.params, param.Index
	if p.types[i] == nil {
		p.types[i] = to.Type
	}
	// A parameter is read once, and without a modifier.
	if p.lifted != nil && (p.types[i] != to.Type || to.Type == types.Interval && to.Mod != types.NoMod) {
		b.fail(nowhere, pgerr.AmbiguousParameter, "a parameter cannot stand for this literal")
	}
	return &plan.Param{Typed: typed(p.types[i]), Index: i}
}

func (b *binder) parameterTypes() []*types.Type {
	if i := slices.Index(b.params.types, nil); i >= 0 {
		b.fail(nowhere, pgerr.IndeterminateDatatype, "could not determine data type of parameter $%d", i+1)
	}
	return b.params.types
}

// refuseParameter fails if node is a parameter. The parser is patched to take one
// in these places, where PostgreSQL takes only a literal: after PASSWORD, as a
// value of SET, after a type's name, and as the field of EXTRACT.
func (b *binder) refuseParameter(node *pg.Node) {
	if n := node.GetParamRef(); n != nil && b.isStrict() {
		b.fail(n.Location, pgerr.SyntaxError, `syntax error at or near "$%d"`, n.Number)
	}
}

// isStrict is false for a shape, whose parameters were literals, and for the
// body of a function that is stored already.
func (b *binder) isStrict() bool {
	return b.params.lifted == nil && (b.params.function == nil || b.params.function == b.created)
}

// refuseJunk fails for $1a, which the patched scanner reads as two tokens.
func (b *binder) refuseJunk(n *pg.ParamRef) {
	if n.Location < 0 || int(n.Location) >= len(b.source) {
		return
	}
	text := b.source[n.Location:]
	rest := strings.TrimLeft(text[1:], "0123456789")
	if rest != "" && isShapeLetter(rest[0]) {
		_, size := utf8.DecodeRuneInString(rest)
		b.fail(n.Location, pgerr.SyntaxError, `trailing junk after parameter at or near "%s"`, text[:len(text)-len(rest)+size])
	}
}
