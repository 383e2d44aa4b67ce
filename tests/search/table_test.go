package search

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"yisql/tests/harness"
)

const (
	recallFloor = 0.95
	dimensions  = 16
	queryCount  = 20
)

type vector []float32

func (v vector) String() string {
	parts := make([]string, len(v))
	for i, x := range v {
		parts[i] = strconv.FormatFloat(float64(x), 'g', -1, 32)
	}
	return "[" + strings.Join(parts, ",") + "]"
}

func dot(a, b vector) (sum float64) {
	for i := range a {
		sum += float64(a[i]) * float64(b[i])
	}
	return sum
}

type metric struct {
	operator, class string
	distance        func(a, b vector) float64
}

var (
	l2 = metric{"<->", "vector_l2_ops", func(a, b vector) (sum float64) {
		for i := range a {
			d := float64(a[i]) - float64(b[i])
			sum += d * d
		}
		return math.Sqrt(sum)
	}}
	cosine       = metric{"<=>", "vector_cosine_ops", func(a, b vector) float64 { return 1 - dot(a, b)/math.Sqrt(dot(a, a)*dot(b, b)) }}
	innerProduct = metric{"<#>", "vector_ip_ops", func(a, b vector) float64 { return -dot(a, b) }}
)

// clusters draws vectors around a few centres, as real embeddings lie.
type clusters struct {
	*rand.Rand
	centres []vector
}

func newClusters(seed uint64, count, dimensions int) *clusters {
	c := &clusters{Rand: rand.New(rand.NewPCG(seed, 0))}
	for range count {
		c.centres = append(c.centres, c.near(make(vector, dimensions), 2))
	}
	return c
}

func (c *clusters) near(centre vector, spread float64) vector {
	v := make(vector, len(centre))
	for i := range v {
		v[i] = centre[i] + float32(c.NormFloat64()*spread)
	}
	return v
}

func (c *clusters) any() vector { return c.near(c.centres[c.IntN(len(c.centres))], 1) }

func repeat(n int, draw func() vector) []vector {
	vectors := make([]vector, n)
	for i := range vectors {
		vectors[i] = draw()
	}
	return vectors
}

// table is a table on the server, with a copy of its vectors for exact answers.
// Its columns are id, v, and two copies of id: plain, and indexed by a b-tree.
type table struct {
	*harness.Conn
	t      *testing.T
	name   string
	metric metric
	rows   map[int64]vector
	nextID int64
}

func start(t *testing.T) *harness.Server {
	server := harness.Start(t)
	server.Connect().Run("CREATE EXTENSION vector")
	return server
}

// newTable makes an empty table with a graph index, named after the test.
func newTable(t *testing.T, server *harness.Server, m metric, dimensions int) *table {
	name := strings.ToLower(t.Name()[strings.LastIndex(t.Name(), "/")+1:])
	return namedTable(t, server, name, m, dimensions)
}

func namedTable(t *testing.T, server *harness.Server, name string, m metric, dimensions int) *table {
	x := &table{harness.Connect(t, server.DSN()), t, name, m, map[int64]vector{}, 0}
	x.Run(x.sql(fmt.Sprintf(`CREATE TABLE {t} (id bigint PRIMARY KEY, plain bigint, indexed bigint, v vector(%d));
		CREATE INDEX ON {t} (indexed);
		CREATE INDEX {t}_graph ON {t} USING hnsw (v %s)`, dimensions, m.class)))
	return x
}

// sql fills in the table's name and its operator.
func (x *table) sql(template string) string {
	return strings.NewReplacer("{t}", x.name, "{op}", x.metric.operator).Replace(template)
}

// insert adds rows with the next ids. A nil vector is NULL.
func (x *table) insert(vectors []vector) {
	x.t.Helper()
	var data strings.Builder
	for _, v := range vectors {
		text := `\N`
		if v != nil {
			text = v.String()
		}
		fmt.Fprintf(&data, "%[1]d\t%[1]d\t%[1]d\t%s\n", x.nextID, text)
		x.rows[x.nextID] = v
		x.nextID++
	}
	if _, err := x.PgConn().CopyFrom(x.t.Context(), strings.NewReader(data.String()), x.sql("COPY {t} FROM STDIN")); err != nil {
		x.t.Fatal(err)
	}
}

func (x *table) delete(ids []int64) {
	x.t.Helper()
	x.Run(x.sql("DELETE FROM {t} WHERE id = ANY ($1)"), ids)
	for _, id := range ids {
		delete(x.rows, id)
	}
}

func (x *table) ids() []int64 { return slices.Sorted(maps.Keys(x.rows)) }

type neighbour struct {
	id       int64
	distance float64
}

// exact lists, nearest first, the rows that have a distance and pass keep.
func (x *table) exact(q vector, keep func(neighbour) bool) (all []neighbour) {
	for id, v := range x.rows {
		if v == nil {
			continue
		}
		if n := (neighbour{id, x.metric.distance(v, q)}); !math.IsNaN(n.distance) && (keep == nil || keep(n)) {
			all = append(all, n)
		}
	}
	slices.SortFunc(all, func(a, b neighbour) int {
		if a.distance < b.distance || a.distance == b.distance && a.id < b.id {
			return -1
		}
		return 1
	})
	return all
}

func (x *table) nearestIDs(q vector, k int) (ids []int64) {
	for _, n := range x.exact(q, nil)[:k] {
		ids = append(ids, n.id)
	}
	return ids
}

// search is a query whose first column is an id and whose $1 is the query vector.
type search struct {
	sql       string
	k, offset int
	keep      func(neighbour) bool
	args      []any
}

var topTen = search{sql: "SELECT id FROM {t} ORDER BY v {op} $1 LIMIT 10", k: 10}

func (x *table) fetch(sql string, args ...any) []int64 {
	x.t.Helper()
	rows, _ := x.Query(x.t.Context(), x.sql(sql), args...)
	ids, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (int64, error) {
		values, err := row.Values()
		if err != nil {
			return 0, err
		}
		return values[0].(int64), nil
	})
	if err != nil {
		x.t.Fatalf("%s: %v", sql, err)
	}
	return ids
}

func (x *table) explain(s search, q vector) string {
	x.t.Helper()
	return x.Text("EXPLAIN (ANALYZE, TIMING OFF) "+x.sql(s.sql), append([]any{q.String()}, s.args...)...)
}

// recall measures a search. Whatever that is, the index must serve it, and its
// rows must be as many as exist, distinct, matching, and in order.
func (x *table) recall(s search, queries []vector) float64 {
	x.t.Helper()
	if plan := x.explain(s, queries[0]); !strings.Contains(plan, "Strategy: ") {
		x.t.Fatalf("no graph index serves %s:\n%s", s.sql, plan)
	}
	found, wanted := 0, 0
	for _, q := range queries {
		matches := x.exact(q, s.keep)
		want := matches[min(s.offset, len(matches)):min(s.offset+s.k, len(matches))]
		got := x.fetch(s.sql, append([]any{q.String()}, s.args...)...)
		if len(got) != len(want) {
			x.t.Fatalf("%s: got %d rows, want %d", s.sql, len(got), len(want))
		}
		distances := map[int64]float64{}
		for _, n := range matches {
			distances[n.id] = n.distance
		}
		previous := math.Inf(-1)
		for _, id := range got {
			distance, ok := distances[id]
			if !ok {
				x.t.Fatalf("%s: row %d is repeated, gone, or does not match", s.sql, id)
			}
			// The server computes in single precision.
			slack := 1e-5 * (math.Abs(distance) + 1e-2)
			if distance < previous-slack {
				x.t.Fatalf("%s: distance %v comes after %v", s.sql, distance, previous)
			}
			if distance <= want[len(want)-1].distance+slack {
				found++
			}
			previous = distance
			delete(distances, id)
		}
		wanted += len(want)
	}
	if wanted == 0 {
		return 1
	}
	return float64(found) / float64(wanted)
}

func (x *table) check(s search, queries []vector) {
	x.t.Helper()
	if recall := x.recall(s, queries); recall < recallFloor {
		x.t.Errorf("%s: recall %.3f, want at least %v", s.sql, recall, recallFloor)
	}
}

// in returns the table for use in a subtest.
func (x *table) in(t *testing.T) *table {
	sub := *x
	sub.t = t
	return &sub
}
