package executor

import (
	"context"
	"maps"
	"net/netip"
	"slices"
	"time"

	"yisql/executor/internal/pgcatalog"
	"yisql/internal/catalog"
	"yisql/internal/lock"
	"yisql/internal/types"
)

// view adds to pg_catalog a table that shows the running engine.
func view(name, columns string, rows func(*Session) [][]types.Value) {
	pgcatalog.Register(name, columns, func(_ context.Context, source pgcatalog.Source) ([][]types.Value, error) {
		return rows(source.(host).s), nil
	})
}

func init() {
	view("pg_settings", "name text, setting text, unit text, category text, short_desc text, extra_desc text, context text, vartype text, "+
		"source text, min_val text, max_val text, enumvals text[], boot_val text, reset_val text, pending_restart bool", (*Session).settingRows)
	view("pg_stat_activity", "datid oid, datname name, pid int4, leader_pid int4, usesysid oid, usename name, application_name text, "+
		"client_addr inet, client_hostname text, client_port int4, backend_start timestamptz, xact_start timestamptz, query_start timestamptz, "+
		"state_change timestamptz, wait_event_type text, wait_event text, state text, query text, backend_type text", (*Session).activityRows)
	view("pg_stat_progress_create_index", "pid int4, datid oid, datname name, relid oid, index_relid oid, command text, phase text, "+
		"lockers_total int8, lockers_done int8, current_locker_pid int8, blocks_total int8, blocks_done int8, tuples_total int8, tuples_done int8, "+
		"partitions_total int8, partitions_done int8", (*Session).buildRows)
	view("pg_prepared_statements", "name text, statement text, prepare_time timestamptz, parameter_types regtype[], from_sql bool", (*Session).statementRows)
	view("pg_cursors", "name text, statement text, is_holdable bool, is_binary bool, is_scrollable bool, creation_time timestamptz", (*Session).cursorRows)
	view("pg_locks", "locktype text, database oid, relation oid, classid oid, objid oid, objsubid int2, pid int4, mode text, granted bool", (*Session).lockRows)
}

// row converts Go values; nil and the zero time are NULL.
func row(fields ...any) []types.Value {
	values := make([]types.Value, len(fields))
	for i, field := range fields {
		switch f := field.(type) {
		case types.Value:
			values[i] = f
		case string:
			values[i] = types.TextValue(f)
		case bool:
			values[i] = types.BoolValue(f)
		case int:
			values[i] = types.IntValue(int64(f))
		case int64:
			values[i] = types.IntValue(f)
		case uint32:
			values[i] = types.IntValue(int64(f))
		case types.OID:
			values[i] = types.IntValue(int64(f))
		case float64:
			values[i] = types.FloatValue(f)
		case time.Time:
			if !f.IsZero() {
				values[i] = types.TimestampValue(f)
			}
		case nil:
		default:
			panic("executor: a view's field has no SQL type")
		}
	}
	return values
}

func (s *Session) settingRows() (rows [][]types.Value) {
	for setting := range s.values.All() {
		_, text, _ := s.setting(setting.Name)
		_, reset, _ := s.initial.Get(setting.Name)
		scope, source := "user", "default"
		if setting.Fixed {
			scope = "internal"
		}
		if setting.Changed {
			source = "session"
		}
		rows = append(rows, row(setting.Name, text, nil, nil, setting.Description, nil, scope, setting.Type,
			source, nil, nil, nil, setting.Default, reset, false))
	}
	return rows
}

func (s *Session) maySee(other *Session) bool { return other.role == s.role || s.user().Superuser }

func (s *Session) activityRows() (rows [][]types.Value) {
	for _, other := range s.engine.allSessions() {
		a := other.activity.read()
		identity := row(other.database, other.login.Database, other.pid, nil, other.role, other.login.User, a.application)
		if !s.maySee(other) {
			rows = append(rows, slices.Concat(identity, make([]types.Value, 10), row("<insufficient privilege>", nil)))
			continue
		}
		var address, port, transaction, waitKind, wait any
		if client, err := netip.ParseAddrPort(other.login.Address); err == nil {
			address, port = types.InetValue(client.Addr().Unmap()), int(client.Port())
		}
		if a.transaction != 0 {
			transaction = a.transaction
		}
		if a.state != active {
			waitKind, wait = "Client", "ClientRead"
		} else if other.owner.Waiting() {
			waitKind = "Lock"
		} else if other.operators.Account.Waiting() {
			waitKind, wait = "IPC", "QueryMemory"
		}
		rows = append(rows, append(identity, row(address, nil, port, other.connected, transaction, a.started,
			a.changed, waitKind, wait, a.state, clip(a.text), "client backend")...))
	}
	return rows
}

// buildRows counts rows as blocks too, since pgvector's users divide those.
func (s *Session) buildRows() (rows [][]types.Value) {
	for _, other := range s.engine.allSessions() {
		if b := other.activity.build.Load(); b != nil {
			finished := b.done.Load()
			total := max(b.total, finished)
			rows = append(rows, row(other.pid, other.database, other.login.Database, b.index.Table, b.index.OID,
				"CREATE INDEX", "building index: loading tuples", 0, 0, 0, total, finished, total, finished, 0, 0))
		}
	}
	return rows
}

func (s *Session) statementRows() (rows [][]types.Value) {
	for _, name := range slices.Sorted(maps.Keys(s.statements)) {
		statement := s.statements[name]
		params := make([]types.Value, len(statement.params))
		for i, t := range statement.params {
			params[i] = types.IntValue(int64(t.OID))
		}
		if name != "" {
			rows = append(rows, row(name, statement.text, statement.at, types.ArrayValue(params), statement.fromSQL))
		}
	}
	return rows
}

func (s *Session) cursorRows() (rows [][]types.Value) {
	for _, name := range slices.Sorted(maps.Keys(s.portals.named)) {
		p := s.portals.named[name]
		rows = append(rows, row(name, p.text, p.heldIn != nil, false, false, p.created))
	}
	return rows
}

var lockModeNames = [...]string{
	lock.AccessShare: "AccessShareLock", lock.RowShare: "RowShareLock", lock.RowExclusive: "RowExclusiveLock",
	lock.ShareUpdateExclusive: "ShareUpdateExclusiveLock", lock.Share: "ShareLock", lock.ShareRowExclusive: "ShareRowExclusiveLock",
	lock.Exclusive: "ExclusiveLock", lock.AccessExclusive: "AccessExclusiveLock",
}

func (s *Session) lockRows() (rows [][]types.Value) {
	for _, held := range s.engine.store.Rows.Locks().Locks() {
		var object []types.Value
		switch key := held.Key; key.Kind {
		case lock.Object:
			object = row("relation", s.catalog().DatabaseOf(catalog.OID(key.A)), uint32(key.A), nil, nil, nil)
		case lock.Advisory:
			object = row("advisory", uint32(key.A), nil, uint32(key.B>>32), uint32(key.B), uint32(key.A>>32))
		case lock.Name:
			object = row("object", nil, nil, nil, uint32(key.A), nil)
		default:
			object = row("transactionid", nil, nil, nil, nil, nil)
		}
		rows = append(rows, append(object, row(held.PID, lockModeNames[held.Mode], held.Granted)...))
	}
	return rows
}
