package sysfunc

import (
	"context"
	"net/netip"
	"slices"

	"yisql/executor/internal/activity"
	"yisql/executor/internal/run"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/lock"
)

func init() {
	run.View("pg_settings", "name text, setting text, unit text, category text, short_desc text, extra_desc text, context text, vartype text, "+
		"source text, min_val text, max_val text, enumvals text[], boot_val text, reset_val text, pending_restart bool", settingRows)
	run.View("pg_stat_activity", "datid oid, datname name, pid int4, leader_pid int4, usesysid oid, usename name, application_name text, "+
		"client_addr inet, client_hostname text, client_port int4, backend_start timestamptz, xact_start timestamptz, query_start timestamptz, "+
		"state_change timestamptz, wait_event_type text, wait_event text, state text, query text, backend_type text", activityRows)
	run.View("pg_stat_progress_create_index", "pid int4, datid oid, datname name, relid oid, index_relid oid, command text, phase text, "+
		"lockers_total int8, lockers_done int8, current_locker_pid int8, blocks_total int8, blocks_done int8, tuples_total int8, tuples_done int8, "+
		"partitions_total int8, partitions_done int8", buildRows)
	run.View("pg_locks", "locktype text, database oid, relation oid, classid oid, objid oid, objsubid int2, pid int4, mode text, granted bool", lockRows)
}

func settingRows(ctx context.Context, r *run.Runner) (rows [][]types.Value) {
	for setting := range r.Settings.All() {
		_, text, _ := r.Setting(setting.Name)
		_, reset, _ := r.Settings.Initial().Get(setting.Name)
		scope, source := "user", "default"
		if setting.Fixed {
			scope = "internal"
		}
		if setting.Changed {
			source = "session"
		}
		rows = append(rows, run.Row(setting.Name, text, nil, nil, setting.Description, nil, scope, setting.Type,
			source, nil, nil, nil, setting.Default, reset, false))
	}
	return rows
}

func activityRows(ctx context.Context, r *run.Runner) (rows [][]types.Value) {
	for _, other := range r.Server.Backends.All() {
		a := other.Status()
		identity := run.Row(other.Database, other.DatabaseName, other.PID, nil, other.Role, other.RoleName, a.Application)
		if !r.Access().MayOversee(other.Role) {
			rows = append(rows, slices.Concat(identity, make([]types.Value, 10), run.Row("<insufficient privilege>", nil)))
			continue
		}
		var address, port, transaction, waitKind, wait any
		if client, err := netip.ParseAddrPort(other.Address); err == nil {
			address, port = types.InetValue(client.Addr().Unmap()), int(client.Port())
		}
		if a.Transaction != 0 {
			transaction = a.Transaction
		}
		if a.State != activity.Active {
			waitKind, wait = "Client", "ClientRead"
		} else if other.Locks.Waiting() {
			waitKind = "Lock"
		} else if other.Memory.Waiting() {
			waitKind, wait = "IPC", "QueryMemory"
		}
		rows = append(rows, append(identity, run.Row(address, nil, port, other.Connected, transaction, a.Started,
			a.Changed, waitKind, wait, a.State, activity.Clip(a.Text), "client backend")...))
	}
	return rows
}

// buildRows counts rows as blocks too, since pgvector's users divide those.
func buildRows(ctx context.Context, r *run.Runner) (rows [][]types.Value) {
	for _, other := range r.Server.Backends.All() {
		if b := other.Build.Load(); b != nil {
			finished := b.Done.Load()
			total := max(b.Total, finished)
			rows = append(rows, run.Row(other.PID, other.Database, other.DatabaseName, b.Index.Table, b.Index.OID,
				"CREATE INDEX", "building index: loading tuples", 0, 0, 0, total, finished, total, finished, 0, 0))
		}
	}
	return rows
}

var lockModeNames = [...]string{
	lock.AccessShare: "AccessShareLock", lock.RowShare: "RowShareLock", lock.RowExclusive: "RowExclusiveLock",
	lock.ShareUpdateExclusive: "ShareUpdateExclusiveLock", lock.Share: "ShareLock", lock.ShareRowExclusive: "ShareRowExclusiveLock",
	lock.Exclusive: "ExclusiveLock", lock.AccessExclusive: "AccessExclusiveLock",
}

func lockRows(ctx context.Context, r *run.Runner) (rows [][]types.Value) {
	for _, held := range r.Server.Store.Rows.Locks().Locks() {
		var object []types.Value
		switch key := held.Key; key.Kind {
		case lock.Object:
			object = run.Row("relation", r.Catalog().DatabaseOf(catalog.OID(key.A)), uint32(key.A), nil, nil, nil)
		case lock.Advisory:
			object = run.Row("advisory", uint32(key.A), nil, uint32(key.B>>32), uint32(key.B), uint32(key.A>>32))
		case lock.Name:
			object = run.Row("object", nil, nil, nil, uint32(key.A), nil)
		default:
			object = run.Row("transactionid", nil, nil, nil, nil, nil)
		}
		rows = append(rows, append(object, run.Row(held.PID, lockModeNames[held.Mode], held.Granted)...))
	}
	return rows
}
