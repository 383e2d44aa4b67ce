package builtin

import (
	"math"
	"strings"
	"unicode/utf8"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func init() {
	function("quote_ident(text) text", pure1(types.QuoteIdent))
	for _, t := range []*types.Type{types.Text, types.AnyElement} {
		volatility := map[*types.Type]Volatility{types.Text: Immutable, types.AnyElement: Stable}[t]
		function(over(t, "quote_literal(T) text"), quoteNullable).Volatility = volatility
		function(over(t, "quote_nullable(T) text"), quoteNullable).onNull().Volatility = volatility
	}
	function("concat(VARIADIC any) text", func(c *Call, args []types.Value) (types.Value, error) {
		return joinValues(c, "", c.Args, args)
	}).stable().onNull()
	function("concat_ws(text, VARIADIC any) text", func(c *Call, args []types.Value) (types.Value, error) {
		if args[0].IsNull() {
			return types.Null, nil
		}
		return joinValues(c, args[0].Text(), c.Args[1:], args[1:])
	}).stable().onNull()
	function("format(text) text", format).stable().onNull()
	function("format(text, VARIADIC any) text", format).stable().onNull()
}

func quoteNullable(c *Call, args []types.Value) (types.Value, error) {
	if args[0].IsNull() {
		return types.TextValue("NULL"), nil
	}
	s := textOf(c, c.Args[0], args[0])
	if c.Args[0] == types.Bool {
		s = map[string]string{"t": "true", "f": "false"}[s]
	}
	return types.TextValue(types.QuoteLiteral(s)), nil
}

func joinValues(c *Call, separator string, ts []*types.Type, values []types.Value) (types.Value, error) {
	var out []byte
	before := ""
	for i, v := range values {
		if v.IsNull() {
			continue
		}
		start := len(out)
		out = ts[i].AppendText(c.Env, append(out, before...), v)
		before = separator
		if err := firstError(c.reserve(len(out)), c.spend(8+len(out)-start)); err != nil {
			return types.Null, err
		}
	}
	return types.BytesValue(out), nil
}

// formatter is one call of format(), part way through its template.
type formatter struct {
	call     *Call
	args     []types.Value
	template string
	// last is the argument most recently used.
	last int
}

func format(c *Call, args []types.Value) (types.Value, error) {
	if args[0].IsNull() {
		return types.Null, nil
	}
	f := formatter{call: c, args: args, template: args[0].Text()}
	var out strings.Builder
	for {
		literal, rest, found := strings.Cut(f.template, "%")
		out.WriteString(literal)
		if !found {
			return types.TextValue(out.String()), nil
		}
		f.template = rest
		field, err := f.specifier()
		if err == nil {
			err = firstError(c.reserve(out.Len()+len(field)), c.spend(16+len(field)))
		}
		if err != nil {
			return types.Null, err
		}
		out.WriteString(field)
	}
}

func (f *formatter) skip(prefix string) (found bool) {
	f.template, found = strings.CutPrefix(f.template, prefix)
	return found
}

// number reads digits, if there are any. It saturates instead of overflowing.
func (f *formatter) number() (n int, found bool) {
	for f.template != "" && isDigit(f.template[0]) {
		n, found = min(n*10+int(f.template[0]-'0'), math.MaxInt32), true
		f.template = f.template[1:]
	}
	return n, found
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// position reads an argument's number, written n$. It is 0 if there is none.
func (f *formatter) position() (int, error) {
	start := f.template
	n, found := f.number()
	if !found || !f.skip("$") {
		f.template = start
		return 0, nil
	}
	if n == 0 {
		return 0, invalidParameter("format specifies argument 0, but arguments are numbered from 1")
	}
	return n, nil
}

// argument returns the text of the argument at a position, or of the next.
func (f *formatter) argument(position int) (types.Value, error) {
	f.last++
	if position > 0 {
		f.last = position
	}
	if f.last >= len(f.args) {
		return types.Null, invalidParameter("too few arguments for format()")
	}
	if f.args[f.last].IsNull() {
		return types.Null, nil
	}
	text := textOf(f.call, f.call.Args[f.last], f.args[f.last])
	return types.TextValue(text), f.call.spend(len(text))
}

// width is negative for a field that is aligned to the left.
func (f *formatter) width() (int, error) {
	alignLeft := false
	for f.skip("-") {
		alignLeft = true
	}
	width, found := f.number()
	if !found && f.skip("*") {
		position, err := f.position()
		if err != nil {
			return 0, err
		}
		v, err := f.argument(position)
		if err == nil && !v.IsNull() {
			v, err = types.Int4.ParseText(nil, v.Text())
		}
		if err != nil {
			return 0, err
		}
		width = int(v.Int())
	}
	if alignLeft {
		return min(width, -width), nil
	}
	return width, nil
}

// specifier reads what follows a per cent sign, and returns its field.
func (f *formatter) specifier() (string, error) {
	const hint = `For a single "%%" use "%%%%".`
	if f.skip("%") {
		return "%", nil
	}
	position, err := f.position()
	if err != nil {
		return "", err
	}
	width, err := f.width()
	if err != nil {
		return "", err
	}
	conversion, size := utf8.DecodeRuneInString(f.template)
	f.template = f.template[size:]
	if size == 0 {
		return "", invalidParameter("unterminated format() type specifier").WithHint(hint)
	}
	if !strings.ContainsRune("sIL", conversion) {
		return "", invalidParameter(`unrecognized format() type specifier "%c"`, conversion).WithHint(hint)
	}
	v, err := f.argument(position)
	if err != nil {
		return "", err
	}
	return formatField(f.call, conversion, v, width)
}

func formatField(c *Call, conversion rune, v types.Value, width int) (string, error) {
	s := v.Text()
	switch {
	case conversion == 'I' && v.IsNull():
		return "", pgerr.New(pgerr.NullValueNotAllowed, "null values cannot be formatted as an SQL identifier")
	case conversion == 'I':
		s = types.QuoteIdent(s)
	case conversion == 'L' && v.IsNull():
		s = "NULL"
	case conversion == 'L':
		s = types.QuoteLiteral(s)
	}
	missing := max(width, -width) - characters.count(s)
	if width < 0 {
		return repeatBetween(c, s, " ", missing, "")
	}
	return repeatBetween(c, "", " ", missing, s)
}
