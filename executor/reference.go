package executor

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"yisql/internal/catalog"
	"yisql/internal/operator"
	"yisql/internal/pgerr"
	"yisql/internal/storage"
	"yisql/internal/types"
)

// foreignKey enforces one constraint, with ordinary statements. Each check asks
// how the tables are now, not what happened to them, so a check may be repeated,
// dropped as a duplicate, or outlive a rollback to a savepoint.
type foreignKey struct {
	*catalog.Constraint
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

func newKeySide(table *catalog.Table, columns []int) keySide {
	side := keySide{table: table, columns: columns}
	for _, column := range columns {
		side.types = append(side.types, table.Columns[column].Type.Type())
	}
	return side
}

func newForeignKey(c *catalog.Catalog, child *catalog.Table, constraint *catalog.Constraint) *foreignKey {
	parent := catalog.Get[*catalog.Table](c, constraint.Reference.Table)
	return &foreignKey{
		Constraint: constraint, child: newKeySide(child, constraint.Columns), parent: newKeySide(parent, constraint.Reference.Columns),
		catalog: c, texts: map[keyStatement]string{},
	}
}

// in returns the key as a later catalog has it, or nil if it is gone.
func (k *foreignKey) in(c *catalog.Catalog) *foreignKey {
	if c == k.catalog {
		return k
	}
	if child := catalog.Get[*catalog.Table](c, k.child.table.OID); child != nil {
		if i := slices.IndexFunc(child.Constraints, func(other catalog.Constraint) bool { return other.OID == k.OID }); i >= 0 {
			return newForeignKey(c, child, &child.Constraints[i])
		}
	}
	return nil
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

func (side keySide) names() []string {
	names := make([]string, len(side.columns))
	for i, column := range side.columns {
		names[i] = types.QuoteIdent(side.table.Columns[column].Name)
	}
	return names
}

// describe names a key in an error, with its values if the user may read them.
func (side keySide) describe(s *Session, key []types.Value) string {
	if !s.mayRead(side.table) {
		return "Key"
	}
	return "Key " + storage.DescribeKey(&s.typeEnv, side.names(), side.types, key)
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

// A keyView gives a statement its snapshot: the latest, or the transaction's.
type keyView func(params []types.Value) operator.Execution

// run reports whether the statement found a row.
func (k *foreignKey) run(ctx context.Context, s *Session, view keyView, statement keyStatement, keyTypes []*types.Type, key []types.Value) (bool, error) {
	if k.texts[statement] == "" {
		k.texts[statement] = k.text(statement)
	}
	p, err := s.cached(k.texts[statement], keyTypes)
	if err == nil {
		err = s.revalidate(ctx, p)
	}
	if err != nil {
		return false, err
	}
	count, err := s.runQuery(ctx, p, view(key), nil)
	return count > 0, err
}

// referenceEvent is a key that a child row took, or that a parent row gave up.
type referenceEvent struct {
	*foreignKey
	key []types.Value
	// action is empty for a child's event. fresh is an updated parent's new key.
	action catalog.Action
	fresh  []types.Value
}

// isCheck reports whether the event changes no row, and so may be deferred.
func (e referenceEvent) isCheck() bool { return e.action == "" || e.action == catalog.NoAction }

func (e referenceEvent) enforce(ctx context.Context, s *Session) error {
	keyTypes, parents := e.parent.types, s.latest
	switch e.action {
	case "":
		// Under repeatable read, a new child needs a parent that it can see.
		keyTypes, parents = e.child.types, s.execution
	case catalog.Cascade, catalog.SetNull, catalog.SetDefault:
		if err := e.act(ctx, s); err != nil || e.action != catalog.SetDefault {
			return err
		}
	}
	if e.action != catalog.Restrict {
		if found, err := e.run(ctx, s, parents, findParent, keyTypes, e.key); found || err != nil {
			return err
		}
	}
	if found, err := e.run(ctx, s, s.latest, findChild, keyTypes, e.key); !found || err != nil {
		return err
	}
	return e.violation(s)
}

// act deletes or updates the children. Repeatable read cannot reach those that
// came after its snapshot, and must fail if there are any.
func (e referenceEvent) act(ctx context.Context, s *Session) error {
	statement, keyTypes := keyStatement(e.action), e.parent.types
	params, paramTypes := e.key, keyTypes
	if e.action == catalog.Cascade && e.fresh == nil {
		statement = deleteChildren
	} else if e.action == catalog.Cascade {
		params, paramTypes = slices.Concat(e.key, e.fresh), slices.Concat(keyTypes, keyTypes)
	}
	if _, err := e.run(ctx, s, s.execution, statement, paramTypes, params); err != nil || !s.txn.repeatableRead || e.action == catalog.SetDefault {
		return err
	}
	if missed, err := e.run(ctx, s, s.latest, findChild, keyTypes, e.key); !missed || err != nil {
		return err
	}
	return pgerr.New(pgerr.SerializationFailure, "could not serialize access due to concurrent update")
}

func (e referenceEvent) violation(s *Session) error {
	child, parent := e.child.table.Name, e.parent.table.Name
	var err *pgerr.Error
	if e.action == "" {
		err = pgerr.New(pgerr.ForeignKeyViolation, `insert or update on table "%s" violates foreign key constraint "%s"`, child, e.Name).
			WithDetail(`%s is not present in table "%s".`, e.child.describe(s, e.key), parent)
	} else {
		err = pgerr.New(pgerr.ForeignKeyViolation, `update or delete on table "%s" violates foreign key constraint "%s" on table "%s"`, parent, e.Name, child).
			WithDetail(`%s is still referenced from table "%s".`, e.parent.describe(s, e.key), child)
	}
	err.Schema, err.Table, err.Constraint = e.catalog.SchemaName(e.child.table.Parent), child, e.Name
	return err
}
