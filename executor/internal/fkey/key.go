package fkey

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"yisql/executor/internal/run"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
)

// foreignKey enforces one constraint, with ordinary statements.
type foreignKey struct {
	*catalog.Constraint
	runner        *run.Runner
	child, parent keySide
	// texts caches the statements, which hold for this catalog.
	catalog *catalog.Catalog
	texts   map[keyStatement]string
}

// keySide is the key's columns in one of its two tables.
type keySide struct {
	table   *catalog.Table
	columns []int
	types   []*types.Type
}

func newKeySide(c *catalog.Catalog, table *catalog.Table, columns []int) keySide {
	side := keySide{table: table, columns: columns}
	for _, column := range columns {
		side.types = append(side.types, c.Type(table.Columns[column].Type.OID).Base())
	}
	return side
}

func newForeignKey(r *run.Runner, c *catalog.Catalog, child *catalog.Table, constraint *catalog.Constraint) *foreignKey {
	parent := catalog.Get[*catalog.Table](c, constraint.Reference.Table)
	return &foreignKey{
		Constraint: constraint, child: newKeySide(c, child, constraint.Columns), parent: newKeySide(c, parent, constraint.Reference.Columns),
		runner: r, catalog: c, texts: map[keyStatement]string{},
	}
}

// current returns the key as the catalog now has it, or nil if it is gone.
func (k *foreignKey) current() *foreignKey {
	c := k.runner.Catalog()
	if c == k.catalog {
		return k
	}
	child := catalog.Get[*catalog.Table](c, k.child.table.OID)
	if child == nil {
		return nil
	}
	i := slices.IndexFunc(child.Constraints, func(other catalog.Constraint) bool { return other.OID == k.OID })
	if i < 0 {
		return nil
	}
	return newForeignKey(k.runner, c, child, &child.Constraints[i])
}

// of returns the key of a row, or nil if there is no row.
func (side keySide) of(row []types.Value) []types.Value {
	if row == nil {
		return nil
	}
	key := make([]types.Value, len(side.columns))
	for i, column := range side.columns {
		key[i] = row[column]
	}
	return key
}

// same reports whether two rows have equal keys.
func (side keySide) same(a, b []types.Value) bool {
	if a == nil || b == nil {
		return false
	}
	for i, column := range side.columns {
		if x, y := a[column], b[column]; x != y && (x.IsNull() || y.IsNull() || side.types[i].Compare(x, y) != 0) {
			return false
		}
	}
	return true
}

// respelled reports whether two rows' equal keys read differently, as 'a' and 'A' do
// in citext. An enum's value may still carry a former label, which nobody can read.
func (side keySide) respelled(a, b []types.Value) bool {
	for i, column := range side.columns {
		if a[column] != b[column] && !side.types[i].IsDefined() {
			return true
		}
	}
	return false
}

func (side keySide) names() []string {
	names := make([]string, len(side.columns))
	for i, column := range side.columns {
		names[i] = types.QuoteIdent(side.table.Columns[column].Name)
	}
	return names
}

// describe names a key in an error, with its values if the user may read them.
func (side keySide) describe(r *run.Runner, key []types.Value) string {
	if !r.MayRead(side.table) {
		return "Key"
	}
	return "Key " + index.DescribeKey(&r.Types, side.names(), side.types, key)
}

// equalTo writes "column = value" for each column. With no value it writes
// parameters, from the one after skip.
func (side keySide) equalTo(value string, skip int, separator string) string {
	terms := side.names()
	for i := range terms {
		if value == "" {
			terms[i] += fmt.Sprintf(" = $%d", skip+i+1)
		} else {
			terms[i] += " = " + value
		}
	}
	return strings.Join(terms, separator)
}

// keyStatement is a referential action, or one of the two look-ups.
type keyStatement string

const (
	findParent     keyStatement = "find parent"
	findChild      keyStatement = "find child"
	deleteChildren keyStatement = "delete children"
)

func (k *foreignKey) text(statement keyStatement) string {
	child, where := k.catalog.QualifiedName(k.child.table.OID), " WHERE "+k.child.equalTo("", 0, " AND ")
	switch statement {
	case findParent:
		return "SELECT FROM " + k.catalog.QualifiedName(k.parent.table.OID) + " WHERE " + k.parent.equalTo("", 0, " AND ") + " FOR KEY SHARE"
	case findChild:
		return "SELECT FROM " + child + where + " LIMIT 1 FOR KEY SHARE"
	case deleteChildren:
		return "DELETE FROM " + child + where
	}
	value := map[catalog.Action]string{catalog.SetNull: "NULL", catalog.SetDefault: "DEFAULT"}[catalog.Action(statement)]
	return "UPDATE " + child + " SET " + k.child.equalTo(value, len(k.Columns), ", ") + where
}

// run reports whether the statement found a row. With latest it sees all that is
// committed, and otherwise what the transaction does.
func (k *foreignKey) run(ctx context.Context, statement keyStatement, keyTypes []*types.Type, key []types.Value, latest bool) (bool, error) {
	if k.texts[statement] == "" {
		k.texts[statement] = k.text(statement)
	}
	table := k.child.table
	if statement == findParent {
		table = k.parent.table
	}
	defer k.runner.Resume(k.runner.EnforceAs(table.Owner))
	prepared, err := k.runner.Prepare(k.texts[statement], keyTypes)
	if err != nil {
		return false, err
	}
	count, err := k.runner.Run(ctx, prepared, run.Call{Args: key, Purpose: run.Enforcing, Latest: latest}, nil)
	return count > 0, err
}
