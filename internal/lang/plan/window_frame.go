package plan

// FrameUnit is what the offsets of a window frame count.
type FrameUnit uint8

// RANGE, ROWS and GROUPS.
const (
	RangeFrame FrameUnit = iota
	RowsFrame
	GroupsFrame
)

// Exclusion is what a frame leaves out around the current row.
type Exclusion uint8

// The choices of EXCLUDE.
const (
	ExcludeNoOthers Exclusion = iota
	ExcludeCurrentRow
	ExcludeGroup
	ExcludeTies
)

// WindowFrame is the rows of its partition that a window function sees.
type WindowFrame struct {
	Unit       FrameUnit
	Start, End FrameBound
	Exclusion  Exclusion
}

// FrameBound is one end of a frame. The zero value is CURRENT ROW.
type FrameBound struct {
	Unbounded bool
	// Offset reads no row of the window. It is a bigint, except in a RangeFrame.
	Offset    Expr
	Preceding bool
}

// SameFrame reports whether two frames, which may be nil, are built alike.
func SameFrame(a, b *WindowFrame) bool {
	if a == nil || b == nil {
		return a == b
	}
	same := func(x, y FrameBound) bool {
		return x.Unbounded == y.Unbounded && x.Preceding == y.Preceding && Equal(x.Offset, y.Offset)
	}
	return a.Unit == b.Unit && a.Exclusion == b.Exclusion && same(a.Start, b.Start) && same(a.End, b.End)
}
