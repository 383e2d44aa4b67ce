package jsonpath

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"yisql/internal/lang/pgregexp"
)

// Path is a parsed jsonpath.
type Path struct {
	// Strict makes a mismatch between path and document an error. Otherwise
	// arrays are unwrapped and wrapped as needed, and what is missing is skipped.
	Strict bool
	Root   *Node
}

// Kind is what a Node does.
type Kind uint8

// The kinds of node, with the fields that each uses.
const (
	Document Kind = iota // $
	Current              // @
	Last                 // the last subscript
	Variable             // $Text
	String               // Text
	Literal              // Text is a number, true, false or null, as JSON has them

	Member      // Left.Text
	AnyMember   // Left.*
	Descendants // Left.**{From to To}
	Elements    // Left[Subscripts]
	AnyElement  // Left[*]
	Filter      // Left ? (Right)
	Method      // Left.Text()

	Sign       // Text Left
	Arithmetic // Left Text Right

	Comparison // Left Text Right
	StartsWith // Left starts with Right
	LikeRegex  // Left like_regex Text flag Flags
	Exists     // exists (Left)
	IsUnknown  // (Left) is unknown
	Not        // !(Left)
	And        // Left && Right
	Or         // Left || Right
)

// LastLevel stands for "last" in the levels of Descendants.
const LastLevel = math.MaxInt32

// Node is an expression or a predicate.
type Node struct {
	Kind        Kind
	Text        string
	Left, Right *Node
	Subscripts  []Subscript
	From, To    int
	Flags       string
	Pattern     *pgregexp.Regexp

	height int
}

// Subscript is an index, or with To a range of them.
type Subscript struct{ From, To *Node }

// IsPredicate reports whether n yields true, false or unknown, and not items.
func (n *Node) IsPredicate() bool { return n.Kind >= Comparison }

// IsAccessor reports whether n is applied to each item of Left.
func (n *Node) IsAccessor() bool { return n.Kind >= Member && n.Kind <= Method }

// How tightly operators bind.
const (
	bindsOr = iota
	bindsAnd
	bindsComparison
	bindsSum
	bindsProduct
	bindsSign
	bindsPrimary
)

func (n *Node) binding() int {
	switch n.Kind {
	case Or:
		return bindsOr
	case And:
		return bindsAnd
	case Comparison, StartsWith:
		return bindsComparison
	case Arithmetic:
		return infix[n.Text].binding
	case Sign:
		return bindsSign
	default:
		return bindsPrimary
	}
}

// String returns the canonical text.
func (p *Path) String() string {
	var w printer
	if p.Strict {
		w.write("strict ")
	}
	w.node(p.Root, true)
	return w.String()
}

type printer struct{ strings.Builder }

func (w *printer) write(parts ...string) {
	for _, part := range parts {
		w.WriteString(part)
	}
}

func (w *printer) quote(s string) {
	w.WriteByte('"')
	for _, r := range s {
		switch i := strings.IndexRune("\"\\\b\f\n\r\t", r); {
		case i >= 0:
			w.write(`\`, `"\bfnrt`[i:i+1])
		case r < ' ':
			fmt.Fprintf(w, `\u%04x`, r)
		default:
			w.WriteRune(r)
		}
	}
	w.WriteByte('"')
}

func (w *printer) enclose(before string, n *Node, after string) {
	w.write(before)
	w.node(n, false)
	w.write(after)
}

// node writes n, in parentheses if it is an operator and bracket is set.
func (w *printer) node(n *Node, bracket bool) {
	switch {
	case n.IsAccessor():
		w.accessor(n)
	case n.Kind < Member:
		w.leaf(n)
	case n.Kind == Exists:
		w.enclose("exists (", n.Left, ")")
	case n.Kind == IsUnknown:
		w.enclose("(", n.Left, ") is unknown")
	case n.Kind == Not:
		w.enclose("!(", n.Left, ")")
	case bracket:
		w.enclose("(", n, ")")
	default:
		w.operator(n)
	}
}

func (w *printer) leaf(n *Node) {
	switch n.Kind {
	case Variable:
		w.write("$")
		w.quote(n.Text)
	case String:
		w.quote(n.Text)
	default:
		w.write(n.Text)
	}
}

func (w *printer) operator(n *Node) {
	operand := func(o *Node) { w.node(o, o.binding() <= n.binding()) }
	if n.Kind == Sign {
		w.write(n.Text)
	}
	operand(n.Left)
	if n.Right != nil {
		w.write(" ", n.Text, " ")
		operand(n.Right)
	}
	if n.Kind == LikeRegex {
		w.write(" like_regex ")
		w.quote(n.Text)
		if n.Flags != "" {
			w.write(` flag "`, n.Flags, `"`)
		}
	}
}

func (w *printer) accessor(n *Node) {
	if n.Left.Kind >= Sign || n.Left.isNumber() {
		w.enclose("(", n.Left, ")")
	} else {
		w.node(n.Left, false)
	}
	switch n.Kind {
	case Member:
		w.write(".")
		w.quote(n.Text)
	case AnyMember:
		w.write(".*")
	case AnyElement:
		w.write("[*]")
	case Descendants:
		w.write(".**", levels(n.From, n.To))
	case Filter:
		w.enclose("?(", n.Right, ")")
	case Elements:
		separator := "["
		for _, s := range n.Subscripts {
			w.enclose(separator, s.From, "")
			separator = ","
			if s.To != nil {
				w.enclose(" to ", s.To, "")
			}
		}
		w.write("]")
	default:
		w.write(".", n.Text, "()")
	}
}

func (n *Node) isNumber() bool { return n.Kind == Literal && n.Text[0] <= '9' }

func levels(from, to int) string {
	name := func(level int) string {
		if level == LastLevel {
			return "last"
		}
		return strconv.Itoa(level)
	}
	switch {
	case from == 0 && to == LastLevel:
		return ""
	case from == to:
		return "{" + name(from) + "}"
	}
	return "{" + name(from) + " to " + name(to) + "}"
}
