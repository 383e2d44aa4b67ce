package executor

import (
	"context"
	"maps"
	"slices"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// connection is a session as its statements see it.
type connection struct{ s *Session }

func (c connection) Notice(severity string, notice *pgerr.Error) { c.s.client.Notice(severity, notice) }

func (c connection) PreparedParams(name string) ([]*types.Type, bool) {
	if statement := c.s.statements.byName[name]; statement != nil {
		return statement.Params, true
	}
	return nil, false
}

func (c connection) ExpectsPrimary() bool { return c.s.reported.primary }

func (c connection) Restart(commit, chain bool) error { return c.s.restart(commit, chain) }

func (c connection) Reads(table catalog.OID) bool {
	reads := func(p *Portal) bool {
		query := p.cursor.Query()
		return query != nil && slices.ContainsFunc(query.Tables, func(use plan.TableUse) bool { return use.OID == table })
	}
	for _, p := range c.s.portals.named {
		if reads(p) {
			return true
		}
	}
	return reads(&c.s.portals.unnamed)
}

func init() {
	run.View("pg_prepared_statements", "name text, statement text, prepare_time timestamptz, parameter_types regtype[], from_sql bool", statementRows)
	run.View("pg_cursors", "name text, statement text, is_holdable bool, is_binary bool, is_scrollable bool, creation_time timestamptz", cursorRows)
}

func statementRows(_ context.Context, r *run.Runner) (rows [][]types.Value) {
	statements := r.Connection.(connection).s.statements.byName
	for _, name := range slices.Sorted(maps.Keys(statements)) {
		statement := statements[name]
		params := make([]types.Value, len(statement.Params))
		for i, t := range statement.Params {
			params[i] = types.IntValue(int64(t.OID))
		}
		if name != "" {
			rows = append(rows, run.Row(name, statement.text, statement.at, types.ArrayValue(params), statement.fromSQL))
		}
	}
	return rows
}

func cursorRows(_ context.Context, r *run.Runner) (rows [][]types.Value) {
	portals := r.Connection.(connection).s.portals.named
	for _, name := range slices.Sorted(maps.Keys(portals)) {
		p := portals[name]
		rows = append(rows, run.Row(name, p.text, p.holdable, false, false, p.created))
	}
	return rows
}
