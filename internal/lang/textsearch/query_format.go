package textsearch

import (
	"encoding/binary"
	"fmt"
)

// Query is a tsquery as it is stored, which is in PostgreSQL's binary format.
type Query string

// Each node of the binary format begins with one of these.
const (
	operandTag  = 1
	operatorTag = 2
)

// Query returns the stored form of n, unless n is too large.
func (n *Node) Query() (Query, error) {
	if err := n.checkSize(); err != nil {
		return "", err
	}
	if n.operandBytes() > maxOperandBytes {
		return "", errTooLarge()
	}
	data := binary.BigEndian.AppendUint32(nil, uint32(n.Len()))
	for node := range n.all() {
		switch node.Operator {
		case Operand:
			data = append(data, operandTag, byte(node.weights), 0)
			if node.Prefix {
				data[len(data)-1] = 1
			}
			data = append(append(data, node.Lexeme...), 0)
		case Phrase:
			data = binary.BigEndian.AppendUint16(append(data, operatorTag, byte(Phrase)), uint16(node.distance))
		default:
			data = append(data, operatorTag, byte(node.Operator))
		}
	}
	return Query(data), nil
}

// IsEmpty reports whether q has no operand. It then matches nothing.
func (q Query) IsEmpty() bool { return q == "\x00\x00\x00\x00" }

// Tree returns the query's nodes.
func (q Query) Tree() *Node {
	root, _ := decodeQuery(string(q)) // it was checked when it was made
	return root
}

// ReceiveQuery reads the binary format.
func ReceiveQuery(data []byte) (Query, error) {
	root, err := decodeQuery(string(data))
	if err != nil {
		return "", err
	}
	return root.Query()
}

func decodeQuery(data string) (root *Node, _ error) {
	d := queryDecoder{wireReader: wireReader{rest: data, typeName: "tsquery"}}
	d.unread = d.unsigned(4)
	if d.unread > maxNodes {
		return nil, errTooLarge()
	}
	if d.unread > 0 {
		root = d.node(0)
	}
	d.require(d.unread == 0, "extra nodes")
	return root, d.finish()
}

type queryDecoder struct {
	wireReader
	unread   int
	operands int32
}

func (d *queryDecoder) node(depth int) *Node {
	if depth > maxDepth && d.err == nil {
		d.err = errTooDeep()
	}
	d.require(d.unread > 0, "an operand is missing")
	d.unread--
	tag, detail := d.unsigned(1), d.unsigned(1)
	if tag == operandTag {
		d.require(detail < 1<<4, "invalid weight bitmap")
		n := &Node{weights: Weights(detail), Prefix: d.unsigned(1) != 0, number: d.operands}
		n.Lexeme = d.lexeme()
		d.operands++
		return n
	}
	operator, distance := Operator(detail), 0
	d.require(tag == operatorTag && operator >= Not && operator <= Phrase, "unknown kind of node")
	if operator == Phrase {
		distance = d.unsigned(2)
		d.require(distance <= maxDistance, "a distance is out of range")
	}
	if d.err != nil {
		return nil
	}
	right := d.node(depth + 1)
	if operator == Not {
		return join(Not, 0, nil, right)
	}
	return join(operator, distance, d.node(depth+1), right)
}

// precedence is higher for an operator that binds more tightly.
var precedence = [...]int{Or: 1, And: 2, Phrase: 3, Not: 4, Operand: 5}

// AppendText appends the text format.
func (n *Node) AppendText(dst []byte) []byte {
	if n == nil {
		return dst
	}
	own := precedence[n.Operator]
	switch n.Operator {
	case Operand:
		return n.appendOperand(dst)
	case Not:
		return n.Right.appendWithin(append(dst, '!'), own)
	case And:
		return n.Right.appendWithin(append(n.Left.appendWithin(dst, own), " & "...), own)
	case Or:
		return n.Right.appendWithin(append(n.Left.appendWithin(dst, own), " | "...), own)
	}
	dst = n.Left.appendWithin(dst, own)
	if n.distance == 1 {
		dst = append(dst, " <-> "...)
	} else {
		dst = fmt.Appendf(dst, " <%d> ", n.distance)
	}
	return n.Right.appendWithin(dst, own+1)
}

// appendWithin puts n in parentheses if its precedence is below least.
func (n *Node) appendWithin(dst []byte, least int) []byte {
	if precedence[n.Operator] >= least {
		return n.AppendText(dst)
	}
	return append(n.AppendText(append(dst, "( "...)), " )"...)
}

func (n *Node) appendOperand(dst []byte) []byte {
	dst = appendQuoted(dst, n.Lexeme)
	if n.Prefix || n.weights != 0 {
		dst = append(dst, ':')
	}
	if n.Prefix {
		dst = append(dst, '*')
	}
	for _, w := range [...]Weight{3, 2, 1, 0} {
		if n.weights.Has(w) {
			dst = append(dst, w.Letter())
		}
	}
	return dst
}
