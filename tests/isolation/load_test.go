package isolation

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"

	"yisql/tests/harness"
)

const (
	clients = 6
	rounds  = 40
)

// crowd runs work on several connections at once, rounds times on each. A round
// that fails with one of the codes in retry is run again.
func crowd(t *testing.T, server *harness.Server, retry []string, work func(conn *pgx.Conn, client int, random *rand.Rand) error) {
	var group sync.WaitGroup
	for client := range clients {
		conn, random := server.Connect().Conn, rand.New(rand.NewPCG(1, uint64(client)))
		group.Go(func() {
			for done := 0; done < rounds; {
				switch err := work(conn, client, random); {
				case err == nil:
					done++
				case !slices.Contains(retry, harness.Code(err)):
					t.Errorf("client %d: %v", client, err)
					return
				}
			}
		})
	}
	group.Wait()
}

func TestUnderLoad(t *testing.T) {
	server := harness.Start(t)
	admin, ctx, total := server.Connect(), t.Context(), strconv.Itoa(clients*rounds)

	t.Run("no update is lost", func(t *testing.T) {
		admin.Run("CREATE TABLE counters (id int PRIMARY KEY, n int); INSERT INTO counters VALUES (1, 0), (2, 0), (3, 0)")
		readThenWrite := func(conn *pgx.Conn, level pgx.TxIsoLevel, id int, lock string) error {
			return pgx.BeginTxFunc(ctx, conn, pgx.TxOptions{IsoLevel: level}, func(tx pgx.Tx) error {
				var n int
				if err := tx.QueryRow(ctx, "SELECT n FROM counters WHERE id = $1"+lock, id).Scan(&n); err != nil {
					return err
				}
				_, err := tx.Exec(ctx, "UPDATE counters SET n = $2 WHERE id = $1", id, n+1)
				return err
			})
		}
		crowd(t, server, nil, func(conn *pgx.Conn, _ int, _ *rand.Rand) error {
			if _, err := conn.Exec(ctx, "UPDATE counters SET n = n + 1 WHERE id = 1"); err != nil {
				return err
			}
			return readThenWrite(conn, pgx.ReadCommitted, 2, " FOR UPDATE")
		})
		crowd(t, server, []string{"40001"}, func(conn *pgx.Conn, _ int, _ *rand.Rand) error {
			return readThenWrite(conn, pgx.RepeatableRead, 3, "")
		})
		admin.Expect(total, "SELECT DISTINCT n FROM counters")
	})

	t.Run("transfers keep the sum for every reader", func(t *testing.T) {
		admin.Run("CREATE TABLE accounts (id int PRIMARY KEY, balance int); CREATE INDEX ON accounts (balance)")
		admin.Run("INSERT INTO accounts SELECT generate_series(0, 4), 100")
		crowd(t, server, []string{"40P01"}, func(conn *pgx.Conn, _ int, random *rand.Rand) error {
			const move = "UPDATE accounts SET balance = balance + $2 WHERE id = $1"
			var transfer pgx.Batch
			transfer.Queue(move, random.IntN(5), -7)
			transfer.Queue(move, random.IntN(5), 7)
			if err := conn.SendBatch(ctx, &transfer).Close(); err != nil {
				return err
			}
			var sum int
			err := conn.QueryRow(ctx, "SELECT sum(balance) FROM accounts WHERE balance BETWEEN -99999 AND 99999").Scan(&sum)
			if err == nil && sum != 500 {
				return fmt.Errorf("the sum is %d", sum)
			}
			return err
		})
	})

	t.Run("upserts race with deletes", func(t *testing.T) {
		admin.Run("CREATE TABLE tallies (id int PRIMARY KEY, n int)")
		var collected atomic.Int64
		crowd(t, server, nil, func(conn *pgx.Conn, _ int, random *rand.Rand) error {
			_, err := conn.Exec(ctx, "INSERT INTO tallies VALUES ($1, 1) ON CONFLICT (id) DO UPDATE SET n = tallies.n + 1", random.IntN(2))
			if err != nil || random.IntN(3) > 0 {
				return err
			}
			var n int64
			err = conn.QueryRow(ctx, "WITH gone AS (DELETE FROM tallies WHERE id = $1 RETURNING n) SELECT coalesce(sum(n), 0) FROM gone", random.IntN(2)).Scan(&n)
			collected.Add(n)
			return err
		})
		admin.Expect(total, "SELECT coalesce(sum(n), 0) + $1 FROM tallies", collected.Load())
	})

	t.Run("no child is orphaned", func(t *testing.T) {
		admin.Run("CREATE TABLE parents (id int PRIMARY KEY); CREATE TABLE children (id int REFERENCES parents ON DELETE CASCADE)")
		statements := []string{
			"INSERT INTO parents VALUES ($1) ON CONFLICT DO NOTHING", "INSERT INTO children VALUES ($1)", "DELETE FROM parents WHERE id = $1",
		}
		crowd(t, server, []string{"23503"}, func(conn *pgx.Conn, _ int, random *rand.Rand) error {
			if _, err := conn.Exec(ctx, statements[random.IntN(3)], random.IntN(2)); err != nil {
				return err
			}
			var orphans int
			err := conn.QueryRow(ctx, "SELECT count(*) FROM children WHERE id NOT IN (SELECT id FROM parents)").Scan(&orphans)
			if orphans > 0 {
				return fmt.Errorf("%d orphans", orphans)
			}
			return err
		})
	})

	t.Run("definitions race with writes and searches", func(t *testing.T) {
		admin.Run("CREATE EXTENSION vector; CREATE TABLE items (id serial PRIMARY KEY, n int, v vector(2))")
		definitions := []string{
			"CREATE INDEX IF NOT EXISTS near ON items USING hnsw (v vector_l2_ops)", "DROP INDEX IF EXISTS near",
			"CREATE INDEX CONCURRENTLY IF NOT EXISTS near ON items USING hnsw (v vector_l2_ops)",
			"CREATE INDEX IF NOT EXISTS by_n ON items (n)", "REINDEX TABLE items", "ALTER TABLE items ALTER n TYPE int USING n + 0",
			"ALTER TABLE items ADD IF NOT EXISTS extra int DEFAULT 1", "ALTER TABLE items DROP IF EXISTS extra",
		}
		crowd(t, server, []string{"40P01"}, func(conn *pgx.Conn, client int, random *rand.Rand) error {
			if client < 2 {
				_, err := conn.Exec(ctx, definitions[random.IntN(len(definitions))])
				return err
			}
			var id, nearest int
			vector := fmt.Sprintf("[%d,%d]", random.IntN(1e6), random.IntN(1e6))
			if err := conn.QueryRow(ctx, "INSERT INTO items (n, v) VALUES (1, $1::text::vector) RETURNING id", vector).Scan(&id); err != nil {
				return err
			}
			err := conn.QueryRow(ctx, "SELECT id FROM items ORDER BY v <-> $1::text::vector LIMIT 1", vector).Scan(&nearest)
			if err != nil || nearest != id {
				return fmt.Errorf("found row %d in the place of row %d: %v", nearest, id, err)
			}
			return nil
		})
		admin.Expect(strconv.Itoa((clients-2)*rounds), "SELECT count(*) FROM items WHERE n = 1")
	})
}

func TestWhatPostgresCannotShow(t *testing.T) {
	server := harness.Start(t)
	admin := server.Connect()

	t.Run("serializable is refused", func(t *testing.T) {
		admin.Fails("0A000", "SET default_transaction_isolation = serializable")
		admin.Fails("0A000", "BEGIN ISOLATION LEVEL SERIALIZABLE")
		admin.Run("ROLLBACK")
	})

	t.Run("cancel stops a build", func(t *testing.T) {
		// The build cannot end by itself: each row's value takes an hour.
		admin.Run(`CREATE EXTENSION vector; CREATE TABLE items (v vector(2)); INSERT INTO items VALUES ('[1,2]');
			CREATE FUNCTION slowly(v vector) RETURNS vector LANGUAGE sql IMMUTABLE AS 'SELECT pg_sleep(3600); SELECT v'`)
		const graph = "slow ON items USING hnsw ((slowly(v)::vector(2)) vector_l2_ops)"
		for _, index := range []string{"slow ON items (slowly(v))", graph, "CONCURRENTLY " + graph} {
			builder, ended := server.Connect(), make(chan error)
			go func() {
				_, err := builder.Exec(context.Background(), "CREATE INDEX "+index)
				ended <- err
			}()
			harness.Eventually(t, "the build to start", func() bool { return admin.Text("SELECT 1 FROM pg_stat_progress_create_index") != "" })
			if index == "CONCURRENTLY "+graph {
				harness.Eventually(t, "the index to be listed", func() bool { return admin.Text("SELECT to_regclass('slow')") != "" })
				admin.Expect("0", "WITH gone AS (DELETE FROM items WHERE v IS NULL RETURNING 1) SELECT count(*) FROM gone") // does not wait
			}
			if err := builder.PgConn().CancelRequest(t.Context()); err != nil {
				t.Fatal(err)
			}
			if err := <-ended; harness.Code(err) != "57014" {
				t.Errorf("the build ended with %v", err)
			}
			builder.Expect("", "SELECT to_regclass('slow')")
		}
	})

	t.Run("a concurrent build takes in what is written meanwhile", func(t *testing.T) {
		admin.Run("CREATE TABLE busy (id serial PRIMARY KEY, v vector(2)); INSERT INTO busy (v) SELECT ARRAY[i, 0] FROM generate_series(1, 3000) i")
		builder, ended := server.Connect(), make(chan error, 1)
		go func() {
			_, err := builder.Exec(t.Context(), "CREATE INDEX CONCURRENTLY late ON busy USING hnsw (v vector_l2_ops)")
			ended <- err
		}()
		for id := 1; len(ended) == 0; id += 2 {
			admin.Run(fmt.Sprintf(`INSERT INTO busy (v) VALUES ('[%[1]d,1]'), ('[%[1]d,2]');
				DELETE FROM busy WHERE id = %[1]d; UPDATE busy SET v = '[%[1]d,3]' WHERE id = %[1]d + 1`, id))
		}
		if err := <-ended; err != nil {
			t.Fatal(err)
		}
		admin.Run("VACUUM busy")
		admin.Expect(admin.Text("SELECT count(*) FROM busy"), "SELECT vectors FROM yi_stat_indexes WHERE indexrelid = 'late'::regclass")
	})

	t.Run("IF NOT EXISTS holds under a race", func(t *testing.T) {
		crowd(t, server, nil, func(conn *pgx.Conn, _ int, random *rand.Rand) error {
			_, err := conn.Exec(t.Context(), fmt.Sprintf("CREATE TABLE IF NOT EXISTS shared%d (id serial PRIMARY KEY)", random.IntN(10)))
			return err
		})
		admin.Expect("30", "SELECT count(*) FROM pg_class WHERE relname ~ '^shared'")
	})
}
