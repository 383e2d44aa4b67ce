package plan

import "yisql/internal/lang/types"

// current returns a type as the printer's catalog has it, which after a rename is newer.
func (p Printer) current(t *types.Type) *types.Type {
	if p.Catalog == nil {
		return t
	}
	return p.Catalog.Current(t)
}

func (p Printer) definedName(t *types.Type) string {
	if p.Catalog == nil {
		return t.String()
	}
	return p.Catalog.FormatType(t, p.Reader)
}

func (p Printer) row(r *Row) string {
	switch {
	case r.Whole:
		return types.QuoteIdent(p.current(r.Type).Name) + ".*"
	case r.Type != nil && r.Type.IsRow():
		return p.applied("ROW", r.Fields) + "::" + p.definedName(r.Type)
	}
	return p.applied("ROW", r.Fields)
}
