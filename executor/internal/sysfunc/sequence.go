package sysfunc

import (
	"context"

	"yisql/executor/internal/access"
	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/lock"
)

func remember(m *run.Sequences, sequence catalog.OID, value int64) {
	if m.Current == nil {
		m.Current = map[catalog.OID]int64{}
	}
	m.Current[sequence] = value
}

func init() {
	run.Function("nextval(regclass) int8", builtin.Volatile, nextval)
	run.Function("setval(regclass, int8, bool = true) int8", builtin.Volatile, setval)
	run.Function("currval(regclass) int8", builtin.Volatile, currval)
	run.Function("lastval() int8", builtin.Volatile, lastval)
	run.Function("pg_sequence_last_value(regclass) int8", builtin.Volatile, lastValueOf)
}

// lockSequence locks a sequence for a function that reads it or, if named, changes it.
// The role must have one of the privileges, if any are given.
func lockSequence(ctx context.Context, r *run.Runner, arg types.Value, changedBy string, privileges catalog.Privileges) (*catalog.Sequence, error) {
	oid := catalog.OID(arg.Int())
	if err := r.Environment().Path.RefuseOthersTemporary(oid); err != nil {
		return nil, err
	}
	if err := r.Txn.Lock(ctx, oid, lock.RowExclusive); err != nil {
		return nil, err
	}
	object := localObject(r, oid)
	sequence, ok := object.(*catalog.Sequence)
	switch {
	case object == nil:
		return nil, pgerr.New(pgerr.UndefinedTable, "relation with OID %d does not exist", oid)
	case !ok:
		return nil, pgerr.New(pgerr.WrongObjectType, `"%s" is not a sequence`, object.Head().Name)
	case changedBy != "":
		if err := r.Txn.MayWriteTo(oid, changedBy); err != nil {
			return nil, err
		}
	}
	if privileges == 0 {
		return sequence, nil
	}
	return sequence, r.Access().Require(privileges, oid)
}

func nextval(ctx context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
	privileges := access.Usage | access.Update
	if isIdentity := len(args) > 1; isIdentity { // only the binder can give a second argument
		privileges = 0
	}
	sequence, err := lockSequence(ctx, r, args[0], "nextval()", privileges)
	if err != nil {
		return types.Null, err
	}
	value, err := r.Server.Store.Rows.NextValue(run.CounterOf(sequence))
	if err == nil {
		remember(&r.Sequences, sequence.OID, value)
		r.Sequences.Last = sequence.OID
	}
	return types.IntValue(value), err
}

func setval(ctx context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
	sequence, err := lockSequence(ctx, r, args[0], "setval()", access.Update)
	if err != nil {
		return types.Null, err
	}
	value, called := args[1].Int(), args[2].Bool()
	if value < sequence.Min || value > sequence.Max {
		return types.Null, pgerr.New(pgerr.NumericValueOutOfRange, `setval: value %d is out of bounds for sequence "%s" (%d..%d)`,
			value, sequence.Name, sequence.Min, sequence.Max)
	}
	err = r.Server.Store.Rows.SetValue(run.CounterOf(sequence), value, called)
	if err == nil && called {
		remember(&r.Sequences, sequence.OID, value)
	}
	return args[1], err
}

func currval(ctx context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
	sequence, err := lockSequence(ctx, r, args[0], "", access.Select|access.Usage)
	if err != nil {
		return types.Null, err
	}
	value, ok := r.Sequences.Current[sequence.OID]
	if !ok {
		err = pgerr.New(pgerr.ObjectNotInPrerequisiteState, `currval of sequence "%s" is not yet defined in this session`, sequence.Name)
	}
	return types.IntValue(value), err
}

func lastval(_ context.Context, r *run.Runner, _ []types.Value) (types.Value, error) {
	if r.Catalog().Object(r.Sequences.Last) == nil {
		return types.Null, pgerr.New(pgerr.ObjectNotInPrerequisiteState, "lastval is not yet defined in this session")
	}
	return types.IntValue(r.Sequences.Current[r.Sequences.Last]), nil
}

// lastValueOf returns the last value that any session took, or NULL if none has.
func lastValueOf(ctx context.Context, r *run.Runner, args []types.Value) (types.Value, error) {
	sequence, err := lockSequence(ctx, r, args[0], "", access.Select|access.Usage)
	if err != nil {
		return types.Null, err
	}
	last, called, err := r.SequenceState(sequence)
	if err != nil || !called {
		return types.Null, err
	}
	return types.IntValue(last), nil
}
