package sql

import (
	"slices"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// collation is that of a text expression. All collations order by bytes. They
// differ in case and classes of characters, which only the default knows beyond ASCII.
type collation struct {
	// name is "" for the default, unless COLLATE has named that.
	name string
	// explicit means that it comes from a COLLATE in the expression, not from a column.
	explicit bool
}

// derivation is the collation that the operands bound so far give their expression.
type derivation struct {
	// deriving is false between expressions, as among the clauses of a query.
	deriving  bool
	collation collation
}

// suspendDerivation keeps a subquery's expressions from passing for operands,
// until the returned function is called.
func (b *binder) suspendDerivation() (resume func()) {
	outer := b.derivation
	b.derivation = derivation{}
	return func() { b.derivation = outer }
}

var collationNames = []string{"default", "C", "POSIX", "ucs_basic"}

func (c collation) asciiOnly() bool { return c.name != "" && c.name != "default" }

// stored is the name that a column with this collation keeps.
func (c collation) stored() string {
	if c.asciiOnly() {
		return c.name
	}
	return ""
}

// collated binds an expression, and derives its collation from its operands'.
func (b *binder) collated(node *pg.Node) (plan.Expr, collation) {
	outer := b.derivation
	b.derivation = derivation{deriving: true}
	e := b.exprOfKind(node)
	b.noteExpr(node, e)
	own := b.collation
	b.derivation = outer
	switch t := typeOf(e); {
	case t != types.Unknown && !t.Collatable():
		own = collation{}
	case t == types.Name && own.name == "":
		own.name = "C"
	}
	return e, own
}

// inherit gives the expression being bound the collation of one of its operands.
func (b *binder) inherit(c collation) {
	switch old := b.collation; {
	case !b.deriving:
	case old.explicit && c.explicit && old.name != c.name:
		b.fail(nowhere, pgerr.CollationMismatch, `collation mismatch between explicit collations "%s" and "%s"`, old.name, c.name)
	case c.explicit || old.name == "":
		b.collation = c
	}
}

// ofColumn is what a column keeps of a collation.
func (c collation) ofColumn() collation { return collation{name: c.stored()} }

func (b *binder) collate(n *pg.CollateClause) plan.Expr {
	e, _ := b.collated(n.Arg)
	if t := typeOf(e); t != types.Unknown && !t.Collatable() {
		b.fail(n.Location, pgerr.DatatypeMismatch, "collations are not supported by type %s", t)
	}
	_, name := b.qualifiedName(n.Collname, n.Location)
	if !slices.Contains(collationNames, name) {
		b.fail(n.Location, pgerr.UndefinedObject, `collation "%s" for encoding "UTF8" does not exist`, name)
	}
	b.collation = collation{name, true}
	return e
}

// applyCollation makes a call follow the collation of its arguments.
func (b *binder) applyCollation(call *plan.Call) {
	underC := builtin.UnderC(call.Function)
	if underC == nil {
		return
	}
	if b.collation.explicit {
		call.Collation = b.collation.name
	}
	if b.collation.asciiOnly() {
		call.Function = underC
	}
}
