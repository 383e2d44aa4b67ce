package types

import (
	"strings"

	"yisql/internal/base/pgerr"
)

// Column is a field of a row type.
type Column struct {
	Name string
	Type *Type
	Mod  int32
	// Position is its place in the relation, whose dropped columns keep theirs.
	Position int
}

// NewRow returns the type of a table's or a view's rows. Its values are records.
func NewRow(id Identity, columns []Column) *Type { return complete(id, newRow(columns)) }

func newRow(columns []Column) *Type {
	t := &Type{Kind: RowKind, Category: CategoryComposite, Len: -1, Columns: columns, order: recordOrder{}}
	t.codec = rowCodec{row: t}
	return t
}

// IsRow reports whether the type is that of a table's or a view's rows.
func (t *Type) IsRow() bool { return t.Kind == RowKind }

// IsRecord reports whether values of the type are records, named or anonymous.
func (t *Type) IsRecord() bool { return t.Kind == RowKind || t == Record }

// RowValue holds a row that has one value for each of the type's columns.
func (t *Type) RowValue(values []Value) Value {
	var data []byte
	for i, c := range t.Columns {
		data = appendField(data, TextValue(c.Name), c.Type, values[i])
	}
	return BytesValue(data)
}

type rowCodec struct {
	recordCodec
	row *Type
}

func (c rowCodec) parse(env *Env, text string) (Value, error) {
	malformed := func(detail string) (Value, error) {
		return Null, pgerr.New(pgerr.InvalidTextRepresentation, `malformed record literal: "%s"`, text).WithDetail("%s", detail)
	}
	rest, opened := strings.CutPrefix(text[skipSpace(text, 0):], "(")
	if !opened {
		return malformed("Missing left parenthesis.")
	}
	values, total := make([]Value, len(c.row.Columns)), 0
	for i, column := range c.row.Columns {
		if i > 0 {
			if !strings.HasPrefix(rest, ",") {
				return malformed("Too few columns.")
			}
			rest = rest[1:]
		}
		field, size, ok := scanField(rest)
		if !ok {
			return malformed("Unexpected end of input.")
		}
		if size == 0 {
			continue
		}
		rest = rest[size:]
		v, err := column.Type.ParseTextFor(env, field, column.Mod)
		if err != nil {
			return Null, err
		}
		if values[i], err = column.Type.Fit(v, column.Mod, false); err != nil {
			return Null, err
		}
		total += len(values[i].bytes)
		if err := checkGrowth(len(text), total); err != nil {
			return Null, err
		}
	}
	rest, closed := strings.CutPrefix(rest, ")")
	switch {
	case !closed:
		return malformed("Too many columns.")
	case trimSpace(rest) != "":
		return malformed("Junk after right parenthesis.")
	}
	return c.row.RowValue(values), nil
}

// scanField unquotes the first field of a record's text, and says how many bytes it took.
func scanField(text string) (field string, size int, ok bool) {
	var out strings.Builder
	quoted := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case !quoted && (c == ',' || c == ')'):
			return out.String(), i, true
		case c == '\\' && i+1 < len(text), quoted && strings.HasPrefix(text[i:], `""`):
			i++
			out.WriteByte(text[i])
		case c == '"':
			quoted = !quoted
		default:
			out.WriteByte(c)
		}
	}
	return "", 0, false
}

func (c rowCodec) receive(data []byte) (Value, error) {
	r := wireReader{rest: data}
	if count := r.int32(); !r.short && count != len(c.row.Columns) {
		return Null, pgerr.New(pgerr.DatatypeMismatch, "wrong number of columns: %d, expected %d", count, len(c.row.Columns))
	}
	values, total := make([]Value, len(c.row.Columns)), 0
	for i, column := range c.row.Columns {
		oid, size := OID(r.unsigned(4)), r.int32()
		if sent := builtins[oid]; sent != nil && !column.Type.receives(sent) {
			return Null, pgerr.New(pgerr.DatatypeMismatch, "binary data has type %d (%s) instead of expected %d (%s) in record column %d",
				oid, sent, column.Type.OID, column.Type, i+1)
		}
		if size == -1 {
			continue
		}
		field := r.take(size)
		if r.short {
			return Null, errBinary("insufficient data left in message")
		}
		v, err := column.Type.ParseBinary(field)
		if err != nil {
			return Null, err
		}
		if values[i], err = column.Type.Fit(v, column.Mod, false); err != nil {
			return Null, err
		}
		total += len(values[i].bytes)
		if err := checkGrowth(len(data), total); err != nil {
			return Null, err
		}
	}
	return c.row.RowValue(values), r.finish()
}

// receives reports whether a member that a client calls sent can be of type t. The
// OIDs of extensions' and users' types differ between servers.
func (t *Type) receives(sent *Type) bool {
	return sent == t || t.Provider != "" || t.IsDefined() && sent == t.Base()
}
