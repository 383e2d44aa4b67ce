package executor

import "testing"

func TestAFullMemoryPlanIsATenthOverBudgetAtMost(t *testing.T) {
	for _, c := range []struct{ total, pool int64 }{{64 << 20, 0}, {400 << 20, 0}, {4 << 30, 0}, {4 << 30, 8 << 20}, {4 << 30, 2 << 30}} {
		plan := planMemory(c.total, c.pool)
		pebble := plan.rows * 2 / 3 // the rest of that share is in the heap
		if full := plan.pool + plan.codes + pebble + plan.heap; full > c.total*11/10 {
			t.Errorf("%+v comes to %d MB", c, full>>20)
		}
		if plan.heap < 2*(plan.queries+plan.rows-pebble) {
			t.Errorf("%+v leaves the heap no room for garbage: %+v", c, plan)
		}
	}
}
