package plpgsql

import (
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func init() { statementParsers["get"] = (*parser).diagnostics }

// stackedItems are what GET STACKED DIAGNOSTICS can tell of the error that was caught.
var stackedItems = map[string]func(*pgerr.Error) *string{
	"returned_sqlstate":    errorFields["errcode"],
	"message_text":         errorFields["message"],
	"pg_exception_detail":  errorFields["detail"],
	"pg_exception_hint":    errorFields["hint"],
	"column_name":          errorFields["column"],
	"constraint_name":      errorFields["constraint"],
	"pg_datatype_name":     errorFields["datatype"],
	"table_name":           errorFields["table"],
	"schema_name":          errorFields["schema"],
	"pg_exception_context": func(e *pgerr.Error) *string { return &e.Where },
}

type diagnostics struct {
	stacked bool
	targets []target
	items   []string
}

func (p *parser) diagnostics() action {
	p.take()
	d := &diagnostics{stacked: !p.accept("current") && p.accept("stacked")}
	p.expect("diagnostics")
	for more := true; more; more = p.accept(",") {
		d.targets = append(d.targets, p.target())
		p.expect("=", ":=")
		item := p.ahead.text
		isStacked := stackedItems[item] != nil
		if !isStacked && item != "row_count" && item != "pg_context" {
			p.syntaxError("unrecognized GET DIAGNOSTICS item")
		}
		if isStacked != d.stacked && item != "pg_context" {
			area := map[bool]string{true: "STACKED", false: "CURRENT"}[d.stacked]
			p.fail(pgerr.SyntaxError, "diagnostics item %s is not allowed in GET %s DIAGNOSTICS", strings.ToUpper(item), area)
		}
		d.items = append(d.items, p.take().text)
	}
	return d
}

func (d *diagnostics) name() string {
	if d.stacked {
		return "GET STACKED DIAGNOSTICS"
	}
	return "GET DIAGNOSTICS"
}

func (d *diagnostics) run(f *frame) (*jump, error) {
	if d.stacked && f.caught == nil {
		return nil, pgerr.New(pgerr.NoActiveHandler, "GET STACKED DIAGNOSTICS cannot be used outside an exception handler")
	}
	for i, item := range d.items {
		result := datum{Typed: typed(types.Text)}
		switch item {
		case "row_count":
			result = datum{typed(types.Int8), types.IntValue(f.rowCount)}
		case "pg_context":
			result.value = types.TextValue(f.callStack())
		default:
			result.value = types.TextValue(*stackedItems[item](f.caught))
		}
		if err := f.assign(d.targets[i], result); err != nil {
			return nil, err
		}
	}
	return nil, nil
}
