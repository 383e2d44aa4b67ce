package ddl

import (
	"math"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// integerMax gives the greatest value of each type that a sequence may have.
var integerMax = map[types.OID]int64{
	types.Int2.OID: math.MaxInt16, types.Int4.OID: math.MaxInt32, types.Int8.OID: math.MaxInt64,
}

func (r *definer) createSequence(d *plan.CreateSequence) error {
	header, err := r.newRelation(d.Name)
	if err != nil {
		return r.skipExisting(err, d.IfNotExists)
	}
	return r.configureSequence(&catalog.Sequence{Header: header}, d.Options)
}

func (r *definer) alterSequence(d *plan.AlterSequence) error {
	sequence, err := r.resolve(d.Target, shareRowExclusive)
	if err != nil {
		return r.skipMissing(err, d.IfExists)
	}
	return r.configureSequence(catalog.Clone(sequence.(*catalog.Sequence)), d.Options)
}

// changeSequence applies options to a sequence that belongs to a locked table.
func (r *definer) changeSequence(oid catalog.OID, options plan.SequenceOptions) error {
	if err := r.lock(oid, shareRowExclusive); err != nil {
		return err
	}
	sequence, err := copyOf[*catalog.Sequence](r, oid)
	if err != nil {
		return err
	}
	return r.configureSequence(sequence, options)
}

// configureSequence applies options to a new sequence or a copy, and puts it.
func (r *definer) configureSequence(sequence *catalog.Sequence, options plan.SequenceOptions) (err error) {
	old := catalog.Get[*catalog.Sequence](r.catalog(), sequence.OID)
	if err := r.applySequenceOptions(sequence, options); err != nil {
		return err
	}
	if options.OwnedBy != nil {
		if err := r.setOwningColumn(sequence, *options.OwnedBy); err != nil {
			return err
		}
	}
	value, called := valueOr(options.RestartAt, sequence.Start), false
	if old != nil && !options.Restart {
		if options == (plan.SequenceOptions{OwnedBy: options.OwnedBy}) {
			return r.put(sequence)
		}
		if value, called, err = r.session.SequenceState(old); err != nil {
			return err
		}
	}
	if err := checkWithinBounds(sequence, "RESTART", value); err != nil {
		return err
	}
	// Fresh storage lets a rollback undo the change, with the values drawn since.
	sequence.Space = 0
	if err := r.put(sequence); err != nil || value == sequence.Start && !called {
		return err
	}
	return r.session.Server.Store.Rows.SetValue(run.CounterOf(sequence), value, called)
}

func valueOr[T any](given *T, otherwise T) T {
	if given != nil {
		return *given
	}
	return otherwise
}

func (r *definer) applySequenceOptions(s *catalog.Sequence, options plan.SequenceOptions) error {
	fresh := s.Type == 0
	if fresh {
		s.Type, s.Increment, s.Cache = types.Int8.OID, 1, 1
	}
	resetMin, resetMax := fresh || options.NoMin, fresh || options.NoMax
	if options.Type != nil {
		if integerMax[options.Type.OID] == 0 {
			return errParameter("sequence type must be smallint, integer, or bigint")
		}
		// A bound that was its old type's limit moves to the new type's.
		resetMin = resetMin || s.Min == -integerMax[s.Type]-1
		resetMax = resetMax || s.Max == integerMax[s.Type]
		s.Type = options.Type.OID
	}
	s.Increment, s.Cache = valueOr(options.Increment, s.Increment), valueOr(options.Cache, s.Cache)
	s.Cycle = valueOr(options.Cycle, s.Cycle)

	least, greatest := int64(1), integerMax[s.Type]
	if s.Increment < 0 {
		least, greatest = -greatest-1, -1
	}
	if resetMin {
		s.Min = least
	}
	if resetMax {
		s.Max = greatest
	}
	s.Min, s.Max = valueOr(options.Min, s.Min), valueOr(options.Max, s.Max)
	if fresh {
		s.Start = s.Min
		if s.Increment < 0 {
			s.Start = s.Max
		}
	}
	s.Start = valueOr(options.Start, s.Start)
	return r.checkSequence(s)
}

func (r *definer) checkSequence(s *catalog.Sequence) error {
	switch limit := integerMax[s.Type]; {
	case s.Increment == 0:
		return errParameter("INCREMENT must not be zero")
	case s.Max > limit || s.Max < -limit-1:
		return errParameter("MAXVALUE (%d) is out of range for sequence data type %s", s.Max, r.catalog().Type(s.Type))
	case s.Min > limit || s.Min < -limit-1:
		return errParameter("MINVALUE (%d) is out of range for sequence data type %s", s.Min, r.catalog().Type(s.Type))
	case s.Min >= s.Max:
		return errParameter("MINVALUE (%d) must be less than MAXVALUE (%d)", s.Min, s.Max)
	case s.Cache < 1:
		return errParameter("CACHE (%d) must be greater than zero", s.Cache)
	}
	return checkWithinBounds(s, "START", s.Start)
}

func checkWithinBounds(s *catalog.Sequence, option string, value int64) error {
	switch {
	case value < s.Min:
		return errParameter("%s value (%d) cannot be less than MINVALUE (%d)", option, value, s.Min)
	case value > s.Max:
		return errParameter("%s value (%d) cannot be greater than MAXVALUE (%d)", option, value, s.Max)
	}
	return nil
}

func (r *definer) setOwningColumn(sequence *catalog.Sequence, column plan.Address) error {
	if table := r.table(sequence.Table); table != nil && table.Columns[sequence.Column].Sequence == sequence.OID {
		return pgerr.New(pgerr.FeatureNotSupported, "cannot change ownership of identity sequence").
			WithDetail(`Sequence "%s" is linked to table "%s".`, sequence.Name, table.Name)
	}
	if column.Member == "" {
		sequence.Table, sequence.Column = 0, 0
		return nil
	}
	table, err := r.resolveTable(column.Name, accessShare)
	if err != nil {
		return err
	}
	if table.Owner != sequence.Owner && !r.user().Role.Superuser {
		return pgerr.New(pgerr.ObjectNotInPrerequisiteState, "sequence must have same owner as table it is linked to")
	}
	if table.Parent != sequence.Parent {
		return pgerr.New(pgerr.ObjectNotInPrerequisiteState, "sequence must be in same schema as table it is linked to")
	}
	sequence.Table = table.OID
	sequence.Column, err = findColumn(table, column.Member)
	return err
}

// createColumnSequence makes the sequence of a serial or identity column.
func (r *definer) createColumnSequence(table *catalog.Table, position int, options plan.SequenceOptions) (catalog.OID, error) {
	column := &table.Columns[position]
	if integerMax[column.Type.OID] == 0 {
		return 0, errIdentityType()
	}
	var name string
	var err error
	if options.Name != nil {
		name = options.Name.Name
		err = r.claimRelation(table.Parent, name)
	} else {
		name, err = r.chooseRelationName(table, []string{column.Name}, "seq")
	}
	if err != nil {
		return 0, err
	}
	sequence := &catalog.Sequence{Table: table.OID, Column: position}
	if sequence.Header, err = r.header(table.Parent, name); err != nil {
		return 0, err
	}
	sequence.Owner, options.Type = table.Owner, r.catalog().Type(column.Type.OID)
	return sequence.OID, r.configureSequence(sequence, options)
}

func ownedSequences(c *catalog.Catalog, table *catalog.Header) []*catalog.Sequence {
	var owned []*catalog.Sequence
	for _, object := range c.Dependents(table.OID) {
		if sequence, ok := object.(*catalog.Sequence); ok && sequence.Table == table.OID {
			owned = append(owned, sequence)
		}
	}
	return owned
}

func errIdentityType() error {
	return errParameter("identity column type must be smallint, integer, or bigint")
}

func errParameter(format string, args ...any) *pgerr.Error {
	return pgerr.New(pgerr.InvalidParameterValue, format, args...)
}
