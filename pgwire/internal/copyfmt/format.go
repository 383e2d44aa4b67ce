package copyfmt

import (
	"errors"
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/charset"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// Format is how one COPY statement's rows are laid out.
type Format struct {
	env     *types.Env
	table   string
	columns []column

	csv, binary              bool
	header, matchHeader      bool
	delimiter, quote, escape byte
	null                     string
	encoding                 *charset.Encoding // nil for UTF-8

	special [256]bool // the bytes that output must escape or quote
	scratch []byte
}

type column struct {
	name string
	kind *types.Type
	mod  int32
	// transient says that a parsed value holds no part of its text.
	transient                           bool
	forceQuote, forceNotNull, forceNull bool
}

// fit holds a value that was just decoded to the column's length or precision.
func (c *column) fit(v types.Value, err error) (types.Value, error) {
	if err != nil {
		return types.Null, err
	}
	return c.kind.Fit(v, c.mod, false)
}

// New checks the options of a statement. The client's encoding, which is nil for
// UTF-8, holds unless they name another. The Format is for one goroutine.
func New(statement *plan.Copy, env *types.Env, client *charset.Encoding) (*Format, error) {
	f := &Format{env: env, encoding: client, table: statement.Table, delimiter: '\t', null: `\N`}
	for _, c := range statement.Columns {
		transient := c.Type.Extension && !c.Type.IsArray() || c.Type.Category == types.CategoryNumeric
		f.columns = append(f.columns, column{name: c.Name, kind: c.Type, mod: c.Mod, transient: transient})
	}
	if err := f.configure(statement); err != nil {
		return nil, err
	}
	special := []byte{f.delimiter, '\\', '\b', '\f', '\n', '\r', '\t', '\v'}
	if f.csv {
		special = []byte{f.delimiter, f.quote, '\n', '\r'}
	}
	for _, b := range special {
		f.special[b] = true
	}
	return f, f.check(statement.In)
}

// Binary reports whether the format is the binary one.
func (f *Format) Binary() bool { return f.binary }

// A scope says which statements may have an option.
type scope uint8

const (
	notBinary scope = 1 << iota
	onlyCSV
	onlyIn
	onlyOut
)

var options = map[string]struct {
	scope scope
	set   func(*Format, plan.CopyOption) error
}{
	"format":    {0, (*Format).setFormat},
	"encoding":  {0, (*Format).setEncoding},
	"header":    {0, (*Format).setHeader},
	"freeze":    {0, func(_ *Format, o plan.CopyOption) error { _, err := boolean(o); return err }}, // a tuning hint
	"null":      {notBinary, func(f *Format, o plan.CopyOption) error { f.null = o.Value; return nil }},
	"delimiter": {notBinary, func(f *Format, o plan.CopyOption) error { return character(&f.delimiter, o) }},
	"quote":     {onlyCSV, func(f *Format, o plan.CopyOption) error { return character(&f.quote, o) }},
	"escape":    {onlyCSV, func(f *Format, o plan.CopyOption) error { return character(&f.escape, o) }},

	"force_quote":    {onlyCSV | onlyOut, marker(func(c *column) { c.forceQuote = true })},
	"force_not_null": {onlyCSV | onlyIn, marker(func(c *column) { c.forceNotNull = true })},
	"force_null":     {onlyCSV | onlyIn, marker(func(c *column) { c.forceNull = true })},
}

func (f *Format) configure(statement *plan.Copy) error {
	// The format goes first, since it decides the defaults and the scopes.
	given := slices.Clone(statement.Options)
	if i := slices.IndexFunc(given, func(o plan.CopyOption) bool { return o.Name == "format" }); i > 0 {
		given[0], given[i] = given[i], given[0]
	}
	seen := map[string]bool{}
	for _, o := range given {
		option, known := options[o.Name]
		switch {
		case !known:
			return pgerr.New(pgerr.SyntaxError, "option \"%s\" not recognized", o.Name)
		case seen[o.Name]:
			return pgerr.New(pgerr.SyntaxError, "conflicting or redundant options")
		}
		seen[o.Name] = true
		if err := f.checkScope(o.Name, option.scope, statement.In); err != nil {
			return err
		}
		if err := option.set(f, o); err != nil {
			return err
		}
	}
	if f.escape == 0 {
		f.escape = f.quote
	}
	return nil
}

func (f *Format) checkScope(name string, s scope, in bool) error {
	spoken := strings.ReplaceAll(name, "_", " ")
	switch {
	case s&notBinary != 0 && f.binary:
		return pgerr.New(pgerr.SyntaxError, "cannot specify %s in BINARY mode", strings.ToUpper(name))
	case s&onlyCSV != 0 && !f.csv:
		return pgerr.New(pgerr.FeatureNotSupported, "COPY %s available only in CSV mode", spoken)
	case s&onlyIn != 0 && !in:
		return pgerr.New(pgerr.FeatureNotSupported, "COPY %s only available using COPY FROM", spoken)
	case s&onlyOut != 0 && in:
		return pgerr.New(pgerr.FeatureNotSupported, "COPY %s only available using COPY TO", spoken)
	}
	return nil
}

// check refuses combinations under which rows could not be read back.
func (f *Format) check(in bool) error {
	for _, rule := range []struct {
		broken  bool
		code    pgerr.Code
		message string
	}{
		{f.binary && f.header, pgerr.FeatureNotSupported, "cannot specify HEADER in BINARY mode"},
		{f.matchHeader && !in, pgerr.FeatureNotSupported, `cannot use "match" with HEADER in COPY TO`},
		{f.delimiter == '\r' || f.delimiter == '\n', pgerr.InvalidParameterValue, "COPY delimiter cannot be newline or carriage return"},
		{strings.ContainsAny(f.null, "\r\n"), pgerr.InvalidParameterValue, "COPY null representation cannot use newline or carriage return"},
		{!f.csv && strings.IndexByte(`\.abcdefghijklmnopqrstuvwxyz0123456789`, f.delimiter) >= 0, pgerr.InvalidParameterValue, `COPY delimiter cannot be "` + string(f.delimiter) + `"`},
		{f.csv && f.delimiter == f.quote, pgerr.InvalidParameterValue, "COPY delimiter and quote must be different"},
		{strings.IndexByte(f.null, f.delimiter) >= 0, pgerr.FeatureNotSupported, "COPY delimiter must not appear in the NULL specification"},
		{f.csv && strings.IndexByte(f.null, f.quote) >= 0, pgerr.FeatureNotSupported, "CSV quote character must not appear in the NULL specification"},
	} {
		if rule.broken {
			return pgerr.New(rule.code, "%s", rule.message)
		}
	}
	return nil
}

func (f *Format) setFormat(o plan.CopyOption) error {
	switch o.Value {
	case "text":
	case "csv":
		f.csv, f.delimiter, f.quote, f.null = true, ',', '"', ""
	case "binary":
		f.binary = true
	default:
		return pgerr.New(pgerr.InvalidParameterValue, "COPY format \"%s\" not recognized", o.Value)
	}
	return nil
}

func (f *Format) setEncoding(o plan.CopyOption) error {
	encoding, _, err := charset.Find(o.Value)
	if errors.Is(err, charset.ErrUnknown) {
		return pgerr.New(pgerr.InvalidParameterValue, `argument to option "encoding" must be a valid encoding name`)
	}
	if !f.binary { // whose text is always in the client's encoding
		f.encoding = encoding
	}
	return err
}

func (f *Format) setHeader(o plan.CopyOption) (err error) {
	if strings.EqualFold(o.Value, "match") {
		f.header, f.matchHeader = true, true
		return nil
	}
	f.header, err = boolean(o)
	return err
}

func boolean(o plan.CopyOption) (bool, error) {
	switch strings.ToLower(o.Value) {
	case "", "true", "on", "1":
		return true, nil
	case "false", "off", "0":
		return false, nil
	}
	return false, pgerr.New(pgerr.SyntaxError, "%s requires a Boolean value", o.Name)
}

func character(target *byte, o plan.CopyOption) error {
	if len(o.Value) != 1 {
		return pgerr.New(pgerr.FeatureNotSupported, "COPY %s must be a single one-byte character", o.Name)
	}
	*target = o.Value[0]
	return nil
}

// marker returns the setter of an option that lists columns.
func marker(mark func(*column)) func(*Format, plan.CopyOption) error {
	return func(f *Format, o plan.CopyOption) error {
		if len(o.Columns) == 0 {
			return pgerr.New(pgerr.InvalidParameterValue, "argument to option \"%s\" must be a list of column names", o.Name)
		}
		for _, name := range o.Columns {
			found := false
			for i := range f.columns {
				if name == "*" || name == f.columns[i].name {
					mark(&f.columns[i])
					found = true
				}
			}
			if !found {
				return pgerr.New(pgerr.InvalidColumnReference, "%s column \"%s\" not referenced by COPY", strings.ToUpper(o.Name), name)
			}
		}
		return nil
	}
}
