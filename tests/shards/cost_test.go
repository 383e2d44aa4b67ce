//go:build clients

package shards

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"yisql/internal/base/infile"
	"yisql/internal/base/matrix"
	"yisql/internal/lang/types"
	"yisql/tests/harness"
)

var (
	baseFile  = flag.String("base", "", "the .fvecs `file` that BenchmarkCost loads")
	queryFile = flag.String("queries", "", "the .fvecs `file` that BenchmarkCost searches for")
	rowCount  = flag.Int("rows", 30_000, "how many rows BenchmarkCost loads")
)

// readVectors returns the first rows of a file as text, and their dimensions.
func readVectors(b *testing.B, path string, count int) (texts []string, dimensions int) {
	file, err := infile.Open(path)
	if err != nil {
		b.Fatalf("give -base and -queries: %v", err)
	}
	defer file.Close()
	reader, err := matrix.NewReader(file, "fvecs")
	if err != nil {
		b.Fatal(err)
	}
	row := make([]float32, reader.Dimensions())
	for range count {
		if err := reader.Read(row); err != nil {
			b.Fatal(err)
		}
		texts = append(texts, string(types.Vector.AppendText(nil, nil, types.VectorValue(row))))
	}
	return texts, len(row)
}

// BenchmarkCost gives the same work, in turns, to one server and to three shards
// behind a coordinator. It logs the median times, and the recall of each.
func BenchmarkCost(b *testing.B) {
	base, dimensions := readVectors(b, *baseFile, *rowCount)
	queries, _ := readVectors(b, *queryFile, 300)
	schema := fmt.Sprintf(`CREATE EXTENSION vector; CREATE TABLE items (id bigint PRIMARY KEY, kind int, v vector(%d));
		CREATE INDEX ON items USING hnsw (v vector_l2_ops)`, dimensions)
	pg, c, single := harness.StartPgvector(b).Connect(), startCluster(b, schema), harness.Start(b).Connect()
	c.coordinate(b, pg, "items")
	single.Run(schema)
	sides := []*harness.Conn{single, pg}
	compare := func(name string, rounds int, work func(conn *harness.Conn, round int)) {
		var times [2][]time.Duration
		for round := range rounds {
			for i, conn := range sides {
				start := time.Now()
				work(conn, round)
				times[i] = append(times[i], time.Since(start))
			}
		}
		one, three := slices.Sorted(slices.Values(times[0]))[rounds/2], slices.Sorted(slices.Values(times[1]))[rounds/2]
		b.Logf("%s: one server %v, three shards %v, ratio %.1f", name, one, three, float64(three)/float64(one))
	}

	const batch = 5000
	compare("COPY of 5,000 rows", len(base)/batch, func(conn *harness.Conn, round int) {
		var data strings.Builder
		for id := round * batch; id < (round+1)*batch; id++ {
			fmt.Fprintf(&data, "%d\t%d\t%s\n", id, id%10, base[id])
		}
		if _, err := conn.PgConn().CopyFrom(b.Context(), strings.NewReader(data.String()), "COPY items FROM STDIN"); err != nil {
			b.Fatal(err)
		}
	})
	for _, conn := range append(c.shards, single) {
		conn.Run("VACUUM")
	}
	for _, filter := range []string{"true", "kind = 3"} {
		search := "SELECT id FROM items WHERE " + filter + " ORDER BY v <-> $1"
		compare("top 10 where "+filter, len(queries), func(conn *harness.Conn, round int) { conn.Text(search+" LIMIT 10", queries[round]) })
		var found [2]int
		for _, q := range queries[:100] {
			// Without a LIMIT the order is exact.
			want := strings.Fields(single.Text("SELECT id FROM (("+search+") OFFSET 0) s LIMIT 10", q))
			for i, conn := range sides {
				for id := range strings.FieldsSeq(conn.Text(search+" LIMIT 10", q)) {
					if slices.Contains(want, id) {
						found[i]++
					}
				}
			}
		}
		b.Logf("recall where %s: one server %.3f, three shards %.3f", filter, float64(found[0])/1000, float64(found[1])/1000)
	}
	compare("lookup by key", len(queries), func(conn *harness.Conn, round int) { conn.Text("SELECT kind FROM items WHERE id = $1", round) })
	compare("INSERT of one row", len(queries), func(conn *harness.Conn, round int) {
		conn.Run("INSERT INTO items VALUES ($1, 0, $2)", len(base)+round, queries[round])
	})
}
