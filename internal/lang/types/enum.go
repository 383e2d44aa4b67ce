package types

import (
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
)

// An enum's value is its rank, a zero byte, and the label that it had when it was
// written. Its key is the rank and the zero. A rank is a run of bytes that are not
// zero, and never changes: a label that is added between two others gets a rank
// between theirs, so stored values and keys stay in order.
//
// A value is printed with the label that its rank has now. Its own is for a reader
// that knows none: a record, or a statement planned before the label was added.

// Label is one of an enum's values.
type Label struct {
	Text, Rank string
	// Uncommitted labels cannot be used yet.
	Uncommitted bool
}

func (l Label) value() Value { return TextValue(l.Rank + "\x00" + l.Text) }

// NewEnum returns an enum, whose labels are in order.
func NewEnum(id Identity, labels []Label) *Type { return complete(id, newEnum(labels)) }

func newEnum(labels []Label) *Type {
	t := &Type{Kind: EnumKind, Category: CategoryEnum, Len: 4, Labels: labels, order: enumOrder{}}
	codec := enumCodec{enum: t}
	if len(labels) > 0 {
		codec.byText = make(map[string]int, len(labels))
	}
	for i, label := range labels {
		codec.byText[label.Text] = i
		codec.values = append(codec.values, label.value())
	}
	t.codec = &codec
	return t
}

// IsEnum reports whether the type is an enum.
func (t *Type) IsEnum() bool { return t.Kind == EnumKind }

type enumCodec struct {
	enum   *Type
	byText map[string]int
	values []Value
}

func (c *enumCodec) parse(_ *Env, text string) (Value, error) {
	i, ok := c.byText[text]
	switch {
	case !ok:
		return Null, pgerr.New(pgerr.InvalidTextRepresentation, `invalid input value for enum %s: "%s"`, c.enum, text)
	case c.enum.Labels[i].Uncommitted:
		return Null, pgerr.New(pgerr.UnsafeNewEnumValueUsage, `unsafe use of new value "%s" of enum type %s`, text, c.enum).
			WithHint("New enum values must be committed before they can be used.")
	}
	return c.values[i], nil
}

// current returns v with the label that its rank has now.
func (c *enumCodec) current(v Value) Value {
	i, found := slices.BinarySearchFunc(c.enum.Labels, rankOf(v), func(l Label, rank string) int { return strings.Compare(l.Rank, rank) })
	if found {
		return c.values[i]
	}
	return v
}

func (c *enumCodec) print(_ *Env, dst []byte, v Value) []byte {
	_, text, _ := strings.Cut(c.current(v).bytes, "\x00")
	return append(dst, text...)
}

func (c *enumCodec) receive(data []byte) (Value, error) {
	text := string(data)
	if err := CheckText(text); err != nil {
		return Null, err
	}
	return c.parse(nil, text)
}

func (c *enumCodec) send(dst []byte, v Value) []byte { return c.print(nil, dst, v) }

// relabeled returns v with the present labels of the enum's values that it is or holds.
func (t *Type) relabeled(v Value) Value {
	t = t.Base()
	switch {
	case v.IsNull():
	case t.IsEnum():
		return t.codec.(*enumCodec).current(v)
	case t.Elem != nil && t.Elem.Kind != 0 && !t.Elem.IsRow():
		a := v.Array()
		for i, element := range a.Elems {
			a.Elems[i] = t.Elem.relabeled(element)
		}
		return a.Value()
	}
	return v
}

func rankOf(v Value) string {
	rank, _, _ := strings.Cut(v.bytes, "\x00")
	return rank
}

type enumOrder struct{}

func (enumOrder) compare(a, b Value) int { return strings.Compare(rankOf(a), rankOf(b)) }

func (enumOrder) key(dst []byte, v Value) []byte { return append(append(dst, rankOf(v)...), 0) }

// A rank never ends in the lowest digit, which leaves room before each.
const (
	lowestDigit  = 1
	highestDigit = 255
)

// FirstRanks returns the ranks of a new enum's labels.
func FirstRanks(count int) []string {
	const radix = highestDigit - lowestDigit
	width := 1
	for room := radix; room < count; room *= radix {
		width++
	}
	ranks, digits := make([]string, count), make([]byte, width)
	for i := range ranks {
		for place, rest := width-1, i; place >= 0; place, rest = place-1, rest/radix {
			digits[place] = byte(lowestDigit + 1 + rest%radix)
		}
		ranks[i] = string(digits)
	}
	return ranks
}

// RankBetween returns a rank above low and below high. Either is "" for no bound.
func RankBetween(low, high string) string {
	var rank []byte
	last := high == ""
	for i := 0; ; i++ {
		below, above := lowestDigit, highestDigit+1
		if i < len(low) {
			below = int(low[i])
		}
		if i < len(high) {
			above = int(high[i])
		}
		if above-below > 1 && last { // the next label is likely to follow this one
			return string(append(rank, byte(below+1)))
		}
		if above-below > 1 {
			return string(append(rank, byte((below+above)/2)))
		}
		rank = append(rank, byte(below))
		if below < above {
			high = ""
		}
	}
}
