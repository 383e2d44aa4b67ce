package bench

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

func (r *run) load(ctx context.Context) error {
	for round := range r.rounds {
		err := r.fill(ctx, round, idRange(0, r.data.rows), func(s *server, seconds float64) {
			r.record(s, "COPY with no vector index", rowRate, float64(r.data.rows)/seconds)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *run) build(ctx context.Context) error {
	if err := r.needRows(ctx); err != nil {
		return err
	}
	return r.createIndex(ctx, func(s *server, seconds float64) {
		r.record(s, "CREATE INDEX", rowRate, float64(r.data.rows)/seconds)
	})
}

func (r *run) size(ctx context.Context) error {
	if err := r.needIndex(ctx); err != nil {
		return err
	}
	return r.inTurn(0, "sizes", func(s *server) error {
		index, err := r.indexSize(ctx, s)
		if err != nil {
			return err
		}
		total, err := s.megabytes(ctx, fmt.Sprintf("pg_total_relation_size('%s')", r.tableOn(s)))
		if err != nil {
			return err
		}
		r.record(s, "vector index", megabytes, index)
		r.record(s, "table and indexes", megabytes, total)
		return nil
	})
}

func (r *run) indexSize(ctx context.Context, s *server) (float64, error) {
	return s.megabytes(ctx, fmt.Sprintf("pg_relation_size('%s')", r.indexOn(s)))
}

func untimed(*server, float64) {}

func (r *run) needRows(ctx context.Context) error {
	if r.live != nil {
		return nil
	}
	return r.fill(ctx, 0, idRange(0, r.data.rows), untimed)
}

func (r *run) needIndex(ctx context.Context) error {
	if err := r.needRows(ctx); err != nil || r.indexed {
		return err
	}
	return r.createIndex(ctx, untimed)
}

// fill makes the table anew, with the given rows.
func (r *run) fill(ctx context.Context, round int, ids []int, took func(*server, float64)) error {
	r.live, r.indexed = nil, false
	r.expect(change{inserted: ids})
	r.altered = false
	return r.inTurn(round, fmt.Sprintf("loading %d rows", len(ids)), func(s *server) error {
		table := r.tableOn(s)
		create := fmt.Sprintf("CREATE TABLE %s (id bigint PRIMARY KEY, bucket int, counter int, embedding vector(%d))", table, r.data.dimensions)
		if s.hasTable {
			create = "DROP TABLE " + table + "; " + create
		}
		if _, err := s.exec(ctx, create); err != nil {
			return err
		}
		s.hasTable = true
		start := time.Now()
		if err := r.copyRows(ctx, s.control, table, ids); err != nil {
			return err
		}
		took(s, time.Since(start).Seconds())
		_, err := s.exec(ctx, "VACUUM ANALYZE "+table)
		return err
	})
}

func (r *run) createIndex(ctx context.Context, took func(*server, float64)) error {
	r.indexed = true
	return r.inTurn(0, "building the index", func(s *server) error {
		seconds, err := r.indexVectors(ctx, s, "")
		if err != nil {
			return err
		}
		took(s, seconds)
		plan, err := s.text(ctx, "EXPLAIN "+r.searchSQL(s, "", "'"+string(vectorText(r.data.queries[0]))+"'"))
		if err == nil && len(r.live) > 0 && !strings.Contains(plan, r.indexOn(s)) {
			r.report.note("In %s, the planner of %s chose not to use the vector index.", r.workload, s.name)
		}
		return err
	})
}

// indexVectors builds the vector index, and returns the seconds that it took.
func (r *run) indexVectors(ctx context.Context, s *server, moreKeys string) (float64, error) {
	// pgvector builds at its best only if the graph fits in maintenance_work_mem,
	// and in parallel only if the table, less its long vectors, looks large.
	graph := 64 + max(len(r.live), r.data.rows)*(4*r.data.dimensions+1024)>>20
	for name, value := range map[string]string{"maintenance_work_mem": fmt.Sprint(graph, "MB"), "min_parallel_table_scan_size": "1MB"} {
		if err := s.suggest(ctx, name, value); err != nil {
			return 0, err
		}
	}
	create := fmt.Sprintf("CREATE INDEX %s ON %s USING hnsw (embedding %s%s)", r.indexOn(s), r.tableOn(s), r.distance.class, moreKeys)
	if s.indexOptions != "" {
		create += " WITH (" + s.indexOptions + ")"
	}
	return s.exec(ctx, create)
}

func (r *run) copyRows(ctx context.Context, conn *pgconn.PgConn, table string, ids []int) error {
	rows := &copyStream{data: r.data, ids: ids, scratch: r.data.scratch(), integers: func(id int) (int, int) { return bucket(id), 0 }}
	return rows.copyTo(ctx, conn, table)
}

func (s *copyStream) copyTo(ctx context.Context, conn *pgconn.PgConn, table string) error {
	const header = "PGCOPY\n\xff\r\n\x00" + "\x00\x00\x00\x00" + "\x00\x00\x00\x00"
	const trailer = "\xff\xff"
	stream := io.MultiReader(strings.NewReader(header), s, strings.NewReader(trailer))
	_, err := conn.CopyFrom(ctx, stream, "COPY "+table+" FROM STDIN (FORMAT binary)")
	return err
}

// A copyStream is rows in COPY's binary format.
type copyStream struct {
	data        *dataset
	ids         []int
	integers    func(id int) (int, int) // the two columns between the id and the vector
	scratch     []float32
	row, unread []byte
}

func (s *copyStream) Read(p []byte) (n int, err error) {
	for n < len(p) {
		if len(s.unread) == 0 {
			if len(s.ids) == 0 {
				return n, io.EOF
			}
			s.encode(s.ids[0])
			s.ids, s.unread = s.ids[1:], s.row
		}
		copied := copy(p[n:], s.unread)
		n, s.unread = n+copied, s.unread[copied:]
	}
	return n, nil
}

func (s *copyStream) encode(id int) {
	big := binary.BigEndian
	b := big.AppendUint16(s.row[:0], 4)
	b = big.AppendUint64(big.AppendUint32(b, 8), uint64(id))
	first, second := s.integers(id)
	b = big.AppendUint32(big.AppendUint32(b, 4), uint32(first))
	b = big.AppendUint32(big.AppendUint32(b, 4), uint32(second))
	s.row = appendVector(big.AppendUint32(b, uint32(4+4*s.data.dimensions)), s.data.vector(id, s.scratch))
}
