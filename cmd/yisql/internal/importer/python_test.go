package importer

import (
	"encoding/base64"
	"encoding/binary"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

func expectRefusal(t *testing.T, want, name, content string, o options) {
	t.Helper()
	if got, _, err := convert(t, name, content, o); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%.200q:\n got %q, %v\nwant %s", content, got, err, want)
	}
}

func fixture(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestBarsAndSemicolonsInVectors(t *testing.T) {
	for _, rows := range []int{1, 2 * sampleRows} {
		want := "t (id bigint, v vector(3))\n" + strings.Repeat("7|[0.1,-0.2,3]\n", rows)
		for _, line := range []string{
			"7,0.1|-0.2|3", "7,0.1;-0.2;3", "7;0.1|-0.2|3", "7|0.1;-0.2;3", "7\t0.1 | -0.2 | 3", `7;"0.1;-0.2;3"`, "7,[0.1; -0.2; 3]",
		} {
			body := strings.Repeat(line+"\n", rows)
			expect(t, want, "a.csv", "id"+line[1:2]+"v\n"+body, options{})
			expect(t, want, "a.csv", body, options{columns: []string{"id", "v"}})
		}
		expect(t, want, "a.jsonl", strings.Repeat(`{"id": 7, "v": "0.1|-0.2|3"}`+"\n", rows), options{})
	}
	// These could be tags, pairs, decimal commas or a matrix.
	for _, text := range []string{"1|2|3", "1.5;2.5", "0,1;0,2;0,3", "1.5,2.5;3.5,4.5", "1.5 2.5; 3.5 4.5", "0.1|0.2;0.3|0.4"} {
		expect(t, "t (id bigint, v text)\n7|"+text+"\n", "a.tsv", "id\tv\n7\t"+text+"\n", options{})
	}
	asVector := options{types: map[string]string{"v": "vector"}}
	expect(t, "t (id bigint, v vector)\n7|[1,2]\n", "a.csv", "id,v\n7,1|2\n", asVector)
	expect(t, "t (id bigint, v real[])\n7|{0.1,0.2,0.3}\n", "a.csv", "id,v\n7,0.1|0.2|0.3\n", options{types: map[string]string{"v": "real[]"}})
	expectRefusal(t, `value 2 of the vector is "1;0"`, "a.tsv", "id\tv\n7\t0,1;0,2\n", asVector)
	expectRefusal(t, `value 2 of the vector is ""`, "a.csv", "id,v\n7,0.1||0.2|0.3\n", options{})
	expectRefusal(t, "no header", "a.csv", "7,0.1;0.2;0.3\n7,0.4;0.5;0.6\n", options{})
}

func TestIDsWrittenAsFloats(t *testing.T) {
	const want = "t (id bigint, parent_id bigint, price double precision)\n1|\\N|2.0\n20000000|1|3.0\n"
	expect(t, want, "a.csv", "id,parent_id,price\n1.0,,2.0\n2e+07,1.0,3.0\n", options{})
	expect(t, want, "a.jsonl", `{"id": 1.0, "parent_id": NaN, "price": 2.0}`+"\n"+`{"id": 20000000, "parent_id": 1.0, "price": 3.0}`, options{})
	// The second has been rounded already, and must not pass for an id.
	for _, value := range []string{"2.5", "1.2345678901234568e+18"} {
		expect(t, "t (id double precision)\n1.0\n"+value+"\n", "a.csv", "id\n1.0\n"+value+"\n", options{})
	}
	expectRefusal(t, "may be an id", "a.csv", "7.0,0.5,0.25\n2.0,0.5,0.75\n9.0,0.5,0.75\n", options{})
	expect(t, "t (id bigserial PRIMARY KEY, embedding vector(2))\n[7,1]\n[2,5]\n[9,0]\n", "a.csv", "7.0,1.0\n2.0,5.0\n9.0,0.0\n", options{})
}

func TestBareNaN(t *testing.T) {
	notes := expect(t, "t (name text, score double precision, meta jsonb, v vector(2))\n"+
		`a NaN, \\ NaN|-Infinity|{x: null, NaN: [a, null, Infinity]}|[1,2]`+"\n"+`\N|\N|[[1,null],[2,3]]|\N`+"\n", "a.jsonl",
		`{"name": "a \"NaN, \\ NaN", "score": -Infinity, "meta": {"x": NaN, "NaN": ["a", NaN, Infinity]}, "v": [1, 2]}`+"\n"+
			`{"name":NaN,"score":NaN,"meta":[[1,NaN],[2,3]],"v":NaN}`, options{})
	if strings.Count(notes, "a bare NaN, as on line 1") != 1 {
		t.Errorf("got notes %q", notes)
	}
	const list = `{"v": [1, NaN, 3]}`
	expect(t, "t (v jsonb)\n[1, null, 3]\n", "a.jsonl", list, options{types: map[string]string{"v": "jsonb"}})
	expectRefusal(t, `value 2 of the vector is "NaN"`, "a.jsonl", list, options{})
	for _, line := range []string{`{"a": 1NaN}`, `{"a": -NaN}`, `{"a": NaNa}`, `{NaN: 1}`} {
		expectRefusal(t, "not a whole JSON object", "a.jsonl", line, options{})
	}
}

// The files were written by pandas with pyarrow, by pyarrow alone, by pandas with
// fastparquet, and by DuckDB.
func TestDurationsAndPeriods(t *testing.T) {
	for name, want := range map[string]string{
		"periods.parquet": "t (took interval, month text, user_id bigint)\n26:03:04.5|2024-01|1\n\\N|\\N|\\N\n-01:30:00|1969-12|3000000\n",
		"durations.parquet": "t (n bigint, s interval, laps jsonb, o jsonb, m jsonb, v vector(2), exact vector(2), stats jsonb)\n" +
			"7|00:01:30|[00:00:01.5,null]|{n:1,d:00:00:00.000000001}|{k:00:00:00.000002}|[0.1,0.2]|[0.5,0.1]|{a:null,b:Infinity}\n",
		"fastparquet.parquet": "t (took interval)\n26:03:04.5\n\\N\n-01:30:00\n",
		"interval.parquet":    "t (span interval)\n14 mons 3 days 00:00:04.5\n",
	} {
		expect(t, want, name, fixture(t, name), options{})
	}
	expectRefusal(t, "is not a number", "a.parquet", fixture(t, "periods.parquet"), options{types: map[string]string{"took": "bigint"}})
}

// The ordinals and their spellings are pandas's.
func TestPeriodSpellings(t *testing.T) {
	for _, c := range []struct {
		frequency string
		ordinal   int64
		want      string
	}{
		{"Y-JUN", -1, "1969"}, {"A-DEC", 54, "2024"}, {"Q-MAR", 220, "2025Q1"}, {"Q-DEC", -1, "1969Q4"}, {"2M", -10, "1969-03"},
		{"W-SUN", 2838, "2024-05-13/2024-05-19"}, {"W-WED", -43, "1969-02-27/1969-03-05"},
		{"B", 14186, "2024-05-17"}, {"B", -218, "1969-03-03"}, {"D", -306, "1969-03-01"},
		{"h", 476653, "2024-05-17 13:00"}, {"T", 28599194, "2024-05-17 13:14"}, {"s", -26438400, "1969-03-01 00:00:00"},
		{"ms", 1715951655123, "2024-05-17 13:14:15.123"}, {"us", 1715951655123456, "2024-05-17 13:14:15.123456"},
		{"ns", 1715951655123456789, "2024-05-17 13:14:15.123456789"},
	} {
		if got := periodSpelling(c.frequency)(c.ordinal); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
	if _, err := periodDecoder("fortnight"); err == nil {
		t.Error("an unknown frequency was accepted")
	}
}

func TestRoundingIsNoted(t *testing.T) {
	npy := func(value float64) string {
		const header = "{'descr': '<f8', 'fortran_order': False, 'shape': (1, 1), }\n"
		content, err := binary.Append([]byte("\x93NUMPY\x01\x00"+string(rune(len(header)))+"\x00"+header), binary.LittleEndian, value)
		if err != nil {
			t.Fatal(err)
		}
		return string(content)
	}
	for _, c := range []struct{ name, content, column string }{
		{"a.parquet", fixture(t, "durations.parquet"), "v"},
		{"a.parquet", fixture(t, "types.parquet"), ""},
		{"a.npy", npy(0.1), "embedding"},
		{"a.npy", npy(0.5), ""},
		{"a.jsonl", `{"v": [0.5, 0.3333333333333333]}`, "v"},
		{"a.jsonl", `{"v": [0.1, -0.012345679, 0.10000000149011612, 1.000000000000000000e-01]}`, ""},
	} {
		want := ""
		if c.column != "" {
			want = `Note: column "` + c.column + `" has 64-bit numbers, which were rounded to fit the type vector` + "\n"
		}
		if _, notes, err := convert(t, c.name, c.content, options{}); err != nil || notes != want {
			t.Errorf("%.80q: got %q, %v; want %q", c.content, notes, err, want)
		}
	}
}

func FuzzArrowSchema(f *testing.F) {
	for _, name := range []string{"periods.parquet", "durations.parquet"} {
		content := strings.NewReader(fixture(f, name))
		file, err := parquet.OpenFile(content, content.Size())
		if err != nil {
			f.Fatal(err)
		}
		encoded, _ := file.Lookup(arrowSchemaKey)
		schema, err := base64.StdEncoding.DecodeString(encoded)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(schema)
	}
	f.Fuzz(func(t *testing.T, schema []byte) {
		var err error
		defer recoverDamage(&err)
		decoders, _ := arrowDecoders(base64.StdEncoding.EncodeToString(schema))
		for name, leaves := range decoders {
			if len(leaves) > len(schema) {
				t.Errorf("%q has %d leaves in a schema of %d bytes", name, len(leaves), len(schema))
			}
		}
	})
}
