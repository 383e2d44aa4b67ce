package builtin

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

const (
	// MaxValueBytes bounds the size of any value that a function builds.
	MaxValueBytes = 128 << 20
	// MaxArrayElements bounds the length of any array that a function builds.
	MaxArrayElements = 4 << 20
	// maxRowDepth bounds the nesting of rows and their arrays. Each level doubles
	// the quotes in the text of those within.
	maxRowDepth = 10
)

func checkSize(bytes int) error {
	if bytes > MaxValueBytes {
		return pgerr.New(pgerr.ProgramLimitExceeded, "requested length too large").
			WithDetail("A computed value may take at most %d bytes.", MaxValueBytes)
	}
	return nil
}

// CheckMembers refuses the values for a row or an array that would be too large,
// stored or as text.
func CheckMembers(ts []*types.Type, values []types.Value) error {
	size := 0
	for i, v := range values {
		depth := rowDepth(ts[i], v)
		if depth >= maxRowDepth {
			return pgerr.New(pgerr.StatementTooComplex, "rows and their arrays may nest %d levels deep", maxRowDepth)
		}
		size += len(v.Text()) << depth
	}
	return checkSize(size)
}

func rowDepth(t *types.Type, v types.Value) (depth int) {
	switch {
	case v.IsNull():
	case t.IsRecord():
		for _, f := range v.Fields() {
			depth = max(depth, 1+rowDepth(f.Type, f.Value))
		}
	case t.Elem != nil && t.Elem.IsRecord():
		for _, element := range v.Elements() {
			depth = max(depth, 1+rowDepth(t.Elem, element))
		}
	}
	return depth
}

func checkElements(n int) error {
	if n > MaxArrayElements {
		return pgerr.New(pgerr.ProgramLimitExceeded, "array size exceeds the maximum allowed (%d)", MaxArrayElements)
	}
	return nil
}

func invalidParameter(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.InvalidParameterValue, format, args...)
}

func outOfRange(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.NumericValueOutOfRange, format, args...)
}

func divisionByZero() error { return pgerr.New(pgerr.DivisionByZero, "division by zero") }
