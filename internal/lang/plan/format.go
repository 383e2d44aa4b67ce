package plan

import (
	"strconv"
	"strings"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// Printer writes expressions as PostgreSQL deparses them. Without subqueries
// the result is SQL that binds to the same expression again.
type Printer struct {
	// Env gives names to regclass values and their kin; it may be nil.
	Env *types.Env
	// Qualify puts its table before each column.
	Qualify bool
	// Pretty leaves out most of the parentheses that precedence makes needless.
	Pretty bool
	// ExtensionSchema, if set, gives the schema that qualifies what an extension
	// provides, or "" for none.
	ExtensionSchema func(extension string) string
	// FunctionName, if set, spells the name of a stored function.
	FunctionName func(types.OID) string
	// Catalog, if set, has the names and labels of the types that users define. They
	// get their schemas, unless Reader is set and finds them without.
	Catalog *catalog.Catalog
	Reader  *catalog.Path
	// InDomain means that any column is the VALUE of a domain's check.
	InDomain bool
}

// Format writes e with the zero Printer.
func Format(e Expr) string { return Printer{}.Format(e) }

// Format writes e. An implicit cast at its top is left out, since the place
// where e stands implies it.
func (p Printer) Format(e Expr) string {
	for {
		if checked, ok := e.(*Checked); ok {
			e = checked.Arg
			continue
		}
		c, ok := e.(*Cast)
		if !ok || c.Explicit {
			return p.expr(e)
		}
		e = c.Arg
	}
}

func (p Printer) expr(e Expr) string {
	switch e := e.(type) {
	case *Const:
		return p.constant(e)
	case *Param:
		return "$" + strconv.Itoa(e.Index+1)
	case *Column:
		return p.column(e)
	case *Call:
		return p.call(e)
	case collated:
		return p.group(p.operand(e.Expr, e) + " COLLATE " + types.QuoteIdent(e.collation))
	case *Cast:
		return p.cast(e)
	case *Checked:
		return p.expr(e.Arg)
	case *Logic:
		if e.Op == Not {
			return p.group("NOT " + p.operand(e.Args[0], e))
		}
		return p.group(p.operands(e.Args, choose(e.Op == And, " AND ", " OR "), e))
	case *Is:
		what := choose(e.Value.IsNull(), "NULL", choose(e.Value.Bool(), "TRUE", "FALSE"))
		return p.group(p.operand(e.Arg, e) + choose(e.Negated, " IS NOT ", " IS ") + what)
	case *Distinct:
		return p.group(p.operands(e.Equal.Args, " IS DISTINCT FROM ", e))
	case *NullIf:
		return p.applied("NULLIF", e.Equal.Args)
	case *Case:
		return p.branches(e)
	case *Let:
		return p.expr(e.bodyWith(e.Value))
	case *Coalesce:
		return p.applied("COALESCE", e.Args)
	case *Extreme:
		return p.applied(choose(e.Greatest, "GREATEST", "LEAST"), e.Args)
	case *Array:
		return "ARRAY[" + p.join(e.Elements, ", ") + "]" + choose(len(e.Elements) == 0, "::"+p.typeName(e.Typed), "")
	case *Row:
		return p.row(e)
	case *Field:
		return "(" + p.expr(e.Arg) + ")." + p.fieldName(e)
	case *Subscript:
		return p.subscript(e)
	case *Quantified:
		return p.group(p.operand(arguments(e.Test)[0], e) + " " + p.operator(e.Test) + choose(e.All, " ALL (", " ANY (") + p.expr(e.Test.Args[1]) + ")")
	case *Subquery:
		if e.Kind == ScalarSubquery && IsOneRow(e.Input) {
			return p.expr(e.Value)
		}
		return choose(e.Correlated, "(SubPlan)", "(InitPlan)")
	case *Invoke:
		if p.FunctionName != nil {
			return p.applied(p.FunctionName(e.OID), e.Args)
		}
		return p.applied(e.Name, e.Args)
	}
	return ""
}

func choose(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

func (p Printer) join(list []Expr, separator string) string {
	parts := make([]string, len(list))
	for i, e := range list {
		parts[i] = p.expr(e)
	}
	return strings.Join(parts, separator)
}

func (p Printer) applied(name string, args []Expr) string {
	return name + "(" + p.join(args, ", ") + ")"
}

func (p Printer) column(c *Column) string {
	if c.Source != nil {
		return p.expr(c.Source)
	}
	if c.Name == WholeRow {
		return c.Table + ".*"
	}
	if p.InDomain {
		return "VALUE"
	}
	if p.Qualify && c.Table != "" {
		return types.QuoteIdent(c.Table) + "." + types.QuoteIdent(c.Name)
	}
	return types.QuoteIdent(c.Name)
}

// constant labels a literal with its type, unless it would be read as that anyway.
func (p Printer) constant(c *Const) string {
	label := choose(c.Type == types.Unknown, "", "::"+p.typeName(c.Typed))
	if c.Value.IsNull() {
		return "NULL" + label
	}
	if c.Type == types.Bool {
		return strconv.FormatBool(c.Value.Bool())
	}
	text := p.asText(c).Text()
	plain := c.Type == types.Int4 || c.Type == types.Numeric && c.Mod < 0 && strings.Contains(text, ".")
	if plain && text[0] != '-' {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", "''") + "'" + label
}

func (p Printer) typeName(t Typed) string {
	if t.Declared().IsDefined() {
		return p.definedName(t.Declared())
	}
	name := t.Type.Format(t.Mod)
	if t.Mod < 0 && (t.Type == types.Bpchar || t.Type == types.Bit) {
		// Under their SQL names these two would get a length of 1.
		name = types.QuoteIdent(t.Type.Name)
	}
	return p.prefix(t.Type.Provider) + name
}

func (p Printer) prefix(extension string) string {
	if extension == "" || p.ExtensionSchema == nil || p.ExtensionSchema(extension) == "" {
		return ""
	}
	return types.QuoteIdent(p.ExtensionSchema(extension)) + "."
}

func (p Printer) cast(c *Cast) string {
	if literal, ok := c.Arg.(*Const); ok && c.Domain == nil && (literal.Type == c.Type || literal.Type == types.Unknown) && literal.Mod < 0 {
		return p.constant(&Const{TypeOf(types.Unknown, types.NoMod), p.asText(literal)}) + "::" + p.typeName(c.Typed)
	}
	return p.group(p.operand(c.Arg, c)) + "::" + p.typeName(c.Typed)
}

func (p Printer) asText(c *Const) types.Value {
	if c.Value.IsNull() {
		return c.Value
	}
	return types.BytesValue(p.current(c.Type).AppendText(p.Env, nil, c.Value))
}

// keywords are the functions that are called without parentheses.
var keywords = map[string]bool{
	"current_date": true, "current_timestamp": true, "localtime": true, "localtimestamp": true,
	"current_user": true, "session_user": true,
}

// collated is an argument with the COLLATE of its call, while that is printed.
type collated struct {
	Expr
	collation string
}

// arguments returns those of a call, as they are to be printed.
func arguments(c *Call) []Expr {
	if c.Collation == "" {
		return c.Args
	}
	return append([]Expr{collated{c.Args[0], c.Collation}}, c.Args[1:]...)
}

func (p Printer) call(c *Call) string {
	switch name := c.Function.Name; {
	case c.Operator && len(c.Args) == 1:
		return p.group(p.operator(c) + " " + p.operand(c.Args[0], c))
	case c.Operator:
		return p.group(p.operands(arguments(c), " "+p.operator(c)+" ", c))
	case keywords[name]:
		return strings.ToUpper(name)
	default:
		return p.applied(p.prefix(c.Function.Extension)+types.QuoteIdent(name), arguments(c))
	}
}

func (p Printer) operator(c *Call) string {
	if prefix := p.prefix(c.Function.Extension); prefix != "" {
		return "OPERATOR(" + prefix + c.Function.Name + ")"
	}
	return c.Function.Name
}

func (p Printer) branches(c *Case) string {
	text := "CASE"
	for i, when := range c.When {
		text += " WHEN " + p.expr(when) + " THEN " + p.expr(c.Then[i])
	}
	if c.Else != nil {
		text += " ELSE " + p.expr(c.Else)
	}
	return text + " END"
}

func (p Printer) fieldName(f *Field) string {
	if t := p.current(f.Arg.Result().Type); f.Index < len(t.Columns) {
		return types.QuoteIdent(t.Columns[f.Index].Name)
	}
	if call, ok := f.Arg.(*Call); ok && f.Index < len(call.Function.Columns) {
		return types.QuoteIdent(call.Function.Columns[f.Index].Name)
	}
	return "f" + strconv.Itoa(f.Index+1)
}

func (p Printer) subscript(s *Subscript) string {
	text := p.expr(s.Arg)
	if _, bare := s.Arg.(*Column); !bare {
		text = "(" + text + ")"
	}
	for i, upper := range s.Upper {
		text += "["
		if s.Slice {
			text += p.Format(s.Lower[i]) + ":"
		}
		text += p.Format(upper) + "]"
	}
	return text
}
