package storage

import (
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

// shownBytes is how much of each value a "Failing row" shows, as in PostgreSQL.
const shownBytes = 64

func (w *Writer) notNullViolation(column *catalog.Column) error {
	err := pgerr.New(pgerr.NotNullViolation, `null value in column "%s" of relation "%s" violates not-null constraint`,
		column.Name, w.Def.Name)
	err.Column = column.Name
	return w.withFailingRow(err)
}

func (w *Writer) checkViolation(name string) error {
	err := pgerr.New(pgerr.CheckViolation, `new row for relation "%s" violates check constraint "%s"`, w.Def.Name, name)
	err.Constraint = name
	return w.withFailingRow(err)
}

func (w *Writer) showsRows() bool { return w.MayRead != nil && w.MayRead() }

// Conceal takes the text out of an error of Update that may quote a stored value,
// as a failed cast in a check does, unless the user may read the table.
func (w *Writer) Conceal(err error) error {
	const dataException = "22"
	code := pgerr.From(err).Code
	if !strings.HasPrefix(string(code), dataException) || w.showsRows() {
		return err
	}
	return pgerr.New(code, `a constraint, index or generated column of relation "%s" failed on the new row`, w.Def.Name).
		WithHint("A role that may read the table is told why.")
}

func (w *Writer) withFailingRow(err *pgerr.Error) error {
	err.Table = w.Def.Name
	if !w.showsRows() {
		return err
	}
	var shown []string
	for i, column := range w.Def.Columns {
		if column.Dropped {
			continue
		}
		text := show(w.env, w.Catalog.Type(column.Type.OID), w.frame.Slots[i])
		if len(text) > shownBytes {
			text = strings.ToValidUTF8(text[:shownBytes], "") + "..."
		}
		shown = append(shown, text)
	}
	return err.WithDetail("Failing row contains (%s).", strings.Join(shown, ", "))
}

// conflict describes the refusal of the row in the frame.
func (w *Writer) conflict(refusal *rowstore.ConflictError) error {
	for _, x := range w.trees {
		if rowstore.Space(x.def.Space) != refusal.Index {
			continue
		}
		err := pgerr.New(pgerr.UniqueViolation, `duplicate key value violates unique constraint "%s"`, x.def.Name)
		err.Table, err.Constraint = w.Def.Name, x.def.Name
		if w.showsRows() {
			err.Detail = "Key " + x.describeKey(w.env) + " already exists."
		}
		return &Conflict{Index: x.def, Position: refusal.Position, Row: refusal.Row, cause: err}
	}
	return refusal
}

// describeKey writes the key of the row in the frame as (names)=(values).
func (x *Indexer) describeKey(env *types.Env) string {
	values, _ := x.keys.Eval() // it has just been computed without error
	names := make([]string, len(values))
	for i, key := range x.def.Keys[:len(values)] {
		names[i] = key.Expression
		if key.Column >= 0 {
			names[i] = types.QuoteIdent(x.table.Def.Columns[key.Column].Name)
		}
	}
	return DescribeKey(env, names, x.keys.Types, values)
}

// DescribeKey writes a key as error details do: (a, b)=(1, 2).
func DescribeKey(env *types.Env, names []string, keyTypes []*types.Type, values []types.Value) string {
	shown := make([]string, len(values))
	for i, v := range values {
		shown[i] = show(env, keyTypes[i], v)
	}
	return "(" + strings.Join(names, ", ") + ")=(" + strings.Join(shown, ", ") + ")"
}

func show(env *types.Env, t *types.Type, v types.Value) string {
	if v.IsNull() {
		return "null"
	}
	return string(t.AppendText(env, nil, v))
}
