package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

func init() {
	onStatement((*binder).defineEnum)
	onStatement((*binder).defineAlterEnum)
	onStatement((*binder).defineDomain)
	onStatement((*binder).defineAlterDomain)
	onStatement(func(b *binder, _ *pg.CompositeTypeStmt) plan.Statement {
		panic(b.failureAt(nowhere, pgerr.Unsupported("a free-standing composite type").WithHint("Every table and view has a row type.")))
	})
	onStatement(func(b *binder, _ *pg.CreateRangeStmt) plan.Statement {
		panic(b.failureAt(nowhere, pgerr.Unsupported("a range type")))
	})
}

// listedType returns the name in pg_type of a type that a statement is about.
func (b *binder) listedType(n *pg.TypeName) plan.Name {
	name := b.listedName(n.Names)
	if len(n.ArrayBounds) == 0 {
		return name
	}
	if t := b.env.Path.Type(name.Schema, name.Name); t != nil {
		name.Name = b.arrayOf(t, n.Location).Name
	} else {
		name.Name += "[]"
	}
	return name
}

func (b *binder) typeAlteration(kind plan.Kind, name []*pg.Node) plan.Alteration {
	return plan.Alteration{Noun: kind, Target: plan.Address{Kind: kind, Name: b.listedName(name)}}
}

func (b *binder) defineEnum(n *pg.CreateEnumStmt) plan.Statement {
	return &plan.CreateEnum{Name: b.listedName(n.TypeName), Labels: names(n.Vals)}
}

func (b *binder) defineAlterEnum(n *pg.AlterEnumStmt) plan.Statement {
	// A label may be empty, which the parse tree does not tell from none.
	var renames, placed bool
	scanned, err := pg.Scan(b.current.Text())
	b.check(nowhere, err)
	labels, previous := 0, pg.Token_NUL
	for _, token := range scanned.Tokens {
		switch {
		case isComment(token.Token):
			continue
		case isLiteral(token.Token):
			labels++
		case token.Token == pg.Token_VALUE_P && previous == pg.Token_RENAME:
			renames = true
		case token.Token == pg.Token_BEFORE || token.Token == pg.Token_AFTER:
			placed = labels > 0
		}
		previous = token.Token
	}
	alteration := b.typeAlteration(plan.TypeKind, n.TypeName)
	if renames {
		return &plan.RenameLabel{Alteration: alteration, From: n.OldVal, To: n.NewVal}
	}
	d := &plan.AddLabel{Alteration: alteration, Label: n.NewVal, After: n.NewValIsAfter, IfNotExists: n.SkipIfNewValExists}
	if placed {
		d.Neighbor = &n.NewValNeighbor
	}
	return d
}

func (b *binder) defineDomain(n *pg.CreateDomainStmt) plan.Statement {
	d := &plan.CreateDomain{Name: b.listedName(n.Domainname)}
	d.Base = b.definedType(&pg.ColumnDef{Colname: "VALUE", TypeName: n.TypeName, CollClause: n.CollClause})
	nullable := false
	for _, node := range n.Constraints {
		switch c := node.GetConstraint(); c.Contype {
		case pg.ConstrType_CONSTR_NULL:
			nullable = true
		case pg.ConstrType_CONSTR_NOTNULL:
			d.NotNull = true
		case pg.ConstrType_CONSTR_DEFAULT:
			if d.Default != "" {
				b.fail(nowhere, pgerr.SyntaxError, "multiple default expressions")
			}
			d.Default = b.spell(c.RawExpr)
		default:
			d.Checks = append(d.Checks, b.domainConstraint(c))
		}
	}
	if nullable && d.NotNull {
		b.fail(nowhere, pgerr.SyntaxError, "conflicting NULL/NOT NULL constraints")
	}
	return d
}

var tableOnlyConstraints = map[pg.ConstrType]string{
	pg.ConstrType_CONSTR_UNIQUE: "unique", pg.ConstrType_CONSTR_PRIMARY: "primary key",
	pg.ConstrType_CONSTR_EXCLUSION: "exclusion", pg.ConstrType_CONSTR_FOREIGN: "foreign key",
}

func (b *binder) domainConstraint(n *pg.Constraint) plan.ConstraintSpec {
	switch noun := tableOnlyConstraints[n.Contype]; {
	case noun != "":
		b.fail(nowhere, pgerr.SyntaxError, "%s constraints not possible for domains", noun)
	case n.Contype != pg.ConstrType_CONSTR_CHECK:
		b.unsupported(n.Location, "this kind of constraint on a domain")
	case n.IsNoInherit:
		b.fail(nowhere, pgerr.InvalidObjectDefinition, "check constraints for domains cannot be marked NO INHERIT")
	}
	return b.defineConstraint(n, nil)
}

func (b *binder) defineAlterDomain(n *pg.AlterDomainStmt) plan.Statement {
	d := &plan.AlterDomain{Alteration: b.typeAlteration(plan.DomainKind, n.TypeName)}
	switch member := (plan.Member{Name: n.Name}); n.Subtype {
	case "T":
		d.Change = plan.SetDefault{Default: b.spell(n.Def)}
	case "N", "O":
		d.Change = plan.SetNotNull{NotNull: n.Subtype == "O"}
	case "C":
		d.Change = plan.AddConstraint{Constraint: b.domainConstraint(n.Def.GetConstraint())}
	case "X":
		d.Change = plan.DropMember{Member: member, IfExists: n.MissingOk}
	default:
		d.Change = plan.ValidateConstraint{Member: member}
	}
	return d
}
