package sql

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func (b *binder) columnRef(n *pg.ColumnRef) plan.Expr {
	c := b.column(n)
	b.inherit(c.collation)
	return c.value
}

// column resolves a name to a column, a whole row or a function's argument.
func (b *binder) column(n *pg.ColumnRef) column {
	parts := names(n.Fields)
	qualifier, name := parts[:len(parts)-1], parts[len(parts)-1]
	if value := b.variable(n); value != nil {
		return column{name: name, value: value}
	}
	if isStar(n) {
		if record := b.rowArgument(qualifier, n.Location); record.Expr != nil {
			return column{name: qualifier[len(qualifier)-1], value: record.Expr}
		}
		s, from := b.requireSource(qualifier, n.Location)
		return b.wholeRow(s, from, n.Location)
	}
	if len(qualifier) == 0 {
		return b.bareColumn(n, name)
	}
	if _, from := b.findSource(qualifier, n.Location); from == nil && len(qualifier) == 1 {
		if value := b.params.named(qualifier[0], name); value != nil {
			return column{name: name, value: value}
		}
	}
	if record := b.rowArgument(qualifier, n.Location); record.Expr != nil {
		return column{name: name, value: b.selectField(record, name)}
	}
	s, from := b.requireSource(qualifier, n.Location)
	c, found := b.columnOf([]*source{from}, name, true, n.Location)
	if found == nil {
		b.fail(n.Location, pgerr.UndefinedColumn, "column %s.%s does not exist", from.name, name)
	}
	b.noteColumn(n, s, from, c)
	return b.refer(s, from, c, n.Location)
}

func isStar(n *pg.ColumnRef) bool { return n != nil && n.Fields[len(n.Fields)-1].GetAStar() != nil }

func (b *binder) bareColumn(n *pg.ColumnRef, name string) column {
	location := n.Location
	for s := b.scope; s != nil; s = s.parent {
		if c, from := b.columnOf(s.sources, name, false, location); from != nil {
			b.noteColumn(n, s, from, c)
			return b.refer(s, from, c, location)
		}
	}
	if s, from := b.findSource([]string{name}, location); from != nil {
		return b.wholeRow(s, from, location)
	}
	if value := b.params.named("", name); value != nil {
		return column{name: name, value: value}
	}
	if slices.Contains([]string{"xmin", "xmax", "cmin", "cmax"}, name) {
		b.unsupported(location, "system column %s", name)
	}
	panic(b.errorAt(location, pgerr.UndefinedColumn, `column "%s" does not exist`, name))
}

// columnOf finds the only column of that name among sources.
func (b *binder) columnOf(sources []*source, name string, qualified bool, location int32) (found column, from *source) {
	for _, s := range sources {
		if s.qualifiedOnly && !qualified {
			continue
		}
		for _, list := range [][]column{s.columns, s.system} {
			for _, c := range list {
				if c.name != name {
					continue
				}
				if from != nil {
					b.fail(location, pgerr.AmbiguousColumn, `column reference "%s" is ambiguous`, name)
				}
				found, from = c, s
			}
			if from == s {
				break
			}
		}
	}
	return found, from
}

// refer records a use of a column.
func (b *binder) refer(s *scope, from *source, c column, location int32) column {
	c.location = location
	if c.stored {
		b.use(c.table, int(c.number)-1)
	}
	if c.field.Object != 0 {
		b.use(c.field.Object, c.field.Column)
	}
	s.level.references = append(s.level.references, reference{qualifier: from.name, column: c, proposed: from.proposed})
	return c
}

// findSource resolves [[database.]schema.]table.
func (b *binder) findSource(qualifier []string, location int32) (*scope, *source) {
	if len(qualifier) > 3 || len(qualifier) == 0 {
		b.fail(location, pgerr.SyntaxError, "improper qualified name (too many dotted names): %s", strings.Join(qualifier, "."))
	}
	if len(qualifier) == 3 {
		b.checkDatabase(qualifier[0], strings.Join(qualifier, "."), location)
		qualifier = qualifier[1:]
	}
	name := qualifier[len(qualifier)-1]
	for s := b.scope; s != nil; s = s.parent {
		var found *source
		for _, from := range s.sources {
			if from.name != name || len(qualifier) == 2 && from.schema != qualifier[0] {
				continue
			}
			if found != nil {
				b.fail(location, pgerr.AmbiguousAlias, `table reference "%s" is ambiguous`, name)
			}
			found = from
		}
		if found != nil {
			return s, found
		}
	}
	return nil, nil
}

func (b *binder) requireSource(qualifier []string, location int32) (*scope, *source) {
	s, from := b.findSource(qualifier, location)
	if from != nil {
		return s, from
	}
	name := qualifier[len(qualifier)-1]
	for _, other := range b.scope.sources {
		if other.scan != nil && other.scan.Table.Name == name && other.name != name {
			b.check(location, pgerr.New(pgerr.UndefinedTable, `invalid reference to FROM-clause entry for table "%s"`, name).
				WithHint(`Perhaps you meant to reference the table alias "%s".`, other.name))
		}
	}
	panic(b.errorAt(location, pgerr.UndefinedTable, `missing FROM-clause entry for table "%s"`, name))
}

func (b *binder) wholeRow(s *scope, from *source, location int32) column {
	if from.whole != nil {
		return column{name: from.name, value: from.whole}
	}
	if from.scalar {
		return b.refer(s, from, from.columns[0], location)
	}
	row := &plan.Row{Typed: typed(types.Record)}
	if t := b.env.Path.Catalog.RowType(from.relation); t != nil && len(t.Columns) == len(from.columns) {
		row.Typed, row.Whole = typed(t), true
	}
	for _, c := range from.columns {
		b.refer(s, from, c, location)
		row.Names, row.Fields = append(row.Names, c.name), append(row.Fields, c.value)
	}
	if from.present != nil {
		present := &plan.Is{Typed: plan.Boolean, Arg: from.present, Negated: true}
		return column{name: from.name, value: &plan.Case{Typed: row.Typed, When: []plan.Expr{present}, Then: []plan.Expr{row}}}
	}
	return column{name: from.name, value: row}
}

// expandStar returns the columns of * or of table.*, each with its qualifier.
func (b *binder) expandStar(n *pg.ColumnRef) (columns []column, spelled []resolvedColumn) {
	add := func(s *scope, from *source) {
		for _, c := range from.columns {
			columns = append(columns, b.refer(s, from, c, n.Location))
			if b.notes != nil {
				spelled = append(spelled, b.resolveColumn(s, from, c))
			}
		}
	}
	if record := b.variable(n); record != nil {
		return b.allFields(operandAt(record, n.Location)), nil
	}
	if len(n.Fields) > 1 {
		if record := b.rowArgument(names(n.Fields[:len(n.Fields)-1]), n.Location); record.Expr != nil {
			return b.allFields(record), nil
		}
		add(b.requireSource(names(n.Fields[:len(n.Fields)-1]), n.Location))
		return columns, spelled
	}
	if len(b.scope.sources) == 0 {
		b.fail(n.Location, pgerr.SyntaxError, "SELECT * with no tables specified is not valid")
	}
	for _, from := range b.scope.sources {
		if !from.qualifiedOnly {
			add(b.scope, from)
		}
	}
	return columns, spelled
}

// qualifierOf names the source through which c can be reached, if there is one.
func qualifierOf(s *scope, from *source, c column) string {
	if from.name != "" {
		return from.name
	}
	for _, other := range s.sources {
		if other.name != "" && slices.ContainsFunc(other.columns, func(o column) bool { return o.value == c.value && o.name == c.name }) {
			return other.name
		}
	}
	return ""
}
