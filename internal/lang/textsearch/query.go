package textsearch

import (
	"encoding/binary"
	"hash/crc32"
	"iter"

	"yisql/internal/base/pgerr"
)

const (
	// maxDistance is the largest N of the operator <N>.
	maxDistance = 1 << positionBits
	// maxDepth bounds recursion. A list of words is as deep as it is long.
	maxDepth = 20_000
	maxNodes = 1 << 17
	// maxOperandBytes bounds the lexemes of a query.
	maxOperandBytes = 1<<20 - 1
)

// Operator is numbered as in the binary format.
type Operator uint8

// A node is an operand, or else an operator over other nodes.
const (
	Operand Operator = iota
	Not
	And
	Or
	Phrase
)

// Node is a tsquery, or a part of one. The empty query is nil. Nodes never change.
type Node struct {
	Operator Operator
	// Lexeme, Prefix and weights describe an operand.
	Prefix  bool
	weights Weights
	Lexeme  string
	// Left is nil under Not.
	Left, Right *Node

	distance int32
	// below counts the levels under the node, and descendants the nodes.
	below, descendants int32
	// number tells apart the operands of a tree that came from [Query.Tree].
	number int32
}

// join makes an operator's node.
func join(operator Operator, distance int, left, right *Node) *Node {
	n := &Node{Operator: operator, Left: left, Right: right, distance: int32(min(distance, maxDistance))}
	for _, child := range [...]*Node{left, right} {
		if child != nil {
			n.below = max(n.below, child.below+1)
			n.descendants = min(n.descendants+child.descendants+1, maxNodes)
		}
	}
	return n
}

// Combine applies an operator, which drops out if an operand is empty. Not has no left.
func Combine(operator Operator, distance int, left, right *Node) (*Node, error) {
	switch {
	case distance < 0 || distance > maxDistance:
		return nil, errDistance()
	case right == nil:
		return left, nil
	case left == nil && operator != Not:
		return right, nil
	}
	return join(operator, distance, left, right), nil
}

func errDistance() error {
	return pgerr.New(pgerr.InvalidParameterValue,
		"distance in phrase operator must be an integer value between zero and %d inclusive", maxDistance)
}

func errTooDeep() error {
	return pgerr.New(pgerr.StatementTooComplex, "stack depth limit exceeded").
		WithDetail("A tsquery may be %d levels deep, and each word of a list adds a level.", maxDepth)
}

func errTooLarge() error {
	return pgerr.New(pgerr.ProgramLimitExceeded, "tsquery is too large").
		WithDetail("It may have %d operands and operators, and %d bytes of lexemes.", maxNodes, maxOperandBytes)
}

// Len returns the number of operands and operators.
func (n *Node) Len() int {
	if n == nil {
		return 0
	}
	return 1 + int(n.descendants)
}

func (n *Node) checkSize() error {
	switch {
	case n != nil && n.below > maxDepth:
		return errTooDeep()
	case n.Len() > maxNodes:
		return errTooLarge()
	}
	return nil
}

// all yields the nodes as they are stored: each before its right side, and that before its left.
func (n *Node) all() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.visit(yield) }
}

func (n *Node) visit(yield func(*Node) bool) bool {
	return n == nil || yield(n) && n.Right.visit(yield) && n.Left.visit(yield)
}

func (n *Node) operands() (operands []*Node) {
	for node := range n.all() {
		if node.Operator == Operand {
			operands = append(operands, node)
		}
	}
	return operands
}

func (n *Node) operandBytes() (size int) {
	for _, operand := range n.operands() {
		size += len(operand.Lexeme) + 1
	}
	return size
}

// Contains reports whether n has every lexeme of other, under whatever operators.
func (n *Node) Contains(other *Node) bool {
	has := map[string]bool{}
	for _, operand := range n.operands() {
		has[operand.Lexeme] = true
	}
	for _, operand := range other.operands() {
		if !has[operand.Lexeme] {
			return false
		}
	}
	return true
}

// Indexable returns n without its negations, which every match of n then has the
// words for. It is nil if nothing is left.
func (n *Node) Indexable() *Node {
	switch {
	case n == nil || n.Operator == Not:
		return nil
	case n.Operator == Operand:
		return n
	}
	left, right := n.Left.Indexable(), n.Right.Indexable()
	switch {
	case left != nil && right != nil:
		return join(n.Operator, int(n.distance), left, right)
	case n.Operator == Or:
		return nil
	case left == nil:
		return right
	}
	return left
}

// AppendKey appends bytes that sort as PostgreSQL sorts queries, which is without
// regard to weights and prefixes. They are stored in indexes.
func (n *Node) AppendKey(dst []byte) []byte {
	dst = binary.BigEndian.AppendUint32(dst, uint32(n.Len()))
	dst = binary.BigEndian.AppendUint32(dst, uint32(n.operandBytes()))
	return n.appendTreeKey(dst)
}

func (n *Node) appendTreeKey(dst []byte) []byte {
	if n == nil {
		return dst
	}
	dst = append(dst, ^byte(n.Operator))
	if n.Operator == Operand {
		dst = binary.BigEndian.AppendUint32(dst, hashRank(n.Lexeme))
		return append(append(dst, n.Lexeme...), 0)
	}
	dst = n.Left.appendTreeKey(n.Right.appendTreeKey(dst))
	return binary.BigEndian.AppendUint16(dst, ^uint16(n.distance))
}

// hashRank orders operands: by their hashes as signed numbers, the greatest first.
func hashRank(lexeme string) uint32 { return ^(Hash(lexeme) ^ 1<<31) }

// Hash is the variant of CRC-32 that shows in PostgreSQL's order of queries and in its
// trigrams. It uses the reflected table, but shifts as if that were not reflected.
func Hash(text string) uint32 {
	crc := ^uint32(0)
	for _, b := range []byte(text) {
		crc = crc32.IEEETable[byte(crc>>24)^b] ^ crc<<8
	}
	return ^crc
}
