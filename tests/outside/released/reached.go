package released

import (
	"errors"

	"yisql/executor"
	"yisql/sql"
)

// These use what the exported names lead to, in types that had no exported name.

func _(session *executor.Session, c executor.Column) {
	_ = executor.Column{c.Name, c.Typed, c.Table, c.Number}
	_, _, _ = c.Type.Name, c.Type.OID, c.Type.Format(c.Mod)

	env := session.Env()
	_ = *env == *session.Env()
	v, _ := c.Type.ParseText(env, "")
	v, _ = c.Type.ParseBinary(c.Type.AppendBinary(c.Type.AppendText(env, nil, v), v))
	_, _, _, _, _ = v.IsNull(), v.Bool(), v.Int(), v.Float(), v.Text()
	_, _, _, _ = v.Bytes(), v.Time(), v.Vector(), v.Elements()
}

func _(err error) {
	e := parameter(executor.Client.Terminate)
	if errors.As(err, &e) {
		_, _, _, _, _ = string(e.Code), e.Message, e.Detail, e.Hint, e.Position
	}
}

func _(env *sql.Environment) {
	query, _ := sql.PlanQuery(env, "", nil)
	var _ []executor.Column = query.Columns
	view, _ := sql.BindView(env, "", nil)
	_ = view.Columns[0].Type.Type().Name
}

// parameter returns a value of the type that a method takes.
func parameter[R, P any](func(R, P)) (_ P) { return }
