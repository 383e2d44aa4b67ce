package sql

import (
	"strings"
	"testing"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// shapeCases gives the shape of each text and its literals, or "" for no shape.
var shapeCases = map[string]string{
	"SELECT v <-> '[1,2]' FROM t WHERE a = 5 ORDER BY v <-> '[1,2]' LIMIT 3;": "SELECT v <-> $1 FROM t WHERE a = $2 ORDER BY v <-> $1 LIMIT 3; | [1,2] | 5 integer",
	"select 1 from t order by '[ -1]'::vector <=> v":                          "select 1 from t order by $1 ::vector <=> v | [ -1]",
	"UPDATE t SET v = '[1.0]', name = '[1.0]'":                                "UPDATE t SET v = $1 , name = $2 | [1.0] | [1.0]",
	"INSERT INTO t VALUES (1, -2.5e3, 3000000000, 'it''s', NULL), (f(1), 1+1, -1::text, 'x'::text, E'y')": "INSERT INTO t VALUES ( $1 , $2 , $3 , $4 , NULL), (f(1), 1+1, -1::text, $5 ::text, E'y')" +
		" | 1 integer | -2.5e3 numeric | 3000000000 bigint | it's | x",
	"INSERT INTO t VALUES ('a') ON CONFLICT (a) WHERE b IN (1) DO NOTHING":       "INSERT INTO t VALUES ( $1 ) ON CONFLICT (a) WHERE b IN (1) DO NOTHING | a",
	`/* '[1]' */ SELECT "'[2]'", ('[3]') -- '[4]'`:                               `/* '[1]' */ SELECT "'[2]'", ( $1 ) -- '[4]' | [3]`,
	"DELETE FROM t WHERE j->>'k'='x' AND a>=-5 AND b = -1::text AND c LIKE 'y%'": "DELETE FROM t WHERE j->>'k'= $1 AND a>= $2 AND b = -1::text AND c LIKE 'y%' | x | -5 integer",

	"SELECT 1":                                     "",
	"SELECT vector '[1]'":                          "",
	"SELECT ('[1]'), $1":                           "",
	"SELECT ('[1]'); SELECT 2":                     "",
	"SELECT ('[1]'\n'x')":                          "",
	"SELECT $$ ('[1]') $$":                         "",
	`SELECT E'\' (''[1]'')', ('[1]')`:              "",
	"SELECT /* /* */ ('[1]') */ 1":                 "",
	"SELECT ('[1]'), 'open":                        "",
	"SELECT ('[1\xff]')":                           "",
	"INSERT INTO t VALUES (0x10)":                  "",
	"INSERT INTO t VALUES ('1'::interval hour)":    "",
	"CREATE TABLE t (v vector(1) DEFAULT ('[1]'))": "",
}

func TestShape(t *testing.T) {
	for text, want := range shapeCases {
		shape, literals, _ := Shape(text, true, nil, nil)
		got := strings.Join(strings.Fields(string(shape)), " ")
		for _, literal := range literals {
			got += " | " + literal.Text
			if literal.Type != nil {
				got += " " + literal.Type.String()
			}
		}
		if got != want {
			t.Errorf("%s:\n got %s\nwant %s", text, got, want)
		}
	}
}

// FuzzShape checks that only constants give way to parameters: the parser's
// fingerprint, which ignores both, must not change.
func FuzzShape(f *testing.F) {
	for text := range shapeCases {
		f.Add(text)
	}
	f.Add("SELECT v <-> '[0]'.field")
	f.Add("SELECT!'[0]'.A0")
	f.Add("SELECT FROM t WHERE n = 1 [1]")
	f.Fuzz(func(t *testing.T, text string) {
		shape, _, ok := Shape(text, true, nil, nil)
		if _, err := Parse(string(shape)); !ok || err != nil {
			return
		}
		want, err := pg.Fingerprint(text)
		if got, _ := pg.Fingerprint(string(shape)); err != nil || got != want {
			t.Errorf("%q has the shape %q (%v)", text, shape, err)
		}
	})
}

func BenchmarkShape(b *testing.B) {
	text := "SELECT id FROM items ORDER BY embedding <-> '[" + strings.Repeat("0.123456,", 127) + "1]' LIMIT 10"
	var shape []byte
	var literals []Literal
	for b.Loop() {
		shape, literals, _ = Shape(text, true, shape[:0], literals[:0])
	}
}
