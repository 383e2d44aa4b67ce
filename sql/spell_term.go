package sql

import "strings"

// term is a spelled expression, with what decides whether it needs parentheses.
type term struct {
	text string
	form form
	// operator is that of a binary operation.
	operator string
}

type form uint8

// The forms up to enclosedForm never need parentheses, and opaqueForm always does.
const (
	columnForm form = iota
	constantForm
	callForm
	enclosedForm
	operationForm
	testForm
	andForm
	notForm
	orForm
	opaqueForm
)

func (f form) isLogic() bool { return f == andForm || f == notForm || f == orForm }

// grouped makes a term of an operation. The pretty layout leaves its parentheses to
// the expression around it.
func (s speller) grouped(f form, text string) term {
	if !s.naming.pretty {
		text = "(" + text + ")"
	}
	return term{text: text, form: f}
}

// inside writes a term as an operand of a parent.
func (s speller) inside(parent, t term) string {
	if s.naming.pretty && !t.standsAloneIn(parent) {
		return "(" + t.text + ")"
	}
	return t.text
}

// tight writes a term as an operand of something that binds more tightly than all else.
func (s speller) tight(t term) string { return s.inside(term{form: opaqueForm}, t) }

var arithmeticRank = map[string]int{"+": 1, "-": 1, "*": 2, "/": 2, "%": 2}

// standsAloneIn reports whether PostgreSQL's pretty layout leaves a term without
// parentheses, which it does only for the best-known rules of precedence. A parent
// that is an operation has its left operand's text, while that is being written.
func (t term) standsAloneIn(parent term) bool {
	switch t.form {
	case operationForm:
		if parent.form == operationForm {
			inner, outer := arithmeticRank[t.operator], arithmeticRank[parent.operator]
			return outer > 0 && (inner > outer || inner == outer && parent.text != "")
		}
		return parent.form.isLogic()
	case testForm:
		return parent.form.isLogic()
	case andForm, notForm:
		return parent.form == andForm || parent.form == orForm
	case orForm:
		return parent.form == orForm
	}
	return t.form <= enclosedForm
}

// connected joins conditions with AND or OR. A single one stays as it is.
func (s speller) connected(f form, parts ...term) term {
	if len(parts) == 1 {
		return parts[0]
	}
	texts := make([]string, len(parts))
	for i, part := range parts {
		texts[i] = s.inside(term{form: f}, part)
	}
	if f == andForm {
		return s.grouped(f, strings.Join(texts, " AND "))
	}
	return s.grouped(f, strings.Join(texts, " OR "))
}

func (s speller) negated(t term) term {
	return s.grouped(notForm, "NOT "+s.inside(term{form: notForm}, t))
}

// The steps of PostgreSQL's indentation, and the depth past which they shrink.
const (
	queryIndent = 8
	caseIndent  = 4
	maxIndent   = 40
)

// newline starts a line that is indented by so much more than the speller is.
func (s speller) newline(more int) string {
	width := max(s.indent+more, 0)
	if width >= maxIndent {
		width = (maxIndent + (width-maxIndent)/(queryIndent/2)) % maxIndent
	}
	return "\n" + strings.Repeat(" ", width)
}

// trimLines takes away the spaces at the ends of lines, except within quotes.
func trimLines(text string) string {
	trimmed := make([]byte, 0, len(text))
	var quote byte
	for _, c := range []byte(text) {
		switch {
		case quote == 0 && (c == '\'' || c == '"'):
			quote = c
		case quote == c:
			quote = 0
		case quote == 0 && c == '\n':
			for len(trimmed) > 0 && trimmed[len(trimmed)-1] == ' ' {
				trimmed = trimmed[:len(trimmed)-1]
			}
		}
		trimmed = append(trimmed, c)
	}
	return string(trimmed)
}
