package pgcatalog

import "yisql/internal/lang/catalog"

func init() {
	// Reads are not counted by table, so the counters are NULL.
	for _, name := range []string{"pg_statio_all_tables", "pg_statio_user_tables"} {
		defineView(name, `relid oid, schemaname name, relname name, heap_blks_read int8, heap_blks_hit int8,
			idx_blks_read int8, idx_blks_hit int8, toast_blks_read int8, toast_blks_hit int8, tidx_blks_read int8,
			tidx_blks_hit int8`, func(s *session, add func(row)) {
			for t := range objects[*catalog.Table](s) {
				add(row{"relid": t.OID, "schemaname": s.schemaOf(t), "relname": t.Name})
			}
		})
	}
	// A follower gets its changes by Raft, so no server has a WAL receiver.
	defineView("pg_stat_wal_receiver", `pid int4, status text, receive_start_lsn text, receive_start_tli int4,
		written_lsn text, flushed_lsn text, received_tli int4, last_msg_send_time timestamptz,
		last_msg_receipt_time timestamptz, latest_end_lsn text, latest_end_time timestamptz, slot_name text,
		sender_host text, sender_port int4, conninfo text`, nil)
}
