package server

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"

	"yisql/tests/harness"
)

func inputFile(t *testing.T, name, content string) string {
	t.Helper()
	return writeFile(t, name, []byte(content))
}

func fvecs(rows ...[]float32) string {
	var b []byte
	for _, row := range rows {
		b, _ = binary.Append(binary.LittleEndian.AppendUint32(b, uint32(len(row))), binary.LittleEndian, row)
	}
	return string(b)
}

func TestImport(t *testing.T) {
	server := harness.Start(t)
	conn := server.Connect()
	run := func(t *testing.T, succeeds bool, want, table string, args ...string) {
		t.Helper()
		output, err := harness.Yisql(t, append([]string{"import", "--dsn", server.DSN(), "--table", table}, args...)...)
		if (err == nil) != succeeds || !strings.Contains(output, want) {
			t.Fatalf("got %v and %q, want %q", err, output, want)
		}
	}

	t.Run("creates the table and its index once", func(t *testing.T) {
		run(t, true, "Built an index", "Items", "--index", "cosine",
			inputFile(t, "a.csv", "ID;Name;Embedding\r\n1;\"a\\b\tc\";[1 0]\r\n"),
			inputFile(t, "b.jsonl", `{"name": "", "id": 2, "embedding": [0, 1]}`))
		run(t, true, "There is already an index", "items", "--index", "cosine", inputFile(t, "c.tsv", "embedding\tid\n{1,1}\t3.0\n"))
		conn.Expect("1|a\\b\tc|f\n3||t\n2||f", "SELECT id, name, name IS NULL FROM items ORDER BY embedding <=> '[9,1]' LIMIT 5")
		conn.Expect("CREATE INDEX items_embedding_idx ON public.items USING hnsw (embedding vector_cosine_ops)",
			"SELECT indexdef FROM pg_indexes WHERE tablename = 'items'")
	})

	t.Run("numbers the rows of a matrix", func(t *testing.T) {
		matrix := inputFile(t, "m.fvecs", fvecs([]float32{1, 2}, []float32{3, 4.5}))
		conn.Run("CREATE TABLE own (id int PRIMARY KEY, v halfvec(2), origin text DEFAULT 'file')")
		for range 2 {
			run(t, true, "Imported 2 rows", "made", matrix)
			run(t, true, "Imported 2 rows", "own", matrix)
		}
		conn.Expect("1|[1,2]\n2|[3,4.5]\n3|[1,2]\n4|[3,4.5]", "SELECT id, embedding FROM made ORDER BY id")
		conn.Expect("4|[3,4.5]|file", "SELECT * FROM own ORDER BY id DESC LIMIT 1")
	})

	t.Run("is all or nothing", func(t *testing.T) {
		long := "id,v\n"
		for id := range 5000 {
			long += fmt.Sprintf("%d,[%d 1]\n", id, id)
		}
		good := inputFile(t, "good.csv", long)
		run(t, false, `short.csv: line 3: column "v": expected 2 dimensions, not 1`, "whole", good, inputFile(t, "short.csv", "id,v\n\n-1,[1]\n"))
		conn.Fails("42P01", "SELECT FROM whole")

		conn.Run("CREATE TABLE whole (id int PRIMARY KEY, v vector(2), day date)")
		run(t, false, "again.csv: line 5: ERROR: duplicate key", "whole", good, inputFile(t, "again.csv", "id,v\n-1,\"[1\n2]\"\n\n7,[1 2]\n-2,[1 2]\n"))
		run(t, false, `line 2: column "day": "01/02/2024" is not a date`, "whole", inputFile(t, "day.csv", "id,day\n1,01/02/2024\n"))
		run(t, false, `a column "other", which is not in`, "whole", inputFile(t, "other.csv", "id,other\n1,2\n"))
		run(t, false, "has a bare matrix, but", "whole", good, inputFile(t, "m.fvecs", fvecs([]float32{1, 2})))
		conn.Expect("0", "SELECT count(*) FROM whole")
	})

	t.Run("takes what pandas wrote", func(t *testing.T) {
		const fixtures = "../../cmd/yisql/internal/importer/testdata/"
		run(t, true, `"user_id" is taken for whole numbers`, "spans", fixtures+"periods.parquet")
		conn.Expect("-5400.000000|1969-12|3000000\n93784.500000|2024-01|1\n||", "SELECT extract(epoch FROM took), month, user_id FROM spans ORDER BY took")
		run(t, true, "Imported 1 row", "calendar", fixtures+"interval.parquet")
		conn.Expect("1 year 2 mons 3 days 00:00:04.5", "SELECT span FROM calendar")
		run(t, true, "were rounded", "gaps", inputFile(t, "a.jsonl", `{"id": 1.0, "x": -Infinity, "meta": {"a": NaN}, "v": "0.5|0.3333333333333333|1"}`))
		conn.Expect(`1|-Infinity|{"a": null}|[0.5,0.33333334,1]`, "SELECT * FROM gaps")
	})

	t.Run("names stay names", func(t *testing.T) {
		run(t, true, "Imported 1 row", `"It's; ""odd"""`, inputFile(t, "a.csv", "select,\"a\"\" int); --\"\n1,2\n"))
		conn.Expect("1|2", `SELECT "select", "a"" int); --" FROM "It's; ""odd"""`)
	})
}
