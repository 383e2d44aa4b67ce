package trigger

import (
	"context"
	"slices"

	"yisql/executor/internal/operator"
	"yisql/executor/internal/run"
	"yisql/executor/internal/txn"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// log has the writes whose AFTER triggers have not yet fired, for one statement and
// its cascades. They leave in the order in which they came.
type log struct {
	queue *txn.Queue
	// An entry is the fields below, and then the old and the new row, where there are such.
	entries       *operator.HeldRows
	added, read   int64
	entry         []types.Value
	firers        []*firer
	begun         map[tableEvent]bool
	lastStatement map[tableEvent]int64
}

const (
	firerField = iota
	eventField
	isRowField
	dueField
	fields
)

type tableEvent struct {
	table catalog.OID
	event catalog.TriggerEvents
}

// logOf returns that of the innermost statement.
func logOf(ctx context.Context, r *run.Runner) *log {
	queue := &r.Txn.Events
	if l, ok := queue.Attached().(*log); ok {
		return l
	}
	l := &log{queue: queue, entries: r.Operators.NewHeldRows(ctx)}
	queue.Attach(l)
	return l
}

func (l *log) Close() { l.entries.Close() }

func (l *log) Concerns(table catalog.OID) bool {
	return slices.ContainsFunc(l.firers, func(f *firer) bool { return f.Table.OID == table })
}

// begin reports whether this is the first such write to the table.
func (l *log) begin(table catalog.OID, event catalog.TriggerEvents) bool {
	key := tableEvent{table, event}
	if l.begun[key] {
		return false
	}
	if l.begun == nil {
		l.begun = map[tableEvent]bool{}
	}
	l.begun[key] = true
	return true
}

// add notes a write, with the triggers that f has found due.
func (l *log) add(ctx context.Context, f *firer, w write) error {
	number := slices.Index(l.firers, f)
	if number < 0 {
		number, l.firers = len(l.firers), append(l.firers, f)
	}
	l.entry = append(l.entry[:0], types.IntValue(int64(number)), types.IntValue(int64(w.event)),
		types.BoolValue(w.isRow()), types.TextValue(string(f.due)))
	l.entry = append(append(l.entry, w.old...), w.fresh...)
	if err := l.entries.Add(l.entry); err != nil {
		return err
	}
	l.added++
	if !w.isRow() {
		if l.lastStatement == nil {
			l.lastStatement = map[tableEvent]int64{}
		}
		l.lastStatement[tableEvent{f.Table.OID, w.event}] = l.added
	}
	if last, ok := l.queue.Last().(*span); ok {
		last.end = l.added
		return nil
	}
	return l.queue.Add(ctx, &span{log: l, end: l.added})
}

// fireNext takes an entry from the log, and fires its triggers.
func (l *log) fireNext(ctx context.Context) error {
	entry, _, err := l.entries.Next()
	if err != nil {
		return err
	}
	l.read++
	f, rows := l.firers[entry[firerField].Int()], entry[fields:]
	w := write{event: catalog.TriggerEvents(entry[eventField].Int())}
	switch {
	case !entry[isRowField].Bool():
		// Each cascade to a table puts off its AFTER STATEMENT triggers until after its own rows.
		if l.lastStatement[tableEvent{f.Table.OID, w.event}] != l.read {
			return nil
		}
	case w.event == catalog.OnInsert:
		w.fresh = rows
	case w.event == catalog.OnDelete:
		w.old = rows
	default:
		w.old, w.fresh = rows[:len(rows)/2], rows[len(rows)/2:]
	}
	return f.fireAfter(ctx, w, entry[dueField].Text())
}

// span is the event that fires a log's entries up to end.
type span struct {
	log *log
	end int64
}

func (s *span) Fire(ctx context.Context) error {
	for s.log.read < s.end {
		tasklet.Yield(ctx)
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if err := s.log.fireNext(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (*span) FireEarly(context.Context) (bool, error) { return false, nil }
func (*span) Repeats(txn.Event) bool                  { return false }
func (*span) Timing() txn.Timing                      { return txn.Timing{} }
func (*span) Bytes() int64                            { return 32 }

// Table is none: the log answers for the tables of its entries.
func (*span) Table() catalog.OID { return 0 }
