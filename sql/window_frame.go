package sql

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// frameOptions are the bits of WindowDef.FrameOptions, from PostgreSQL's parsenodes.h.
type frameOptions int32

// The bit for a frame's end is always the one after that for its start.
const (
	frameWritten            frameOptions = 0x1
	frameRange              frameOptions = 0x2
	frameRows               frameOptions = 0x4
	frameGroups             frameOptions = 0x8
	frameBetween            frameOptions = 0x10
	frameUnboundedPreceding frameOptions = 0x20
	frameUnboundedFollowing frameOptions = 0x80
	frameCurrentRow         frameOptions = 0x200
	framePreceding          frameOptions = 0x800
	frameExcludeCurrentRow  frameOptions = 0x8000
	frameExcludeGroup       frameOptions = 0x10000
	frameExcludeTies        frameOptions = 0x20000

	frameDefault = frameRange | frameUnboundedPreceding | frameCurrentRow<<1
)

func (o frameOptions) has(bits frameOptions) bool { return o&bits != 0 }

// ofEnd moves the bits for the end to where those for the start are.
func (o frameOptions) ofEnd() frameOptions { return o >> 1 }

func (o frameOptions) unit() (plan.FrameUnit, string) {
	switch {
	case o.has(frameRows):
		return plan.RowsFrame, "ROWS"
	case o.has(frameGroups):
		return plan.GroupsFrame, "GROUPS"
	}
	return plan.RangeFrame, "RANGE"
}

func (o frameOptions) exclusion() (plan.Exclusion, string) {
	switch {
	case o.has(frameExcludeCurrentRow):
		return plan.ExcludeCurrentRow, "CURRENT ROW"
	case o.has(frameExcludeGroup):
		return plan.ExcludeGroup, "GROUP"
	case o.has(frameExcludeTies):
		return plan.ExcludeTies, "TIES"
	}
	return plan.ExcludeNoOthers, ""
}

// usesFrame is false for the functions that see their whole partition, as rank and lag do.
func usesFrame(f *builtin.Function) bool { return !f.Window || strings.HasSuffix(f.Name, "_value") }

// windowFrame binds the frame of a window that has the given order. It returns nil for the default.
func (b *binder) windowFrame(n *pg.WindowDef, order []plan.SortKey) *plan.WindowFrame {
	options := frameOptions(n.FrameOptions)
	if options&^(frameWritten|frameBetween) == frameDefault {
		return nil
	}
	if options.has(frameGroups) && len(order) == 0 {
		b.fail(n.Location, pgerr.WindowingError, "GROUPS mode requires an ORDER BY clause")
	}
	if options.has(frameRange) && (n.StartOffset != nil || n.EndOffset != nil) && len(order) != 1 {
		b.fail(n.Location, pgerr.WindowingError, "RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column")
	}
	bound := func(side frameOptions, offset *pg.Node) plan.FrameBound {
		return plan.FrameBound{
			Unbounded: side.has(frameUnboundedPreceding | frameUnboundedFollowing),
			Offset:    b.frameOffset(options, offset, order), Preceding: side.has(framePreceding),
		}
	}
	frame := &plan.WindowFrame{Start: bound(options, n.StartOffset), End: bound(options.ofEnd(), n.EndOffset)}
	frame.Unit, _ = options.unit()
	frame.Exclusion, _ = options.exclusion()
	return frame
}

func (b *binder) frameOffset(options frameOptions, node *pg.Node, order []plan.SortKey) plan.Expr {
	if node == nil {
		return nil
	}
	unit, keyword := options.unit()
	defer b.inClause(clause{name: "window " + keyword})()
	level := b.scope.level
	before := len(level.references)
	offset := b.operand(node)
	if len(level.references) > before {
		b.fail(level.references[before].location, pgerr.InvalidColumnReference, "argument of %s must not contain variables", keyword)
	}
	if unit != plan.RangeFrame {
		return b.argumentOf(keyword, offset, types.Int8)
	}
	const refusal = "RANGE with offset PRECEDING/FOLLOWING is not supported for column type %s"
	key := typeOf(order[0].Value)
	wanted := builtin.RangeOffsetType(key, typeOf(offset))
	if wanted == nil {
		b.fail(offset.location(), pgerr.FeatureNotSupported, refusal, key)
	}
	converted := b.convert(offset, typed(wanted), builtin.Implicit)
	if converted == nil {
		b.check(offset.location(), pgerr.New(pgerr.FeatureNotSupported, refusal+" and offset type %s", key, typeOf(offset)).
			WithHint("Cast the offset value to an appropriate type."))
	}
	return converted
}

// frameText writes the frame of a window, or "" if it was given none.
func (s speller) frameText(n *pg.WindowDef) string {
	options := frameOptions(n.FrameOptions)
	if !options.has(frameWritten) {
		return ""
	}
	bounds := s.boundText(options, n.StartOffset)
	if options.has(frameBetween) {
		bounds = "BETWEEN " + bounds + " AND " + s.boundText(options.ofEnd(), n.EndOffset)
	}
	_, unit := options.unit()
	_, exclusion := options.exclusion()
	return unit + " " + bounds + introduced(" EXCLUDE ", exclusion)
}

func (s speller) boundText(side frameOptions, offset *pg.Node) string {
	switch {
	case side.has(frameUnboundedPreceding):
		return "UNBOUNDED PRECEDING"
	case side.has(frameUnboundedFollowing):
		return "UNBOUNDED FOLLOWING"
	case side.has(frameCurrentRow):
		return "CURRENT ROW"
	case side.has(framePreceding):
		return s.value(offset) + " PRECEDING"
	}
	return s.value(offset) + " FOLLOWING"
}
