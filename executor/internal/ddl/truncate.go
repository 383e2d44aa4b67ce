package ddl

import (
	"slices"

	"yisql/executor/internal/access"
	"yisql/executor/internal/trigger"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func (r *definer) truncate(d *plan.Truncate) error {
	var tables []catalog.OID
	for _, name := range d.Tables {
		table, err := r.resolveTableIf(name, accessExclusive, r.holding(access.Truncate))
		if err != nil {
			return err
		}
		if !slices.Contains(tables, table.OID) {
			tables = append(tables, table.OID)
		}
	}
	for i := 0; i < len(tables); i++ {
		for _, referrer := range r.catalog().Referrers(tables[i]) {
			from, to := referrer.Table, r.table(tables[i])
			if slices.Contains(tables, from.OID) {
				continue
			}
			if !d.Cascade {
				return pgerr.New(pgerr.FeatureNotSupported, "cannot truncate a table referenced in a foreign key constraint").
					WithDetail(`Table "%s" references "%s".`, from.Name, to.Name).
					WithHint(`Truncate table "%s" at the same time, or use TRUNCATE ... CASCADE.`, from.Name)
			}
			if err := r.user().Require(access.Truncate, from.OID); err != nil {
				return err
			}
			if err := r.lock(from.OID, accessExclusive); err != nil {
				return err
			}
			r.notice(`truncate cascades to table "%s"`, from.Name)
			tables = append(tables, from.OID)
		}
	}
	for _, table := range tables {
		if err := r.idle(r.table(table)); err != nil {
			return err
		}
	}
	if err := trigger.Truncating(r.ctx, r.session, tables, true); err != nil {
		return err
	}
	for _, table := range tables {
		if err := r.empty(r.table(table), d.Restart); err != nil {
			return err
		}
	}
	return trigger.Truncating(r.ctx, r.session, tables, false)
}

func (r *definer) empty(table *catalog.Table, restart bool) error {
	if err := r.idle(table); err != nil {
		return err
	}
	if err := r.renewStorage(table.OID); err != nil {
		return err
	}
	if err := r.rebuildIndexes(table.OID); err != nil || !restart {
		return err
	}
	for _, sequence := range ownedSequences(r.catalog(), table.Head()) {
		if err := r.user().RequireOwner(sequence); err != nil {
			return err
		}
		if err := r.changeSequence(sequence.OID, plan.SequenceOptions{Restart: true}); err != nil {
			return err
		}
	}
	return nil
}
