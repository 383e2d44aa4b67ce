//go:build clients

package sqlscript

import (
	"fmt"
	"reflect"

	"yisql/internal/lang/types"
)

// keyQueries put a type's stored keys to work: in a b-tree, a hash and a sort.
var keyQueries = []string{
	"SELECT id FROM k WHERE x {o} {v}", "SELECT id FROM k WHERE {v} {o} x AND x {o} {v}", "SELECT id FROM k WHERE x IN ({v}, {v})",
	"SELECT id FROM k WHERE x {o} {v} ORDER BY x, id", "SELECT id FROM k ORDER BY x DESC, id LIMIT 5",
	"SELECT array_agg(id ORDER BY id) FROM k GROUP BY x", "SELECT a.id, b.id FROM k a FULL JOIN k b ON a.x = b.x",
	"SELECT id FROM k JOIN (VALUES ({v})) v(y) ON x = y",
}

func generateKeys(c *comparison) {
	c.both("SET enable_seqscan = off")
	for _, t := range types.Builtins() {
		if samples[t] == nil {
			continue
		}
		c.both("CREATE TABLE k (id int, x " + t.Format(types.NoMod) + "); INSERT INTO k VALUES (-1, NULL)")
		for id, literal := range samples[t] {
			c.both(fmt.Sprintf("INSERT INTO k VALUES (%d, %s)", id, types.QuoteLiteral(literal)))
		}
		c.sameBytes("SELECT x FROM k ORDER BY id")
		c.both("CREATE INDEX ON k (x" + c.maybe(50, " DESC") + ", id)")
		for range 25 * *rounds {
			c.both(placeholder.ReplaceAllStringFunc(pick(c.random, keyQueries), func(p string) string {
				if p == "{o}" {
					return c.one("=", "=", "<", "<=", ">", ">=")
				}
				other := c.kin(t)
				return types.QuoteLiteral(pick(c.random, samples[other])) + "::" + other.Format(types.NoMod)
			}))
		}
		c.both("DROP TABLE k")
	}
}

// kin returns t, or another type that values of t may be compared with.
func (r random) kin(t *types.Type) *types.Type {
	for {
		other := pick(r, types.Builtins())
		if samples[other] != nil && (other == t || other.Category == t.Category && t.Category != types.CategoryUser && !t.IsArray() && r.chance(50)) {
			return other
		}
	}
}

// sameBytes compares rows in the binary format.
func (c *comparison) sameBytes(sql string) {
	var rows [2][][][]byte
	for i, s := range []*session{c.yisql, c.postgres} {
		result := s.conn.ExecParams(c.t.Context(), sql, nil, nil, nil, []int16{1}).Read()
		rows[i] = result.Rows
		if result.Err != nil {
			c.t.Fatal(result.Err)
		}
	}
	if !reflect.DeepEqual(rows[0], rows[1]) {
		c.t.Errorf("in binary, got %x\nwant %x", rows[0], rows[1])
	}
}
