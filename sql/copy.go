package sql

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func init() { onStatement((*binder).copyStatement) }

func (b *binder) copyStatement(n *pg.CopyStmt) plan.Statement {
	if n.Filename != "" || n.IsProgram {
		b.check(nowhere, pgerr.Unsupported("COPY with a file or a program on the server").
			WithHint(`Use COPY FROM STDIN, COPY TO STDOUT or psql's \copy.`))
	}
	statement := &plan.Copy{In: n.IsFrom, Table: n.Relation.GetRelname()}
	for _, node := range n.Options {
		statement.Options = append(statement.Options, copyOption(node.GetDefElem()))
	}
	if n.IsFrom {
		statement.Query, statement.Columns = b.copyIn(n)
		return statement
	}
	if n.Query == nil {
		statement.Query = b.finish("SELECT", b.copyOut(n), false)
	} else {
		statement.Query = b.query(n.Query)
		if statement.Query.Output == nil {
			b.fail(nowhere, pgerr.FeatureNotSupported, "COPY query must have a RETURNING clause")
		}
	}
	statement.Columns = statement.Query.Columns
	return statement
}

func copyOption(n *pg.DefElem) plan.CopyOption {
	option := plan.CopyOption{Name: strings.ToLower(n.Defname), Value: wordOf(n.Arg)}
	if n.Arg.GetAStar() != nil {
		option.Columns = []string{"*"}
	} else if list := n.Arg.GetList(); list != nil {
		option.Columns = names(list.Items)
	}
	return option
}

// copiedColumns leaves out generated columns, which may not be named either.
func (w *writer) copiedColumns(nodes []*pg.Node) []int {
	return slices.DeleteFunc(w.listedColumns(nodes), func(position int) bool {
		c := &w.table.Columns[position]
		if c.Generated && len(nodes) > 0 {
			w.check(nowhere, pgerr.New(pgerr.InvalidColumnReference, `column "%s" is a generated column`, c.Name).
				WithDetail("Generated columns cannot be used in COPY."))
		}
		return c.Generated
	})
}

func (s *source) columnAt(position int) column {
	return s.columns[slices.IndexFunc(s.columns, func(c column) bool { return int(c.number) == position+1 })]
}

func (b *binder) copyIn(n *pg.CopyStmt) (*plan.Query, []plan.ResultColumn) {
	defer b.enterLevel()()
	w := b.writerOf(n.Relation)
	positions, row, input := w.copiedColumns(n.Attlist), w.row(), &plan.CopyRows{}
	var given rowSet
	var described []plan.ResultColumn
	for _, position := range positions {
		c := row.columnAt(position)
		given.columns, input.Slots = append(given.columns, c), append(input.Slots, row.scan.Slots[position])
		described = append(described, plan.ResultColumn{Name: c.name, Typed: c.value.Result(), Table: c.table, Number: c.number})
	}
	values := given.values()
	for i, value := range values {
		values[i] = b.checked(value)
	}
	node := &plan.Insert{Values: w.withDefaults(positions, values)}
	w.returning(&node.Target, catalog.OnInsert, nil, nil)
	w.secureInsert(node)
	b.scope.sources = []*source{{name: row.name, columns: given.columns}}
	node.Input = plan.Filtered(input, b.where(n.WhereClause, "WHERE"))
	return b.finish("INSERT", rowSet{node: node}, false), described
}

func (b *binder) copyOut(n *pg.CopyStmt) rowSet {
	node, from := b.fromName(n.Relation)
	if from.scan == nil || from.scan.Table.Materialized != nil {
		if _, virtual := node.(*plan.VirtualScan); !virtual || len(n.Attlist) > 0 {
			b.check(nowhere, pgerr.New(pgerr.WrongObjectType, `cannot copy from %s "%s"`, copyKind(from), n.Relation.Relname).
				WithHint("Try the COPY (SELECT ...) TO variant."))
		}
		return rowSet{node, from.columns}
	}
	rows := rowSet{node: node}
	for _, position := range (&writer{binder: b, table: from.scan.Table}).copiedColumns(n.Attlist) {
		rows.columns = append(rows.columns, from.columnAt(position))
	}
	return rows
}

func copyKind(from *source) string {
	if from.scan != nil {
		return "materialized view"
	}
	if from.derived || from.schema == catalog.SystemSchemaName {
		return "view"
	}
	return "sequence"
}
