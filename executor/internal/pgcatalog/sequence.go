package pgcatalog

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

func init() {
	defineTable(2224, "pg_sequence", `seqrelid oid, seqtypid oid, seqstart int8, seqincrement int8, seqmax int8,
		seqmin int8, seqcache int8, seqcycle bool`, func(s *session, add func(row)) {
		for q := range objects[*catalog.Sequence](s) {
			add(row{
				"seqrelid": q.OID, "seqtypid": q.Type, "seqstart": q.Start, "seqincrement": q.Increment,
				"seqmax": q.Max, "seqmin": q.Min, "seqcache": q.Cache, "seqcycle": q.Cycle,
			})
		}
	})
	defineView("pg_sequences", `schemaname name, sequencename name, sequenceowner name, data_type regtype,
		start_value int8, min_value int8, max_value int8, increment_by int8, cycle bool, cache_size int8,
		last_value int8`, func(s *session, add func(row)) {
		for q := range objects[*catalog.Sequence](s) {
			if s.path.IsOthersTemporary(q.OID) {
				continue
			}
			add(row{
				"schemaname": s.schemaOf(q), "sequencename": q.Name, "sequenceowner": s.roleName(owner(q)),
				"data_type": q.Type, "start_value": q.Start, "min_value": q.Min, "max_value": q.Max,
				"increment_by": q.Increment, "cycle": q.Cycle, "cache_size": q.Cache, "last_value": s.lastValue(q),
			})
		}
	})
	function("pg_get_serial_sequence(text, text) text", getSerialSequence)
	function("pg_get_sequence_data(regclass) (last_value int8, is_called bool)", getSequenceData).Volatility = builtin.Volatile
}

// readsSequence are the privileges that show a sequence's value. UPDATE does, by nextval.
const readsSequence = catalog.Select | catalog.Usage | catalog.Update

// getSequenceData is what selecting from a sequence reads.
func getSequenceData(s *session, args arguments) any {
	sequence := catalog.Get[*catalog.Sequence](s.all, args.oid(0))
	if sequence == nil || !s.Access().Holds(readsSequence, sequence.OID) {
		return nil
	}
	last, called, err := s.SequenceState(sequence)
	s.fail(err)
	return types.RecordValue([]*types.Type{types.Int8, types.Bool}, []string{"last_value", "is_called"},
		[]types.Value{types.IntValue(last), types.BoolValue(called)})
}

var sequenceColumns = []catalog.Column{
	{Name: "last_value", Type: plainType(types.Int8), NotNull: true},
	{Name: "log_cnt", Type: plainType(types.Int8), NotNull: true},
	{Name: "is_called", Type: plainType(types.Bool), NotNull: true},
}

// lastValue is nil for a sequence that is unused, or that the user may not read.
func (s *session) lastValue(sequence *catalog.Sequence) any {
	if !s.Access().Holds(readsSequence, sequence.OID) {
		return nil
	}
	last, called, err := s.SequenceState(sequence)
	s.fail(err)
	if !called {
		return nil
	}
	return last
}

func getSerialSequence(s *session, args arguments) any {
	r, ok := s.relation(s.resolve(types.RegClass, args[0].Text()))
	if !ok {
		return nil
	}
	position := s.columnOf(r, args[1].Text())
	for sequence := range objects[*catalog.Sequence](s) {
		if sequence.Table == r.OID && sequence.Column == position {
			return s.all.QualifiedName(sequence.OID)
		}
	}
	return nil
}

// columnOf returns the position of a column that must exist.
func (s *session) columnOf(r relation, name string) int {
	position := slices.IndexFunc(r.columns, func(c catalog.Column) bool { return c.Name == name && !c.Dropped })
	if position < 0 {
		s.fail(pgerr.New(pgerr.UndefinedColumn, "column \"%s\" of relation \"%s\" does not exist", name, r.Name))
	}
	return position
}
