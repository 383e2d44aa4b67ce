package builtin

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

// toRow returns the cast to a row type from a record whose fields only its value tells.
func toRow(to *types.Type) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		fields := args[0].Fields()
		if len(fields) != len(to.Columns) {
			return types.Null, RowWidthMismatch(to, len(fields))
		}
		values := make([]types.Value, len(fields))
		for i, f := range fields {
			column, err := to.Columns[i], error(nil)
			values[i] = f.Value
			if !f.Value.IsNull() && f.Type.OID != column.Type.OID {
				values[i], err = convertField(c, f, column.Type)
			}
			if err != nil {
				return types.Null, err
			}
			if values[i], err = column.Type.Fit(values[i], column.Mod, false); err != nil {
				return types.Null, err
			}
		}
		return to.RowValue(values), nil
	}
}

// convertField casts as an assignment does or, failing that, through text.
func convertField(c *Call, f types.Field, to *types.Type) (types.Value, error) {
	if !f.Type.IsDefined() && !to.IsDefined() {
		if cast, ok := FindCast(f.Type, to, Assignment); ok && cast != nil && len(cast.Args) == 1 {
			inner := Call{Context: c.Context, Env: c.Env, Args: cast.Args, Result: to}
			return cast.Eval(&inner, []types.Value{f.Value})
		}
	}
	return c.parse(to, textOf(c, f.Type, f.Value))
}

// RowWidthMismatch is the error for a record that has too few or too many fields for a row type.
func RowWidthMismatch(to *types.Type, fields int) error {
	detail := "Input has too few columns."
	if fields > len(to.Columns) {
		detail = "Input has too many columns."
	}
	return pgerr.New(pgerr.CannotCoerce, "cannot cast type record to %s", to).WithDetail("%s", detail)
}
