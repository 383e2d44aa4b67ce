package server

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"yisql/tests/harness"
)

// slowRegexp reads to the end of its text for each match. It would run for hours.
const slowRegexp = "SELECT regexp_count(repeat('a', 300000), 'a|(a{1,30})+b')"

// slowExpressions are one call each, or nearly, that would take from seconds to days.
var slowExpressions = []string{
	"repeat('a', 200000) ~ (repeat('a{1000}', 150) || 'b')",
	"regexp_replace(repeat('a', 200000), '(a{1,30}){1,30}?$', '')",
	"regexp_replace(repeat('a', 100000), 'a', repeat('\\1', 50000), 'g')",
	"repeat('a', 200000) SIMILAR TO ('%' || repeat('_{250}', 400) || 'b')",
	"repeat('a', 2000000) LIKE '%' || repeat('a', 1000000) || 'b'",
	"repeat('A', 2000000) ILIKE '%' || repeat('a', 1000000) || 'b'",
	"log(1 + 1e-16000, 7 + length(log(1 + 1e-16001, 3 + length(log(1 + 1e-16002, 5)::text))::text))",
	"array_positions(array_fill(1.0, '{1000000}'), round(1.0, 16000))",
	"to_jsonb(array_fill(1, '{200000}') || 2) @> to_jsonb(array_fill(2, '{200000}'))",
	"jsonb_path_exists(to_jsonb(array_fill(1, '{100000}')), '$[*] ? ($[*] == 2)')",
	"jsonb_path_exists(to_jsonb(array_fill(1, '{100000}')), '$[*] ? (1e65000 * 1e65000 == 2)')",
	"to_jsonb(repeat('a', 200000)) @? ('$ ? (@ like_regex \"' || repeat('a{1000}', 150) || 'b\")')::jsonpath",
	"json_strip_nulls((repeat('[', 1900) || repeat(' ', 9000000) || '1' || repeat(']', 1900))::json)",
	"(repeat('[', 1900) || repeat('1,', 4000000) || '1' || repeat(']', 1900))::json #> array_fill('0'::text, '{1900}')",
	"(repeat('{\"b\":1,\"a\":', 1900) || '\"' || repeat('x', 9000000) || '\"' || repeat('}', 1900))::jsonb",
	"repeat('a', 200000) ILIKE ANY (array_fill('b'::text, '{1000000}'))",
	"(SELECT count(gcd(factorial(32000 - i), factorial(32000) + 1)) FROM generate_series(1, 200) i)",
}

func TestSlowFunctionsObeyTheTimeout(t *testing.T) {
	conn := harness.Start(t).Connect()
	conn.Run("SET statement_timeout = 150")
	for _, expression := range slowExpressions {
		began := time.Now()
		conn.Fails("57014", "SELECT "+expression)
		t.Log(time.Since(began), expression[:40])
	}
}

func TestSlowRegexpsStopNobody(t *testing.T) {
	t.Setenv("GOMAXPROCS", "2")
	server := harness.Start(t)
	watcher := server.Connect()
	var pids []uint32
	var outcomes []<-chan string
	for range 4 {
		conn := server.Connect()
		pids = append(pids, conn.PgConn().PID())
		outcomes = append(outcomes, background(t, watcher, conn, slowRegexp))
	}
	watcher.Expect("t", "SELECT pg_terminate_backend($1)", pids[0])
	if code := <-outcomes[0]; code != "57P01" {
		t.Errorf("pg_terminate_backend gave %q", code)
	}
	server.Stop()
	for _, outcome := range outcomes[1:] {
		if code := <-outcome; code != "57P01" {
			t.Errorf("stopping the server gave %q", code)
		}
	}
}

// Each of these was the product of two lengths, which is hours at this size.
func TestSearchesInTextAreLinear(t *testing.T) {
	conn := harness.Start(t).Connect()
	const texts = " FROM repeat('abcdefghijklmnopq', 900000) s, concat(repeat('abcdefghijklmnopq', 400000), '!') p"
	conn.Run("SET statement_timeout = '1min'")
	conn.Expect("t", "SELECT strpos(s, p) = 0 AND replace(s, p, '') = s AND split_part(s, p, -1) = s"+texts)
	conn.Expect("", "SELECT btrim(repeat('é', 2000000), repeat('è', 2000000) || 'é')")
	conn.Expect("f", "SELECT to_jsonb(array_fill('a'::text, '{300000}')) ?| array_fill('b'::text, '{300000}')")
}

// BenchmarkSearchBesideSlowStatements reports the latency of one client's searches
// while four others run a slow statement, over and over.
func BenchmarkSearchBesideSlowStatements(b *testing.B) {
	server := harness.Start(b)
	conn := server.Connect()
	conn.Run(`CREATE EXTENSION vector; CREATE TABLE items (id int PRIMARY KEY, embedding vector(64));
		INSERT INTO items SELECT i, (SELECT array_agg(random()) FROM generate_series(i, i + 63))::vector FROM generate_series(1, 5000) i;
		CREATE INDEX ON items USING hnsw (embedding vector_l2_ops)`)
	query := conn.Text("SELECT embedding::text FROM items WHERE id = 1")
	for _, beside := range []struct{ name, sql string }{
		{"nothing", ""},
		{"regexp", slowRegexp},
		{"library", "SELECT length(normalize(repeat('é', 1000000), NFD))"},
		{"planning", "EXPLAIN SELECT 1 WHERE 1 IN (" + strings.Repeat("1 + 1, ", 5000) + "1); SELECT"},
	} {
		b.Run(beside.name, func(b *testing.B) {
			if beside.sql != "" {
				defer repeatInBackground(b, server, conn, beside.sql)()
			}
			var latencies []time.Duration
			for b.Loop() {
				time.Sleep(time.Millisecond)
				began := time.Now()
				conn.Run("SELECT id FROM items ORDER BY embedding <-> $1 LIMIT 10", query)
				latencies = append(latencies, time.Since(began))
			}
			slices.Sort(latencies)
			for _, percent := range []int{50, 99, 100} {
				b.ReportMetric(latencies[(len(latencies)-1)*percent/100].Seconds()*1000, fmt.Sprintf("p%d-ms", percent))
			}
		})
	}
}

func repeatInBackground(b *testing.B, server *harness.Server, watcher *harness.Conn, sql string) (stop func()) {
	ctx, cancel := context.WithCancel(b.Context())
	var clients errgroup.Group
	for range 4 {
		conn := server.Connect()
		clients.Go(func() error {
			for ctx.Err() == nil {
				_, err := conn.Exec(ctx, sql)
				if err != nil && ctx.Err() == nil {
					return err
				}
			}
			return nil
		})
	}
	return func() {
		cancel()
		if err := clients.Wait(); err != nil {
			b.Error(err)
		}
		watcher.Run("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid <> pg_backend_pid()")
	}
}
