package ddl

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func (r *definer) createEnum(d *plan.CreateEnum) error {
	header, err := r.newType(d.Name)
	if err != nil {
		return err
	}
	enum, seen := &catalog.Enum{Header: header}, map[string]bool{}
	for i, rank := range types.FirstRanks(len(d.Labels)) {
		label := catalog.Label{Text: d.Labels[i], Rank: []byte(rank), Order: float32(i + 1)}
		if err := checkLabel(label.Text); err != nil {
			return err
		}
		if seen[label.Text] {
			return pgerr.New(pgerr.UniqueViolation, `enum label "%s" is given more than once`, label.Text)
		}
		seen[label.Text] = true
		if label.OID, err = r.newOID(); err != nil {
			return err
		}
		enum.Labels = append(enum.Labels, label)
	}
	return r.put(enum)
}

func checkLabel(text string) error {
	if len(text) > types.MaxNameLength {
		return pgerr.New(pgerr.InvalidName, `invalid enum label "%s"`, text).WithDetail("Labels must be %d bytes or less.", types.MaxNameLength)
	}
	return nil
}

func (r *definer) resolveEnum(address plan.Address, mode lockMode) (*catalog.Enum, error) {
	object, err := r.resolve(address, mode)
	enum, ok := object.(*catalog.Enum)
	if pgerr.Is(err, pgerr.WrongObjectType) || err == nil && !ok {
		return nil, pgerr.New(pgerr.WrongObjectType, "%s is not an enum", address.Name)
	}
	return enum, err
}

func errLabelExists(text string) error {
	return pgerr.New(pgerr.DuplicateObject, `enum label "%s" already exists`, text)
}

func errNoLabel(text string) error {
	return pgerr.New(pgerr.InvalidParameterValue, `"%s" is not an existing enum label`, text)
}

// addLabel changes no row and no index, since the other labels keep their ranks.
func (r *definer) addLabel(d *plan.AddLabel) error {
	enum, err := r.resolveEnum(d.Target, shareUpdateExclusive)
	if err != nil {
		return err
	}
	if err := checkLabel(d.Label); err != nil {
		return err
	}
	if enum.Label(d.Label) >= 0 {
		return r.skipExisting(errLabelExists(d.Label), d.IfNotExists)
	}
	position := len(enum.Labels)
	if d.Neighbor != nil {
		position = enum.Label(*d.Neighbor)
		if position < 0 {
			return errNoLabel(*d.Neighbor)
		}
		if d.After {
			position++
		}
	}
	oid, err := r.newOID()
	if err != nil {
		return err
	}
	return edit(r, enum.OID, func(enum *catalog.Enum) error {
		insertLabel(enum, position, catalog.Label{OID: oid, Text: d.Label, Uncommitted: true})
		return nil
	})
}

// insertLabel gives a label a rank, and numbers it as PostgreSQL does: halfway between
// its neighbours, who are numbered afresh if that leaves no room.
func insertLabel(enum *catalog.Enum, position int, label catalog.Label) {
	var before, after catalog.Label
	if position > 0 {
		before = enum.Labels[position-1]
	}
	if position < len(enum.Labels) {
		after = enum.Labels[position]
	}
	label.Rank = []byte(types.RankBetween(string(before.Rank), string(after.Rank)))
	switch {
	case position == len(enum.Labels):
		label.Order = before.Order + 1
	case position == 0:
		label.Order = after.Order - 1
	default:
		label.Order = (before.Order + after.Order) / 2
		if label.Order == before.Order || label.Order == after.Order {
			for i := range enum.Labels {
				enum.Labels[i].Order = float32(i + 1)
			}
			label.Order = float32(position) + 0.5
		}
	}
	enum.Labels = slices.Insert(enum.Labels, position, label)
}

func (r *definer) renameLabel(d *plan.RenameLabel) error {
	enum, err := r.resolveEnum(d.Target, accessExclusive)
	if err != nil {
		return err
	}
	if err := checkLabel(d.To); err != nil {
		return err
	}
	position := enum.Label(d.From)
	switch {
	case position < 0:
		return errNoLabel(d.From)
	case enum.Label(d.To) >= 0:
		return errLabelExists(d.To)
	}
	columns, err := r.lockColumnsOf(enum.OID, shareUpdateExclusive)
	if err != nil {
		return err
	}
	return r.restating([]catalog.Object{enum}, func() error {
		before := r.catalog()
		err := edit(r, enum.OID, func(enum *catalog.Enum) error {
			enum.Labels[position].Text = d.To
			return nil
		})
		if err != nil {
			return err
		}
		return r.restateMissing(before, columns)
	})
}

// restateMissing writes anew the values that rows older than their columns have, which are kept as text.
func (r *definer) restateMissing(before *catalog.Catalog, columns []typedColumn) error {
	for _, c := range columns {
		column := c.table.Columns[c.position]
		if column.Missing == nil {
			continue
		}
		value, err := before.Type(column.Type.OID).ParseText(nil, *column.Missing)
		if err != nil {
			return err
		}
		text := string(r.catalog().Type(column.Type.OID).AppendText(nil, nil, value))
		err = edit(r, c.table.OID, func(table *catalog.Table) error {
			table.Columns[c.position].Missing = &text
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}
