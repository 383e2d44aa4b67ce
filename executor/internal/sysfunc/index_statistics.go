package sysfunc

import (
	"context"

	"yisql/executor/internal/run"
	"yisql/internal/lang/types"
	"yisql/internal/store/index/methods"
)

func init() {
	run.View("yi_stat_indexes", "relid oid, indexrelid oid, schemaname name, relname name, indexrelname name, state text, vectors int8, "+
		"delete_list int8, connect_list int8, disk_bytes int8, memory_bytes int8, buffer_hit_ratio float8, last_checkpoint timestamptz, file_bytes int8",
		derivedIndexRows)
}

func derivedIndexRows(ctx context.Context, r *run.Runner) (rows [][]types.Value) {
	c, store := r.Catalog(), r.Server.Store
	for _, index := range methods.Derived(c) {
		if c.DatabaseOf(index.OID) != r.Backend.Database {
			continue
		}
		figures := run.Row("rebuilding", nil, nil, nil, nil, nil, nil, nil)
		if stats, ready := store.Stats(index); ready {
			var ratio any
			if reads := stats.Hits + stats.Misses; reads > 0 {
				ratio = float64(stats.Hits) / float64(reads)
			}
			figures = run.Row("ready", stats.Entries, stats.Deleted, stats.Pending, stats.DiskBytes, stats.MemoryBytes, ratio, store.LastCheckpoint())
		}
		figures = append(figures, types.IntValue(store.FileStats().FileBytes))
		rows = append(rows, append(run.Row(index.Table, index.OID, c.SchemaName(index.Parent), c.Object(index.Table).Head().Name, index.Name), figures...))
	}
	return rows
}
