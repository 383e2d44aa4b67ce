package plan

// KeyCondition is a condition that a graph index can test on its filter columns.
type KeyCondition struct {
	Test KeyTest
	// Key is a position in the index's Keys.
	Key int
	// Operator is that of Compares.
	Operator string
	// Value does not read the scanned row. It, or its elements, are encoded as the key's are.
	Value    Expr
	Operands []*KeyCondition
	// Source is the same condition as an expression, for printing only.
	Source Expr
}

// KeyTest is the kind of a KeyCondition.
type KeyTest uint8

// The kinds of KeyCondition.
const (
	AllOperands KeyTest = iota
	AnyOperand
	ValueIsTrue // whatever the row
	KeyIsNull
	KeyCompares  // the key, or one of its elements, Operator Value
	KeyIsNotNull // of a key that is no array
	KeyOverlaps  // the key, or one of its elements, is an element of Value
	KeyContains  // every element of Value is one of the key's
)

func (c *KeyCondition) appendExpressions(all []*Expr) []*Expr {
	if c == nil {
		return all
	}
	for _, operand := range c.Operands {
		all = operand.appendExpressions(all)
	}
	return append(all, &c.Value)
}
