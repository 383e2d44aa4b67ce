package bench

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"strings"
	"time"
)

// latencyWords is the length of the queries whose latency is measured.
const latencyWords = 5

// A textSearch is how a server ranks by words. Its formats take the table's name, and k.
type textSearch struct {
	name, columns, index, search string
	// or goes between a query's words.
	or string
}

var (
	byBM25 = textSearch{
		name:   "BM25",
		index:  "CREATE INDEX %[1]s_words ON %[1]s USING bm25 (content) WITH (text_config = 'english')",
		search: "SELECT id FROM %s ORDER BY content <@> $1 LIMIT %d",
		or:     " ",
	}
	byTSRank = textSearch{
		name:    "GIN and ts_rank, on a stored tsvector",
		columns: ", words tsvector GENERATED ALWAYS AS (to_tsvector('english', content)) STORED",
		index:   "CREATE INDEX %[1]s_words ON %[1]s USING gin (words)",
		search:  "SELECT id FROM %s, websearch_to_tsquery('english', $1) q WHERE words @@ q ORDER BY ts_rank(words, q) DESC LIMIT %d",
		or:      " or ",
	}
)

func (s *server) textSearch() *textSearch {
	if strings.Contains(s.version, "yisql") {
		return &byBM25
	}
	return &byTSRank
}

// words measures a fresh index, the same beside writers, and again when every row has been replaced twice.
func (r *run) words(ctx context.Context) error {
	p, err := newPassages(r.options)
	if err != nil {
		return err
	}
	r.report.note("The workload words has %s passages of %s.", number(float64(len(p.texts))), p.name)
	if err := r.loadPassages(ctx, p.texts, false); err != nil {
		return err
	}
	if err := r.measureWords(ctx, p, "fresh"); err != nil {
		return err
	}
	if err := r.wordLatencies(ctx, p); err != nil {
		return err
	}
	err = r.inTurn(0, "replacing every row twice", func(s *server) error { return r.replacePassages(ctx, s, len(p.texts)) })
	if err != nil {
		return err
	}
	return r.measureWords(ctx, p, "replaced twice")
}

// loadPassages makes the table anew, and indexes its text.
func (r *run) loadPassages(ctx context.Context, texts []string, withVectors bool) error {
	r.live, r.known, r.indexed = nil, nil, false
	var rows bytes.Buffer
	escape := strings.NewReplacer(`\`, `\\`, "\t", `\t`, "\r", `\r`)
	for id, text := range texts {
		embedding := []byte(`\N`)
		if withVectors {
			embedding = vectorText(r.data.vector(id, r.data.scratch()))
		}
		fmt.Fprintf(&rows, "%d\t%s\t%s\n", id, escape.Replace(text), embedding)
	}
	return r.inTurn(0, fmt.Sprintf("loading %d passages", len(texts)), func(s *server) error {
		table, how := r.tableOn(s), s.textSearch()
		r.report.note("%s ranks words by %s.", s.name, how.name)
		const create = "DROP TABLE IF EXISTS %[1]s; CREATE TABLE %[1]s (id bigint PRIMARY KEY, content text, embedding vector(%d)%s)"
		if _, err := s.exec(ctx, fmt.Sprintf(create, table, r.data.dimensions, how.columns)); err != nil {
			return err
		}
		s.hasTable = true
		if _, err := s.control.CopyFrom(ctx, bytes.NewReader(rows.Bytes()), "COPY "+table+" (id, content, embedding) FROM STDIN"); err != nil {
			return err
		}
		seconds, err := s.exec(ctx, fmt.Sprintf(how.index, table))
		if err != nil {
			return err
		}
		// A tsvector has had its words found by then, so the rates do not compare.
		r.record(s, "CREATE INDEX on the text", unit{name: rowRate.name}, float64(len(texts))/seconds)
		_, err = s.exec(ctx, "VACUUM ANALYZE "+table)
		return err
	})
}

func (r *run) wordsJob(s *server, queries []string) job {
	how := s.textSearch()
	sql, parameters := fmt.Sprintf(how.search, r.tableOn(s), r.k), make([][]byte, len(queries))
	for i, query := range queries {
		parameters[i] = []byte(strings.Join(strings.Fields(query), how.or))
	}
	return func(c *client, i int) error { return c.execute(sql, parameters[i%len(parameters)]) }
}

func (r *run) measureWords(ctx context.Context, p *passages, state string) error {
	err := r.inTurn(0, "sizes", func(s *server) error {
		size, err := s.megabytes(ctx, fmt.Sprintf("pg_relation_size('%s_words')", r.tableOn(s)))
		if err == nil && size > 0 { // a small index may all be in memory
			r.record(s, state+", index", megabytes, size)
		}
		return err
	})
	if err != nil {
		return err
	}
	for _, length := range queryLengths {
		name := fmt.Sprintf("%s, %d words", state, length)
		err := r.alternate(name, func(s *server) error {
			rate, err := r.measureRate(ctx, s, "", r.duration, r.wordsJob(s, p.queries[length]))
			if err == nil {
				r.record(s, name, searchRate, rate)
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// wordLatencies has the writers give each row the text of a later one, a commit at a time.
func (r *run) wordLatencies(ctx context.Context, p *passages) error {
	idle, busy, written := map[*server][]float64{}, map[*server][]float64{}, map[*server]int{}
	err := r.alternate("searches beside updates", func(s *server) error {
		all, err := s.writers(ctx, 1+r.writers, 0)
		if err != nil {
			return err
		}
		defer all.close()
		searcher, writers, ask := all.clients[0], &crowd{clients: all.clients[1:]}, r.wordsJob(s, p.queries[latencyWords])
		if err := ask(searcher, 0); err != nil { // prepares the statement
			return err
		}
		taken, err := searcher.latencies(ask, func() error {
			time.Sleep(r.duration)
			return nil
		})
		if err != nil {
			return err
		}
		idle[s] = append(idle[s], taken...)
		update, first := fmt.Sprintf("UPDATE %s SET content = $2 WHERE id = $1", r.tableOn(s)), written[s]
		taken, err = searcher.latencies(ask, func() error {
			done, seconds, err := writers.share(during(r.duration), func(c *client, i int) error {
				id, lap := (first+i)%len(p.texts), (first+i)/len(p.texts)
				return c.write(1, update, binary.BigEndian.AppendUint64(nil, uint64(id)), []byte(p.texts[(id+lap+1)%len(p.texts)]))
			})
			if err == nil {
				written[s] += done + r.writers // each may have drawn one row that it did not write
				r.record(s, "updates meanwhile", rowRate, float64(done)/seconds)
			}
			return err
		})
		busy[s] = append(busy[s], taken...)
		return err
	})
	if err != nil {
		return err
	}
	for _, s := range r.servers {
		before, after := quantile(idle[s], 0.99), quantile(busy[s], 0.99)
		r.record(s, "idle, search p99", milliseconds, before)
		r.record(s, "beside writers, search p99", milliseconds, after)
		r.record(s, "beside writers, search p99", unit{name: "× the idle one"}, after/before)
	}
	return nil
}

// replacePassages deletes each row and inserts it under a new id, twice over. Only PostgreSQL is given a VACUUM.
func (r *run) replacePassages(ctx context.Context, s *server, rows int) error {
	all, err := s.writers(ctx, r.writers, 0)
	if err != nil {
		return err
	}
	defer all.close()
	replace := fmt.Sprintf(`WITH gone AS (DELETE FROM %[1]s WHERE id = ANY ($1) RETURNING id, content)
		INSERT INTO %[1]s (id, content) SELECT id + %d, content FROM gone`, r.tableOn(s), rows)
	for lap := range 2 {
		seconds, err := all.repeat((rows+r.batch-1)/r.batch, func(c *client, i int) error {
			ids := idRange(lap*rows+i*r.batch, min(r.batch, rows-i*r.batch))
			return c.write(len(ids), replace, appendIDArray(nil, ids))
		})
		if err != nil {
			return err
		}
		r.record(s, "rows replaced", rowRate, float64(rows)/seconds)
	}
	if s.textSearch() == &byTSRank {
		_, err = r.closingVacuum(ctx, s)
	}
	return err
}
