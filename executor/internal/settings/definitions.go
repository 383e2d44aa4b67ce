package settings

import (
	"maps"
	"math"
	"slices"
	"strings"
	"time"
)

// ServerVersion is the PostgreSQL release whose behaviour yisql follows.
const ServerVersion = "15.0"

const searchWidth = "hnsw.ef_search"

type definition struct {
	name, boot  string
	kind        kind
	description string
}

var definitions = slices.Concat(effective, textSearch, singleValued, facts, hints())

var effective = []definition{
	{"application_name", "", anyText(func(v *Values) *string { return &v.ApplicationName }), "The name that pg_stat_activity shows."},
	{"role", "none", anyText(nil), "The role that statements run as, if not the session's own."},
	{"search_path", `"$user", public`, anyText(func(v *Values) *string { return &v.SearchPath }), "The schemas in which plain names are looked up."},
	{"TimeZone", "UTC", timeZone, "The zone in which timestamps are read and shown."},
	{"IntervalStyle", "postgres", intervalStyle, "How intervals are shown: postgres or iso_8601."},
	{"client_encoding", "UTF8", encoding, "The encoding of the text that the client sends and receives."},
	{"extra_float_digits", "1", integer(-15, 3, func(v *Values) *int { return &v.ExtraFloatDigits }), "Above 0, floats are shown exactly."},
	{"statement_timeout", "0", duration(func(v *Values) *time.Duration { return &v.StatementTimeout }), "How long a statement may run."},
	{"lock_timeout", "0", duration(func(v *Values) *time.Duration { return &v.LockTimeout }), "How long a statement may wait for a lock."},
	{
		"idle_in_transaction_session_timeout", "0", duration(func(v *Values) *time.Duration { return &v.IdleInTransactionTimeout }),
		"How long an open transaction may be idle.",
	},
	{
		"synchronous_commit", "on",
		oneOf(func(v *Values, word string) { v.SynchronousCommit = word != "off" }, "local", "remote_write", "remote_apply", "on", "off"),
		"Whether a commit waits until it is durable.",
	},
	{"default_transaction_isolation", "read committed", isolation, "The isolation level of new transactions."},
	{"default_transaction_read_only", "off", boolean(func(v *Values) *bool { return &v.ReadOnly }), "Whether new transactions are read-only."},
	{"default_transaction_deferrable", "off", boolean(nil), "Matters only to serializable transactions."},
	{"check_function_bodies", "on", boolean(func(v *Values) *bool { return &v.CheckFunctionBodies }), "Whether CREATE FUNCTION checks the body."},
	{"plpgsql.check_asserts", "on", boolean(func(v *Values) *bool { return &v.CheckAsserts }), "Whether ASSERT tests its condition."},
	{"row_security", "on", boolean(func(v *Values) *bool { return &v.RowSecurity }), "Off fails a query that a policy would affect."},
	{"enable_seqscan", "on", boolean(func(v *Values) *bool { return &v.SeqScan }), "Off prefers an index wherever one applies."},
	{"enable_indexscan", "on", boolean(func(v *Values) *bool { return &v.IndexScan }), "Off makes every search an exact scan."},
	{
		"client_min_messages", "notice",
		oneOf(func(v *Values, word string) {
			v.Warnings, v.Notices = word != "error", word != "error" && word != "warning"
		},
			"debug5", "debug4", "debug3", "debug2", "debug1", "debug", "log", "info", "notice", "warning", "error"),
		"The least severity that is sent to the client.",
	},
	{
		"session_replication_role", "origin", oneOf(func(v *Values, word string) { v.Replica = word == "replica" }, "origin", "replica", "local"),
		"As replica, the session fires no ordinary triggers and checks no foreign keys.",
	},
	{searchWidth, "40", integer(1, 1000, func(v *Values) *int { return &v.Width }), "The search width. Until it is set, each index chooses its own."},
}

const oneValue = "Only this value is supported."

var singleValued = []definition{
	{"DateStyle", "ISO, MDY", only("ISO, MDY", "ISO", "MDY", "ISO, US", "MDY, ISO"), oneValue},
	{"bytea_output", "hex", only("hex"), oneValue},
	{"standard_conforming_strings", "on", only("on", "true", "yes", "1"), oneValue},
	{"default_table_access_method", "heap", only("heap"), oneValue},
	{"default_tablespace", "", only("", "pg_default"), oneValue},
	{"plpgsql.variable_conflict", "error", only("error"), "A function chooses another with #variable_conflict."},
	{"default_with_oids", "off", only("off", "false", "no", "0"), oneValue},
	{"password_encryption", "scram-sha-256", only("scram-sha-256"), oneValue},
	{"idle_session_timeout", "0", only("0"), oneValue},
	{"transaction_timeout", "0", only("0"), oneValue},
	{"escape_string_warning", "on", boolean(nil), "Strings always conform to the standard."},
	{"xmloption", "content", oneOf(nil, "content", "document"), "There is no xml type."},
}

// facts cannot be set here. The executor answers for the first six itself.
var facts = []definition{
	{"transaction_isolation", "read committed", kind{}, "The isolation level of this transaction."},
	{"transaction_read_only", "off", kind{}, "Whether this transaction is read-only."},
	{"transaction_deferrable", "off", kind{}, "Matters only to serializable transactions."},
	{"in_hot_standby", "off", kind{}, "Whether this server is a follower."},
	{"is_superuser", "off", kind{}, "Whether the current role is a superuser."},
	{"session_authorization", "", kind{}, "The session's role."},
	{"server_version", ServerVersion, kind{}, "The PostgreSQL release whose behaviour is followed."},
	{"server_version_num", "150000", kind{}, "The same, as a number."},
	{"server_encoding", "UTF8", kind{}, "The encoding of all text."},
	{"integer_datetimes", "on", kind{}, "Timestamps are whole microseconds."},
	{"lc_collate", "C", kind{}, "Text sorts by its bytes."},
	{"lc_ctype", "C.UTF-8", kind{}, "Letters are Unicode's."},
	{"max_identifier_length", "63", kind{}, "The longest name, in bytes."},
	{"max_index_keys", "32", kind{}, "The most keys in an index."},
}

var reported = []string{
	"application_name", "client_encoding", "DateStyle", "default_transaction_read_only", "in_hot_standby", "integer_datetimes",
	"IntervalStyle", "is_superuser", "server_encoding", "server_version", "session_authorization", "standard_conforming_strings", "TimeZone",
}

// hints tune PostgreSQL or pgvector, and never change what a statement means.
// They are checked and shown, and have no effect.
func hints() (all []definition) {
	add := func(k kind, boot string, names ...string) {
		for _, name := range names {
			all = append(all, definition{name, boot, k, "A tuning hint that yisql does not need."})
		}
	}
	count, memory := integer(0, math.MaxInt32, nil), quantity(kilobytes, 0, math.MaxInt32, nil)
	add(oneOf(nil, "off", "relaxed_order", "strict_order"), "off", "hnsw.iterative_scan")
	add(integer(1, math.MaxInt32, nil), "20000", "hnsw.max_scan_tuples")
	add(decimal(1, 1000), "1", "hnsw.scan_mem_multiplier")
	add(oneOf(nil, "off", "relaxed_order"), "off", "ivfflat.iterative_scan")
	add(integer(1, 32768, nil), "1", "ivfflat.probes")
	add(integer(1, 32768, nil), "32768", "ivfflat.max_probes")
	add(count, "100", "diskann.query_search_list_size", "default_statistics_target")
	add(count, "50", "diskann.query_rescore")
	add(memory, "4MB", "work_mem")
	add(memory, "64MB", "maintenance_work_mem")
	add(memory, "8MB", "temp_buffers", "min_parallel_table_scan_size")
	add(memory, "512kB", "min_parallel_index_scan_size")
	add(memory, "4GB", "effective_cache_size")
	add(count, "2", "max_parallel_maintenance_workers", "max_parallel_workers_per_gather")
	add(count, "8", "max_parallel_workers", "join_collapse_limit", "from_collapse_limit")
	add(count, "1", "effective_io_concurrency")
	add(decimal(0, math.MaxInt32), "1", "seq_page_cost")
	add(decimal(0, math.MaxInt32), "4", "random_page_cost")
	add(decimal(0, math.MaxInt32), "1000", "parallel_setup_cost")
	add(decimal(0, math.MaxInt32), "0.1", "parallel_tuple_cost", "cursor_tuple_fraction")
	add(duration(nil), "1s", "deadlock_timeout")
	add(oneOf(nil, "auto", "force_generic_plan", "force_custom_plan"), "auto", "plan_cache_mode")
	add(boolean(nil), "off", "jit")
	add(boolean(nil), "on", "synchronize_seqscans", "enable_bitmapscan", "enable_indexonlyscan", "enable_sort", "enable_incremental_sort",
		"enable_hashjoin", "enable_mergejoin", "enable_nestloop", "enable_hashagg", "enable_material", "enable_memoize", "enable_tidscan")
	return all
}

var byName = func() map[string]*definition {
	index := map[string]*definition{}
	for i := range definitions {
		index[strings.ToLower(definitions[i].name)] = &definitions[i]
	}
	return index
}()

var sortedNames = slices.Sorted(maps.Keys(byName))
