package plpgsql

import (
	"cmp"
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/types"
)

func init() {
	statementParsers["raise"] = (*parser).raise
	statementParsers["assert"] = (*parser).assert
}

// levels are those of RAISE, and of client_min_messages, from the least severe.
var levels = []string{"debug", "log", "info", "notice", "warning", "exception"}

// errorFields has the part of an error that each option of RAISE sets.
var errorFields = map[string]func(*pgerr.Error) *string{
	"errcode":    func(e *pgerr.Error) *string { return (*string)(&e.Code) },
	"message":    func(e *pgerr.Error) *string { return &e.Message },
	"detail":     func(e *pgerr.Error) *string { return &e.Detail },
	"hint":       func(e *pgerr.Error) *string { return &e.Hint },
	"column":     func(e *pgerr.Error) *string { return &e.Column },
	"constraint": func(e *pgerr.Error) *string { return &e.Constraint },
	"datatype":   func(e *pgerr.Error) *string { return &e.DataType },
	"table":      func(e *pgerr.Error) *string { return &e.Table },
	"schema":     func(e *pgerr.Error) *string { return &e.Schema },
}

type raise struct {
	// level is "" for a bare RAISE.
	level string
	// condition is a name or a SQLSTATE, as it was written.
	condition string
	code      pgerr.Code
	// pieces are the parts of the format between its arguments, or nil if there is none.
	pieces  []string
	args    []*query
	options []raiseOption
}

type raiseOption struct {
	name  string
	value *query
}

func (p *parser) raise() action {
	p.take()
	r := &raise{}
	if p.ahead.is(";") {
		return r
	}
	r.level = "exception"
	if slices.ContainsFunc(levels, p.ahead.is) {
		r.level = p.take().text
	}
	switch {
	case p.ahead.kind == stringToken:
		p.format(r)
	case !p.ahead.is("using"):
		var codes []pgerr.Code
		r.condition, codes = p.condition()
		r.code = codes[0]
	}
	for more := p.accept("using"); more; more = p.accept(",") {
		if errorFields[p.ahead.text] == nil {
			p.syntaxError("unrecognized RAISE statement option")
		}
		name := p.take().text
		p.expect("=", ":=")
		r.options = append(r.options, raiseOption{name, p.expression(";", ",")})
	}
	return r
}

func (p *parser) format(r *raise) {
	format := p.literal()
	var piece strings.Builder
	for i := 0; i < len(format); i++ {
		switch {
		case strings.HasPrefix(format[i:], "%%"):
			piece.WriteByte('%')
			i++
		case format[i] == '%':
			r.pieces = append(r.pieces, piece.String())
			piece.Reset()
		default:
			piece.WriteByte(format[i])
		}
	}
	if p.accept(",") {
		r.args = p.expressions(";", "using")
	}
	if len(r.args) < len(r.pieces) {
		p.fail(pgerr.SyntaxError, "too few parameters specified for RAISE")
	}
	if len(r.args) > len(r.pieces) {
		p.fail(pgerr.SyntaxError, "too many parameters specified for RAISE")
	}
	r.pieces = append(r.pieces, piece.String())
}

func (*raise) name() string { return "RAISE" }

func (r *raise) run(f *frame) (*jump, error) {
	if r.level == "" {
		if f.caught == nil {
			return nil, pgerr.New(pgerr.NoActiveHandler, "RAISE without parameters cannot be used outside an exception handler")
		}
		f.reraised = f.caught
		return nil, f.caught
	}
	e, err := r.build(f)
	switch {
	case err != nil:
		return nil, err
	case r.level == "exception":
		return nil, e
	case f.clientWants(r.level):
		e.Where = f.callStack()
		f.runner.Connection.Notice(strings.ToUpper(r.level), e)
	}
	return nil, nil
}

func (f *frame) clientWants(level string) bool {
	switch level {
	case "info":
		return true
	case "notice":
		return f.runner.Settings.Notices
	case "warning":
		return f.runner.Settings.Warnings
	}
	_, least, _ := f.runner.Settings.Get("client_min_messages")
	return least == level || strings.HasPrefix(least, "debug")
}

func (r *raise) build(f *frame) (*pgerr.Error, error) {
	message, err := r.message(f)
	if err != nil {
		return nil, err
	}
	e, condition := &pgerr.Error{Code: r.code, Message: message}, r.condition
	given := map[string]bool{"errcode": r.code != "", "message": r.pieces != nil}
	for _, option := range r.options {
		value, err := f.evaluate(option.value)
		switch {
		case err != nil:
			return nil, err
		case value.value.IsNull():
			return nil, pgerr.New(pgerr.NullValueNotAllowed, "RAISE statement option cannot be null")
		case given[option.name]:
			return nil, pgerr.New(pgerr.SyntaxError, "RAISE option already specified: %s", strings.ToUpper(option.name))
		}
		given[option.name] = true
		*errorFields[option.name](e) = f.text(value, "")
	}
	if given["errcode"] && r.code == "" {
		condition = string(e.Code)
		if !isSQLState(condition) {
			codes, err := codesOf(condition)
			if err != nil {
				return nil, err
			}
			e.Code = codes[0]
		}
	}
	if e.Code == "" || e.Code == pgerr.SuccessfulCompletion {
		e.Code = defaultCode(r.level)
	}
	if !given["message"] {
		e.Message = cmp.Or(condition, string(e.Code))
	}
	return e, nil
}

func defaultCode(level string) pgerr.Code {
	switch level {
	case "exception":
		return pgerr.RaiseException
	case "warning":
		return pgerr.Warning
	}
	return pgerr.SuccessfulCompletion
}

func (r *raise) message(f *frame) (string, error) {
	var message strings.Builder
	for i, piece := range r.pieces {
		message.WriteString(piece)
		if i == len(r.args) {
			break
		}
		arg, err := f.evaluate(r.args[i])
		if err != nil {
			return "", err
		}
		message.WriteString(f.text(arg, "<NULL>"))
		if message.Len() > builtin.MaxValueBytes {
			return "", pgerr.New(pgerr.ProgramLimitExceeded, "a message may take at most %d bytes", builtin.MaxValueBytes)
		}
	}
	return message.String(), nil
}

type assertion struct{ condition, message *query }

func (p *parser) assert() action {
	p.take()
	a := &assertion{condition: p.expression(";", ",")}
	if p.accept(",") {
		a.message = p.expression(";")
	}
	return a
}

func (*assertion) name() string { return "ASSERT" }

func (a *assertion) run(f *frame) (*jump, error) {
	if !f.runner.Settings.CheckAsserts {
		return nil, nil
	}
	holds, err := f.holds(a.condition)
	if holds || err != nil {
		return nil, err
	}
	message := datum{Typed: typed(types.Text)}
	if a.message != nil {
		if message, err = f.evaluate(a.message); err != nil {
			return nil, err
		}
	}
	return nil, pgerr.New(pgerr.AssertFailure, "%s", f.text(message, "assertion failed"))
}
