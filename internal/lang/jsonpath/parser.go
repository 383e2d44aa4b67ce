package jsonpath

import (
	"slices"
	"strconv"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/pgregexp"
)

// maxHeight bounds a tree. Parentheses add to the parser's depth and not to
// the height, and the canonical text has up to one pair for each level.
const (
	maxHeight = 5000
	maxDepth  = 3 * maxHeight
)

var infix = map[string]struct {
	kind    Kind
	binding int
}{
	"||": {Or, bindsOr}, "&&": {And, bindsAnd},
	"==": {Comparison, bindsComparison}, "!=": {Comparison, bindsComparison}, "<>": {Comparison, bindsComparison},
	"<": {Comparison, bindsComparison}, "<=": {Comparison, bindsComparison},
	">": {Comparison, bindsComparison}, ">=": {Comparison, bindsComparison},
	"starts": {StartsWith, bindsComparison}, "like_regex": {LikeRegex, bindsComparison},
	"+": {Arithmetic, bindsSum}, "-": {Arithmetic, bindsSum},
	"*": {Arithmetic, bindsProduct}, "/": {Arithmetic, bindsProduct}, "%": {Arithmetic, bindsProduct},
}

var methods = []string{"type", "size", "double", "abs", "floor", "ceiling", "keyvalue"}

type parser struct {
	scanner
	// depth, filters and subscripts count what encloses the current token.
	depth, filters, subscripts int
}

// Parse reads a path.
func Parse(text string) (*Path, error) {
	p := parser{scanner: scanner{rest: text}}
	p.next()
	if p.token.kind == endToken && p.err == nil {
		return nil, pgerr.New(pgerr.InvalidTextRepresentation, `invalid input syntax for type jsonpath: "%s"`, text)
	}
	path := &Path{Strict: !p.accept("lax") && p.accept("strict")}
	path.Root = p.binary(bindsOr)
	if p.token.kind != endToken {
		p.unexpected()
	}
	if p.err != nil {
		return nil, p.err
	}
	return path, nil
}

// spelling returns the current symbol or keyword.
func (p *parser) spelling() string {
	if p.token.kind != symbolToken && p.token.kind != wordToken {
		return ""
	}
	return strings.ToLower(p.token.text)
}

func (p *parser) accept(spelling string) bool {
	if p.spelling() != spelling {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(spelling string) {
	if !p.accept(spelling) {
		p.unexpected()
	}
}

func (p *parser) take(kinds ...tokenKind) string {
	if !slices.Contains(kinds, p.token.kind) {
		p.unexpected()
	}
	return p.next().text
}

func (p *parser) tooComplex() {
	p.fail(pgerr.New(pgerr.StatementTooComplex, "jsonpath is nested too deeply"))
}

func (p *parser) node(n Node) *Node {
	for _, s := range append([]Subscript{{n.Left, n.Right}}, n.Subscripts...) {
		for _, child := range [...]*Node{s.From, s.To} {
			if child != nil {
				n.height = max(n.height, child.height+1)
			}
		}
	}
	if n.height > maxHeight {
		p.tooComplex()
	}
	return &n
}

// must checks that n is a predicate, or that it is not.
func (p *parser) must(predicate bool, n *Node) *Node {
	if n.IsPredicate() != predicate {
		p.unexpected()
	}
	return n
}

func (p *parser) parenthesized(predicate bool) *Node {
	p.expect("(")
	n := p.must(predicate, p.binary(bindsOr))
	p.expect(")")
	return n
}

// binary reads operators that bind at least as tightly as given.
func (p *parser) binary(binding int) *Node {
	p.depth++
	if p.depth > maxDepth {
		p.tooComplex()
	}
	defer func() { p.depth-- }()
	left := p.unary()
	for {
		symbol := p.spelling()
		op, ok := infix[symbol]
		if !ok || op.binding < binding {
			return left
		}
		logical := op.binding < bindsComparison
		n := Node{Kind: op.kind, Text: strings.Replace(symbol, "<>", "!=", 1), Left: p.must(logical, left)}
		p.next()
		switch op.kind {
		case StartsWith:
			p.startsWith(&n)
		case LikeRegex:
			p.likeRegex(&n)
		default:
			n.Right = p.must(logical, p.binary(op.binding+1))
		}
		left = p.node(n)
	}
}

func (p *parser) startsWith(n *Node) {
	p.expect("with")
	n.Text, n.Right = "starts with", &Node{Kind: String}
	if p.token.kind == variableToken {
		n.Right.Kind = Variable
	}
	n.Right.Text = p.take(stringToken, variableToken)
}

func (p *parser) likeRegex(n *Node) {
	const known = "ismxq"
	var flags string
	n.Text = p.take(stringToken)
	if p.accept("flag") {
		flags = p.take(stringToken)
	}
	if unknown := strings.Trim(flags, known); unknown != "" {
		p.fail(syntaxError("invalid input syntax for type jsonpath").
			WithDetail(`Unrecognized flag character "%.1s" in LIKE_REGEX predicate.`, unknown))
	}
	for _, flag := range known {
		if strings.ContainsRune(flags, flag) {
			n.Flags += string(flag)
		}
	}
	// XQuery's s and m, as the letters that regexp_match has for them.
	options := map[string]string{"": "p", "s": "s", "m": "n", "sm": "w"}[strings.Trim(n.Flags, "ixq")]
	switch {
	case strings.Contains(flags, "q"):
		options = "q"
	case strings.Contains(flags, "x"):
		p.fail(pgerr.Unsupported(`XQuery "x" flag (expanded regular expressions)`))
	}
	if strings.Contains(flags, "i") {
		options += "i"
	}
	var err error
	if n.Pattern, err = pgregexp.Compile(n.Text, options); err != nil {
		p.fail(err)
	}
}

func (p *parser) unary() *Node {
	switch symbol := p.spelling(); symbol {
	case "+", "-":
		p.next()
		return p.signed(symbol, p.must(false, p.binary(bindsSign)))
	case "!":
		p.next()
		if p.accept("exists") {
			return p.node(Node{Kind: Not, Left: p.exists()})
		}
		return p.node(Node{Kind: Not, Left: p.parenthesized(true)})
	case "exists":
		p.next()
		return p.exists()
	case "(":
		p.next()
		inner := p.binary(bindsOr)
		p.expect(")")
		if inner.IsPredicate() && p.accept("is") {
			p.expect("unknown")
			return p.node(Node{Kind: IsUnknown, Left: inner})
		}
		return p.accessors(inner)
	}
	return p.accessors(p.primary())
}

func (p *parser) exists() *Node { return p.node(Node{Kind: Exists, Left: p.parenthesized(false)}) }

// signed folds a sign into a number.
func (p *parser) signed(sign string, operand *Node) *Node {
	if !operand.isNumber() {
		return p.node(Node{Kind: Sign, Text: sign, Left: operand})
	}
	if sign == "-" && strings.Trim(operand.Text, "0.") != "" {
		operand.Text = strings.TrimPrefix("-"+operand.Text, "--")
	}
	return operand
}

func (p *parser) primary() *Node {
	switch t := p.token; {
	case t.kind == stringToken:
		return &Node{Kind: String, Text: p.next().text}
	case t.kind == variableToken:
		return &Node{Kind: Variable, Text: p.next().text}
	case t.kind == numberToken, t.kind == wordToken && (t.text == "true" || t.text == "false" || t.text == "null"):
		return &Node{Kind: Literal, Text: p.next().text}
	case p.accept("@"):
		if p.filters == 0 {
			p.fail(syntaxError("@ is not allowed in root expressions"))
		}
		return &Node{Kind: Current, Text: "@"}
	case p.accept("last"):
		if p.subscripts == 0 {
			p.fail(syntaxError("LAST is allowed only in array subscripts"))
		}
		return &Node{Kind: Last, Text: "last"}
	}
	p.expect("$")
	return &Node{Kind: Document, Text: "$"}
}

func (p *parser) accessors(left *Node) *Node {
	for {
		var n Node
		switch {
		case p.accept("."):
			n = p.member()
		case p.accept("["):
			n = p.elements()
			p.expect("]")
		case p.accept("?"):
			p.filters++
			n = Node{Kind: Filter, Right: p.parenthesized(true)}
			p.filters--
		default:
			return left
		}
		n.Left = left
		left = p.node(n)
	}
}

func (p *parser) member() Node {
	switch {
	case p.accept("*"):
		return Node{Kind: AnyMember}
	case p.accept("**"):
		return p.descendants()
	}
	method := p.spelling()
	key := p.take(wordToken, stringToken)
	switch {
	case method == "datetime" && p.accept("("):
		p.fail(pgerr.Unsupported("jsonpath item method .datetime()"))
	case slices.Contains(methods, method) && p.accept("("):
		p.expect(")")
		return Node{Kind: Method, Text: method}
	}
	return Node{Kind: Member, Text: key}
}

func (p *parser) descendants() Node {
	n := Node{Kind: Descendants, To: LastLevel}
	if !p.accept("{") {
		return n
	}
	n.From = p.level()
	n.To = n.From
	if p.accept("to") {
		n.To = p.level()
	}
	p.expect("}")
	return n
}

func (p *parser) level() int {
	if p.accept("last") {
		return LastLevel
	}
	level, err := strconv.ParseInt(p.take(numberToken), 10, 32)
	if err != nil {
		p.unexpected()
	}
	return int(level)
}

func (p *parser) elements() Node {
	if p.accept("*") {
		return Node{Kind: AnyElement}
	}
	n := Node{Kind: Elements}
	p.subscripts++
	for more := true; more; more = p.accept(",") {
		s := Subscript{From: p.must(false, p.binary(bindsOr))}
		if p.accept("to") {
			s.To = p.must(false, p.binary(bindsOr))
		}
		n.Subscripts = append(n.Subscripts, s)
	}
	p.subscripts--
	return n
}
