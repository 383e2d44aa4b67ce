package table

import (
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/store/index"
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
		text := index.Show(w.env, w.Catalog.Type(column.Type.OID), w.frame.Slots[i])
		if len(text) > shownBytes {
			text = strings.ToValidUTF8(text[:shownBytes], "") + "..."
		}
		shown = append(shown, text)
	}
	return err.WithDetail("Failing row contains (%s).", strings.Join(shown, ", "))
}

// conflict describes the refusal of the row in the frame.
func (w *Writer) conflict(refusal *rowstore.ConflictError) error {
	for _, x := range w.inBatch {
		if rowstore.Space(x.Def.Space) != refusal.Index {
			continue
		}
		err := pgerr.New(pgerr.UniqueViolation, `duplicate key value violates unique constraint "%s"`, x.Def.Name)
		err.Table, err.Constraint = w.Def.Name, x.Def.Name
		if w.showsRows() {
			err.Detail = "Key " + x.DescribeKey(w.env) + " already exists."
		}
		return &Conflict{Index: x.Def, Position: refusal.Position, Row: refusal.Row, cause: err}
	}
	return refusal
}
