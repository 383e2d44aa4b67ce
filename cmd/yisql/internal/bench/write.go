package bench

import (
	"context"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
)

// closingVacuum returns the seconds that a server needs to finish what its
// writes put off.
func (r *run) closingVacuum(ctx context.Context, s *server) (float64, error) {
	if !r.vacuum {
		return 0, nil
	}
	r.progress.show("%s: VACUUM on %s", r.workload, s.name)
	return s.exec(ctx, "VACUUM "+r.tableOn(s))
}

// recordWrites closes some writes with a VACUUM, and records their rate.
func (r *run) recordWrites(ctx context.Context, s *server, rows int, seconds float64) error {
	vacuum, err := r.closingVacuum(ctx, s)
	if err != nil {
		return err
	}
	if r.vacuum {
		r.record(s, "VACUUM counted", rowRate, float64(rows)/(seconds+vacuum))
	}
	r.record(s, "VACUUM not counted", rowRate, float64(rows)/seconds)
	return nil
}

// compareWrites has each server do the same jobs, which write so many rows.
func (r *run) compareWrites(ctx context.Context, round int, activity string, rows, jobs int, work func(*server) job) error {
	return r.inTurn(round, activity, func(s *server) error {
		all, err := s.writers(ctx, r.writers, r.data.dimensions)
		if err != nil {
			return err
		}
		defer all.close()
		seconds, err := all.repeat(jobs, work(s))
		if err != nil {
			return err
		}
		return r.recordWrites(ctx, s, rows, seconds)
	})
}

func (r *run) insertJob(s *server, firstID int) job {
	sql := fmt.Sprintf("INSERT INTO %s VALUES ($1, $2, 0, $3)", r.tableOn(s))
	return func(c *client, i int) error {
		id := firstID + i
		b := binary.BigEndian.AppendUint64(c.buffer[:0], uint64(id))
		b = binary.BigEndian.AppendUint32(b, uint32(bucket(id)))
		c.buffer = appendVector(b, r.data.vector(id, c.scratch))
		return c.write(1, sql, c.buffer[:8], c.buffer[8:12], c.buffer[12:])
	}
}

func (r *run) insert(ctx context.Context) error {
	if err := r.needIndex(ctx); err != nil {
		return err
	}
	for round := range r.rounds {
		first := len(r.live)
		r.expect(change{inserted: idRange(first, r.writes)})
		err := r.compareWrites(ctx, round, r.inRound("inserts", round), r.writes, r.writes, func(s *server) job { return r.insertJob(s, first) })
		if err != nil {
			return err
		}
	}
	return r.compareRecalls(ctx, "afterwards")
}

func (r *run) update(ctx context.Context) error {
	if err := r.needIndex(ctx); err != nil {
		return err
	}
	r.altered = true
	ids := r.shuffledIDs()
	for round := range r.rounds {
		err := r.compareWrites(ctx, round, r.inRound("updates", round), r.writes, r.writes, func(s *server) job {
			sql := fmt.Sprintf("UPDATE %s SET counter = counter + 1 WHERE id = $1", r.tableOn(s))
			return func(c *client, i int) error {
				c.buffer = binary.BigEndian.AppendUint64(c.buffer[:0], uint64(ids[(round*r.writes+i)%len(ids)]))
				return c.write(1, sql, c.buffer)
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// shuffledIDs returns the live rows in an order that is the same in every run.
func (r *run) shuffledIDs() []int {
	ids := r.liveIDs(buckets)
	rand.New(rand.NewPCG(uint64(len(r.live)), 3)).Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
	return ids
}

func (r *run) batches(c change) int { return (c.size() + r.batch - 1) / r.batch }

// changeJob makes a change, with a transaction for each batch.
func (r *run) changeJob(s *server, whole change) job {
	table := r.tableOn(s)
	remove := fmt.Sprintf("DELETE FROM %s WHERE id = ANY($1)", table)
	return func(c *client, i int) error {
		batch := whole.part(i, r.batches(whole))
		err := c.query("BEGIN")
		if err == nil && len(batch.deleted) > 0 {
			c.buffer = appendIDArray(c.buffer[:0], batch.deleted)
			err = c.write(len(batch.deleted), remove, c.buffer)
		}
		if err == nil && len(batch.inserted) > 0 {
			err = r.copyRows(context.Background(), c.conn, table, batch.inserted)
		}
		if err != nil {
			return err
		}
		return c.query("COMMIT")
	}
}

func (r *run) replace(ctx context.Context) error { return r.changeATenth(ctx, "replacing", true) }

func (r *run) delete(ctx context.Context) error { return r.changeATenth(ctx, "deleting", false) }

func (r *run) changeATenth(ctx context.Context, activity string, refill bool) error {
	if err := r.needIndex(ctx); err != nil {
		return err
	}
	count := max(1, r.data.rows/10)
	tenth := change{deleted: r.shuffledIDs()[:count]}
	if refill {
		tenth.inserted = idRange(len(r.live), count)
	}
	r.expect(tenth)
	err := r.compareWrites(ctx, 0, fmt.Sprintf("%s %d rows", activity, count), count, r.batches(tenth), func(s *server) job { return r.changeJob(s, tenth) })
	if err != nil {
		return err
	}
	if err := r.compareRecalls(ctx, "afterwards"); err != nil {
		return err
	}
	return r.compareRates(ctx, "afterwards", func(*server) search { return search{} })
}

// besideSearches runs writers, and returns the latencies of a light search load.
func (r *run) besideSearches(ctx context.Context, s *server, write func(*crowd) error) ([]float64, error) {
	all, err := s.writers(ctx, 1+r.writers, r.data.dimensions)
	if err != nil {
		return nil, err
	}
	defer all.close()
	searcher, writers, ask := all.clients[0], &crowd{clients: all.clients[1:]}, r.searchJob(s, "")
	if err := ask(searcher, len(r.data.queries)-1); err != nil { // prepares the statement
		return nil, err
	}
	return searcher.latencies(ask, func() error { return write(writers) })
}

func (r *run) recordLatencies(s *server, latencies []float64) {
	r.record(s, "search p50", milliseconds, quantile(latencies, 0.5))
	r.record(s, "search p99", milliseconds, quantile(latencies, 0.99))
}

// mixed writes against the clock, so it leaves the servers with different
// rows. No workload may use the table after it.
func (r *run) mixed(ctx context.Context) error {
	if err := r.needIndex(ctx); err != nil {
		return err
	}
	r.altered = true
	inserted, latencies := map[*server]int{}, map[*server][]float64{}
	err := r.alternate("searches beside inserts", func(s *server) error {
		taken, err := r.besideSearches(ctx, s, func(writers *crowd) error {
			done, seconds, err := writers.share(during(r.duration), r.insertJob(s, len(r.live)+inserted[s]))
			if err == nil {
				inserted[s] += done + r.writers // each may have drawn one id that it did not use
				r.record(s, "inserts meanwhile", unit{name: rowRate.name}, float64(done)/seconds)
			}
			return err
		})
		if err != nil {
			return err
		}
		latencies[s] = append(latencies[s], taken...)
		_, err = r.closingVacuum(ctx, s) // or its deferred work would fall in the other's turn
		return err
	})
	if err != nil {
		return err
	}
	for _, s := range r.servers {
		r.recordLatencies(s, latencies[s])
	}
	return nil
}
