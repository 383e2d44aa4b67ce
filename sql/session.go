package sql

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func init() {
	onStatement((*binder).transaction)
	onStatement((*binder).setStatement)
	onStatement((*binder).setConstraints)
	onStatement(func(_ *binder, n *pg.VariableShowStmt) plan.Statement {
		return &plan.Show{Name: strings.ToLower(n.Name)}
	})
	onStatement(func(_ *binder, n *pg.DiscardStmt) plan.Statement {
		return &plan.Discard{What: strings.TrimPrefix(n.Target.String(), "DISCARD_")}
	})
	onStatement(func(*binder, *pg.UnlistenStmt) plan.Statement { return &plan.Unlisten{} })
}

var transactionVerbs = map[pg.TransactionStmtKind]plan.TransactionVerb{
	pg.TransactionStmtKind_TRANS_STMT_BEGIN:       plan.Begin,
	pg.TransactionStmtKind_TRANS_STMT_START:       plan.StartTransaction,
	pg.TransactionStmtKind_TRANS_STMT_COMMIT:      plan.Commit,
	pg.TransactionStmtKind_TRANS_STMT_ROLLBACK:    plan.Rollback,
	pg.TransactionStmtKind_TRANS_STMT_SAVEPOINT:   plan.Savepoint,
	pg.TransactionStmtKind_TRANS_STMT_RELEASE:     plan.Release,
	pg.TransactionStmtKind_TRANS_STMT_ROLLBACK_TO: plan.RollbackTo,
}

func (b *binder) transaction(n *pg.TransactionStmt) plan.Statement {
	verb, ok := transactionVerbs[n.Kind]
	if !ok {
		b.unsupported(nowhere, "two-phase commit")
	}
	return &plan.Transaction{Verb: verb, Name: n.SavepointName, Chain: n.Chain, Modes: transactionModes(n.Options)}
}

func transactionModes(options []*pg.Node) (modes []plan.Set) {
	for _, node := range options {
		option := node.GetDefElem()
		value := wordOf(option.Arg)
		if flag, ok := map[string]string{"0": "off", "1": "on"}[value]; ok {
			value = flag
		}
		modes = append(modes, plan.Set{Name: option.Defname, Value: value, Tag: "SET"})
	}
	return modes
}

func (b *binder) setStatement(n *pg.VariableSetStmt) plan.Statement {
	set := &plan.Set{Name: strings.ToLower(n.Name), Local: n.IsLocal, Tag: "SET"}
	switch n.Kind {
	case pg.VariableSetKind_VAR_SET_VALUE:
		set.Value = b.settingValue(set.Name, n.Args)
	case pg.VariableSetKind_VAR_SET_DEFAULT:
		set.Reset = true
	case pg.VariableSetKind_VAR_RESET, pg.VariableSetKind_VAR_RESET_ALL:
		set.Reset, set.Tag = true, "RESET"
	case pg.VariableSetKind_VAR_SET_MULTI:
		if n.Name == "TRANSACTION SNAPSHOT" {
			b.refuseIf(n.IsLocal, "SET LOCAL TRANSACTION SNAPSHOT")
			return &plan.Transaction{Verb: plan.SetSnapshot, Name: b.settingValue(n.Name, n.Args)}
		}
		verb, ok := map[string]plan.TransactionVerb{
			"TRANSACTION": plan.SetTransaction, "SESSION CHARACTERISTICS": plan.SetSessionTransaction,
		}[n.Name]
		if !ok {
			b.unsupported(nowhere, "SET %s", n.Name)
		}
		return &plan.Transaction{Verb: verb, Modes: transactionModes(n.Args)}
	default:
		b.unsupported(nowhere, "SET FROM CURRENT")
	}
	return set
}

func (b *binder) settingValue(name string, args []*pg.Node) string {
	for _, arg := range args {
		b.refuseParameter(arg)
	}
	if len(args) > 1 && name != "search_path" && name != "datestyle" {
		b.fail(nowhere, pgerr.InvalidParameterValue, "SET %s takes only one argument", name)
	}
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = wordOf(arg)
		switch {
		case arg.GetTypeCast() != nil:
			words[i] = b.zoneInterval(arg.GetTypeCast())
		case name == "search_path" && arg.GetAConst().GetSval() != nil:
			words[i] = types.QuoteIdent(words[i])
		}
	}
	return strings.Join(words, ", ")
}

// zoneInterval spells the INTERVAL of SET TIME ZONE with its fields applied.
func (b *binder) zoneInterval(n *pg.TypeCast) string {
	mod := b.typeName(n.TypeName).Mod
	v, err := types.ParseInterval(wordOf(n.Arg), mod)
	b.check(nowhere, err)
	v, err = types.Interval.Fit(v, mod, true)
	b.check(nowhere, err)
	return "INTERVAL " + types.QuoteLiteral(string(types.Interval.AppendText(b.env.Types, nil, v)))
}

func (b *binder) setConstraints(n *pg.ConstraintsSetStmt) plan.Statement {
	statement := &plan.SetConstraints{Deferred: n.Deferred}
	for _, node := range n.Constraints {
		name := node.GetRangeVar()
		found := b.constraintsNamed(name)
		if found == nil {
			b.fail(nowhere, pgerr.UndefinedObject, `constraint "%s" does not exist`, name.Relname)
		}
		for _, c := range found {
			if n.Deferred && (c.Reference == nil || !c.Reference.Deferrable) {
				b.fail(nowhere, pgerr.WrongObjectType, `constraint "%s" is not deferrable`, c.Name)
			}
			statement.Constraints = append(statement.Constraints, c.OID)
		}
	}
	return statement
}

// constraintsNamed finds those of the first schema that has any of the name.
func (b *binder) constraintsNamed(name *pg.RangeVar) (found []catalog.Constraint) {
	path := b.env.Path
	schemas := path.Searched()
	b.checkSchema(name.Schemaname, nowhere)
	if name.Schemaname != "" {
		schemas = []catalog.OID{path.Schema(name.Schemaname)}
	}
	for i := 0; i < len(schemas) && found == nil; i++ {
		for _, object := range path.Catalog.Children(schemas[i]) {
			table, ok := object.(*catalog.Table)
			for j := 0; ok && j < len(table.Constraints); j++ {
				if table.Constraints[j].Name == name.Relname {
					found = append(found, table.Constraints[j])
				}
			}
		}
	}
	return found
}
