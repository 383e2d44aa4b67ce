package executor

import "yisql/internal/store/index/methods"

// Metric is one sample, in Prometheus's terms.
type Metric struct {
	Name, Help string
	// Counter says that the value only grows.
	Counter bool
	Labels  map[string]string
	Value   float64
}

// Metrics returns the engine's current figures.
func (e *Engine) Metrics() []Metric {
	rows, file := e.server.Store.Rows.Stats(), e.server.Store.FileStats()
	flag := map[bool]float64{true: 1}
	all := []Metric{
		{Name: "yisql_connections", Help: "Clients that are logged in.", Value: float64(len(e.server.Backends.All()))},
		{Name: "yisql_statements_total", Help: "Statements that ran.", Counter: true, Value: float64(e.statements.Load())},
		{Name: "yisql_errors_total", Help: "Errors sent to clients.", Counter: true, Value: float64(e.failures.Load())},
		{Name: "yisql_commits_total", Help: "Transactions that committed.", Counter: true, Value: float64(rows.Commits)},
		{Name: "yisql_rollbacks_total", Help: "Transactions that rolled back.", Counter: true, Value: float64(rows.Rollbacks)},
		{Name: "yisql_rows_disk_bytes", Help: "Disk that the row store takes.", Value: float64(rows.DiskBytes)},
		{Name: "yisql_disk_full", Help: "Whether writes are refused for lack of disk.", Value: flag[rows.DiskFull]},
		{Name: "yisql_rows_damaged", Help: "Whether the row store has met a bad block, or cannot compact its files.", Value: flag[e.server.Store.Rows.Damage() != nil]},
		{Name: "yisql_memtable_bytes", Help: "Memory that holds recent writes of rows.", Value: float64(rows.MemtableBytes)},
		{Name: "yisql_old_versions_read_total", Help: "Row versions that readers passed to reach older ones.", Counter: true, Value: float64(rows.OldVersionsRead)},
		{Name: "yisql_standby", Help: "Whether this server is a follower.", Value: flag[e.server.IsStandby()]},
		{Name: "yisql_vector_file_bytes", Help: "Disk that the vector file takes.", Value: float64(file.FileBytes)},
		{Name: "yisql_buffer_hits_total", Help: "Index pages found in the buffer pool.", Counter: true, Value: float64(file.Hits)},
		{Name: "yisql_buffer_misses_total", Help: "Index pages read from disk.", Counter: true, Value: float64(file.Misses)},
	}
	if last := e.server.Store.LastCheckpoint(); !last.IsZero() {
		all = append(all, Metric{Name: "yisql_last_checkpoint_timestamp_seconds", Help: "When the indexes were last checkpointed.", Value: float64(last.Unix())})
	}
	all = append(all, e.archiveMetrics()...)
	c := e.server.Catalogs.Committed()
	for _, index := range methods.Derived(c) {
		labels := map[string]string{"database": c.Object(c.DatabaseOf(index.OID)).Head().Name, "schema": c.SchemaName(index.Parent), "index": index.Name}
		add := func(name, help string, value float64) {
			all = append(all, Metric{Name: "yisql_index_" + name, Help: help, Labels: labels, Value: value})
		}
		stats, ready := e.server.Store.Stats(index)
		add("ready", "Whether searches use the index; if not, it is being rebuilt.", flag[ready])
		if ready {
			add("vectors", "Live vectors.", float64(stats.Entries))
			add("delete_list", "Deleted vectors whose slots are not yet free.", float64(stats.Deleted))
			add("connect_list", "Vectors that wait for a connect task.", float64(stats.Pending))
			add("disk_bytes", "Blocks in use.", float64(stats.DiskBytes))
			add("memory_bytes", "Memory beyond the buffer pool.", float64(stats.MemoryBytes))
		}
	}
	return all
}
