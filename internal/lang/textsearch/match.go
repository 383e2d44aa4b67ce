package textsearch

import (
	"slices"

	"yisql/internal/base/pgerr"
)

// maxHeldPlaces bounds the places that the unfinished parts of a phrase hold.
const maxHeldPlaces = 1 << 20

// document is what a query is tested against.
type document interface {
	has(operand *Node) bool
	// appendPlaces appends where an operand is, in any order. It reports false if
	// the operand is there without a place.
	appendPlaces(dst []int32, operand *Node) ([]int32, bool)
}

// Matcher tests and ranks documents against one query. It keeps its memory from one
// document to the next, so it is not safe for concurrent use.
type Matcher struct {
	root     *Node
	operands []*Node
	spend    Spend
	// err is the first error of the present call. Every test fails after it.
	err error

	vector vectorDocument
	window window
	// places is a stack, on which each part of a phrase leaves where it ends.
	places []int32

	distinct []*Node
	found    []Positions
	hits     []hit
}

// NewMatcher prepares a query.
func NewMatcher(q Query, spend Spend) *Matcher {
	root := q.Tree()
	return &Matcher{root: root, operands: root.operands(), spend: spend}
}

// working records work, and reports whether to go on.
func (m *Matcher) working(work int) bool {
	if m.err == nil {
		m.err = m.spend(work)
	}
	return m.err == nil
}

// Matches is the operator @@.
func (m *Matcher) Matches(v Vector) (bool, error) {
	m.err, m.vector = nil, vectorDocument{v, m}
	matches := m.root != nil && m.test(m.root, &m.vector)
	return matches, m.err
}

func (m *Matcher) test(n *Node, d document) bool {
	switch n.Operator {
	case Operand:
		return d.has(n)
	case Not:
		return !m.test(n.Right, d)
	case And:
		return m.test(n.Left, d) && m.test(n.Right, d)
	case Or:
		return m.test(n.Left, d) || m.test(n.Right, d)
	}
	m.places = m.places[:0]
	found := m.locate(n, d)
	return !found.unknown && found.somewhere()
}

// location says where a part of a phrase matches.
type location struct {
	// count is the number of places, which are on top of the stack.
	count int
	// width is how far before its place a match begins.
	width int32
	// inverted means everywhere but at those places.
	inverted bool
	// unknown means that the document lacks the positions to tell.
	unknown bool
}

func (l location) somewhere() bool { return l.count > 0 || l.inverted }

func (l location) nowhere() bool { return !l.unknown && !l.somewhere() }

func (m *Matcher) locate(n *Node, d document) location {
	start := len(m.places)
	if start > maxHeldPlaces && m.err == nil {
		m.err = pgerr.New(pgerr.StatementTooComplex, "a phrase of the tsquery is nested too deeply for this document")
	}
	switch {
	case m.err != nil:
		return location{}
	case n.Operator == Operand:
		return m.locateOperand(n, d)
	case n.Operator == Not:
		found := m.locate(n.Right, d)
		found.inverted = !found.inverted
		return found
	}
	left := m.locate(n.Left, d)
	if n.Operator != Or && left.nowhere() {
		return location{}
	}
	right := m.locate(n.Right, d)
	switch {
	case right.nowhere() && (n.Operator != Or || left.nowhere()):
		m.places = m.places[:start]
		return location{}
	case left.unknown || right.unknown:
		m.places = m.places[:start]
		return location{unknown: true}
	}
	return m.merge(n, left, right)
}

func (m *Matcher) locateOperand(n *Node, d document) location {
	start := len(m.places)
	places, known := d.appendPlaces(m.places, n)
	if !m.working(8*(len(places)-start)) || !known {
		return location{unknown: !known}
	}
	slices.Sort(places[start:])
	count := len(slices.Compact(places[start:]))
	m.places = places[:start+count]
	return location{count: count}
}

// merge replaces the two lists of places on top of the stack with that of their operator.
func (m *Matcher) merge(n *Node, left, right location) location {
	if left.nowhere() {
		left.width = 0
	}
	if right.nowhere() {
		right.width = 0
	}
	// The narrower side of & or | is aligned with the start of the wider.
	width := max(left.width, right.width)
	leftShift, rightShift := width-left.width, width-right.width
	if n.Operator == Phrase {
		width = n.distance + left.width + right.width
		leftShift, rightShift = n.distance+right.width, 0
	}
	holds := func(inLeft, inRight bool) bool {
		if n.Operator == Or {
			return inLeft != left.inverted || inRight != right.inverted
		}
		return inLeft != left.inverted && inRight != right.inverted
	}
	inverted, top := holds(false, false), len(m.places)
	start := top - left.count - right.count
	ls, rs := m.places[start:start+left.count], m.places[start+left.count:top]
	for len(ls) > 0 || len(rs) > 0 {
		inLeft := len(rs) == 0 || len(ls) > 0 && ls[0]+leftShift <= rs[0]+rightShift
		inRight := len(ls) == 0 || len(rs) > 0 && rs[0]+rightShift <= ls[0]+leftShift
		var place int32
		if inLeft {
			place, ls = ls[0]+leftShift, ls[1:]
		}
		if inRight {
			place, rs = rs[0]+rightShift, rs[1:]
		}
		if holds(inLeft, inRight) != inverted {
			m.places = append(m.places, place)
		}
	}
	m.working(top - start)
	count := copy(m.places[start:], m.places[top:])
	m.places = m.places[:start+count]
	return location{count: count, width: width, inverted: inverted}
}

type vectorDocument struct {
	Vector
	matcher *Matcher
}

func (d *vectorDocument) has(operand *Node) bool {
	if d.matcher.err != nil {
		return false
	}
	first, end := d.find(operand)
	if operand.weights == 0 {
		return d.matcher.working(8+end-first) && first < end
	}
	for i := first; i < end; i++ {
		positions := d.Positions(i)
		if positions.Len() == 0 {
			return true // a stripped lexeme has every weight
		}
		d.matcher.working(positions.Len())
		for j := range positions.Len() {
			if operand.weights.Has(positions.At(j).Weight()) {
				return true
			}
		}
	}
	return false
}

func (d *vectorDocument) appendPlaces(dst []int32, operand *Node) ([]int32, bool) {
	first, end := d.find(operand)
	for i := first; i < end; i++ {
		positions := d.Positions(i)
		if !d.matcher.working(positions.Len()) || positions.Len() == 0 {
			return dst, false
		}
		for j := range positions.Len() {
			if p := positions.At(j); operand.weights.admits(p.Weight()) {
				dst = append(dst, int32(p.Place()))
			}
		}
	}
	return dst, true
}

// window is a stretch of a document that grows by one occurrence of an operand at a time.
type window struct {
	// places has those of each operand, by its number.
	places [][]int32
	filled []int32
}

func (w *window) reset(operands int) {
	if w.places == nil {
		w.places = make([][]int32, operands)
	}
	for _, number := range w.filled {
		w.places[number] = w.places[number][:0]
	}
	w.filled = w.filled[:0]
}

func (w *window) add(number int32, place int) {
	if len(w.places[number]) == 0 {
		w.filled = append(w.filled, number)
	}
	w.places[number] = append(w.places[number], int32(place))
}

func (w *window) has(operand *Node) bool { return len(w.places[operand.number]) > 0 }

func (w *window) appendPlaces(dst []int32, operand *Node) ([]int32, bool) {
	return append(dst, w.places[operand.number]...), true
}

func (m *Matcher) windowMatches() bool { return m.working(m.root.Len()) && m.test(m.root, &m.window) }
