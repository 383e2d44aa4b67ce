package executor

import (
	"yisql/internal/builtin"
	"yisql/internal/catalog"
	"yisql/internal/lock"
	"yisql/internal/pgerr"
	"yisql/internal/rowstore"
	"yisql/internal/types"
)

// sequenceMemory is what currval and lastval answer from.
type sequenceMemory struct {
	current map[catalog.OID]int64
	last    catalog.OID
}

func (m *sequenceMemory) note(sequence catalog.OID, value int64) {
	if m.current == nil {
		m.current = map[catalog.OID]int64{}
	}
	m.current[sequence] = value
}

func init() {
	function("nextval(regclass) int8", builtin.Volatile, (*Session).nextval)
	function("setval(regclass, int8, bool = true) int8", builtin.Volatile, (*Session).setval)
	function("currval(regclass) int8", builtin.Volatile, (*Session).currval)
	function("lastval() int8", builtin.Volatile, (*Session).lastval)
}

func counterOf(s *catalog.Sequence) rowstore.Sequence {
	return rowstore.Sequence{Space: rowstore.Space(s.Space), Name: s.Name, Start: s.Start, Increment: s.Increment, Min: s.Min, Max: s.Max, Cycle: s.Cycle}
}

// sequence locks a sequence for a function that reads it or, if named, changes it.
func (s *Session) sequence(arg types.Value, changedBy string) (*catalog.Sequence, error) {
	oid := catalog.OID(arg.Int())
	if err := s.owner.Acquire(s.Context(), objectKey(oid), lock.RowExclusive); err != nil {
		return nil, err
	}
	object := s.catalog().Object(oid)
	sequence, ok := object.(*catalog.Sequence)
	switch {
	case object == nil:
		return nil, pgerr.New(pgerr.UndefinedTable, "relation with OID %d does not exist", oid)
	case !ok:
		return nil, pgerr.New(pgerr.WrongObjectType, `"%s" is not a sequence`, object.Head().Name)
	case changedBy == "":
		return sequence, s.mayUse(oid, true, false)
	}
	if err := s.mayWrite(changedBy); err != nil {
		return nil, err
	}
	return sequence, s.mayUse(oid, false, true)
}

func (s *Session) nextval(args []types.Value) (types.Value, error) {
	sequence, err := s.sequence(args[0], "nextval()")
	if err != nil {
		return types.Null, err
	}
	value, err := s.engine.store.Rows.NextValue(counterOf(sequence))
	if err == nil {
		s.sequences.note(sequence.OID, value)
		s.sequences.last = sequence.OID
	}
	return types.IntValue(value), err
}

func (s *Session) setval(args []types.Value) (types.Value, error) {
	sequence, err := s.sequence(args[0], "setval()")
	if err != nil {
		return types.Null, err
	}
	value, called := args[1].Int(), args[2].Bool()
	if value < sequence.Min || value > sequence.Max {
		return types.Null, pgerr.New(pgerr.NumericValueOutOfRange, `setval: value %d is out of bounds for sequence "%s" (%d..%d)`,
			value, sequence.Name, sequence.Min, sequence.Max)
	}
	if err = s.engine.store.Rows.SetValue(counterOf(sequence), value, called); err == nil && called {
		s.sequences.note(sequence.OID, value)
	}
	return args[1], err
}

func (s *Session) currval(args []types.Value) (types.Value, error) {
	sequence, err := s.sequence(args[0], "")
	if err != nil {
		return types.Null, err
	}
	value, ok := s.sequences.current[sequence.OID]
	if !ok {
		err = pgerr.New(pgerr.ObjectNotInPrerequisiteState, `currval of sequence "%s" is not yet defined in this session`, sequence.Name)
	}
	return types.IntValue(value), err
}

func (s *Session) lastval([]types.Value) (types.Value, error) {
	if s.catalog().Object(s.sequences.last) == nil {
		return types.Null, pgerr.New(pgerr.ObjectNotInPrerequisiteState, "lastval is not yet defined in this session")
	}
	return types.IntValue(s.sequences.current[s.sequences.last]), nil
}
