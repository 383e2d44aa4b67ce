package planner

import (
	"math"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// tidRange returns the bounds that constants set on a scan's ctid, or nil.
func tidRange(scan *plan.Scan) (bounds *plan.TidRange) {
	for _, condition := range plan.Conjuncts(scan.Filter) {
		for _, c := range comparisons(condition) {
			ctid, ok := c.left.(*plan.Column)
			if !ok || ctid.Slot != scan.RowSlot || c.operator == "=" || c.operator == "<>" || c.literals() == nil {
				continue
			}
			if bounds == nil {
				bounds = &plan.TidRange{Low: types.TidValue(0, 0), High: types.TidValue(math.MaxUint32, math.MaxUint16)}
			}
			if c.operator[0] == '>' {
				bounds.Low = c.literals()[0]
			} else {
				bounds.High = c.literals()[0]
			}
		}
	}
	return bounds
}
