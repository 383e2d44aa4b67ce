package plan

// group puts an operation in parentheses. A Pretty printer leaves that to the
// expression around it.
func (p Printer) group(text string) string { return choose(p.Pretty, text, "("+text+")") }

// operand writes a part of an operation.
func (p Printer) operand(e, parent Expr) string {
	text := p.expr(e)
	return choose(p.Pretty && !standsAlone(e, parent), "("+text+")", text)
}

func (p Printer) operands(list []Expr, separator string, parent Expr) (text string) {
	for i, e := range list {
		text += choose(i > 0, separator, "") + p.operand(e, parent)
	}
	return text
}

// standsAlone reports whether PostgreSQL's pretty form leaves e without
// parentheses, which it does only for the best-known rules of precedence.
func standsAlone(e, parent Expr) bool {
	outer, inLogic := parent.(*Logic)
	switch e := e.(type) {
	case *Checked:
		return standsAlone(e.Arg, parent)
	case *Logic:
		return inLogic && (outer.Op == Or || outer.Op == And && e.Op != Or)
	case *Is, *Distinct:
		return inLogic
	case *Quantified, *Let:
		return false
	case *Call:
		if outer, ok := parent.(*Call); ok && e.Operator {
			inside, outside := precedence(e), precedence(outer)
			return outside > 0 && (inside > outside || inside == outside && outer.Args[0] == Expr(e))
		}
		return inLogic || !e.Operator
	}
	return true
}

// precedence ranks the operators of arithmetic, and is 0 for all others.
func precedence(c *Call) int {
	if len(c.Args) != 2 {
		return 0
	}
	return map[string]int{"+": 1, "-": 1, "*": 2, "/": 2, "%": 2}[c.Function.Name]
}
