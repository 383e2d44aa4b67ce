package importer

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
)

// convert returns the new table that a file would make and the lines that COPY
// would get, with bars for tabs, and then the notes.
func convert(t testing.TB, name, content string, o options) (result, notes string, err error) {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	var out, noted strings.Builder
	o.quotes = true
	j := &job{options: &o, paths: []string{path}, display: newDisplay(&noted)}
	s, err := j.survey(t.Context(), true)
	if err != nil {
		return "", "", err
	}
	target := &table{name: "t"}
	if err := target.design(s, o.types); err != nil {
		return "", "", err
	}
	c, err := newCopier(t.Context(), nil, target, s)
	if err == nil {
		err = j.writeLines(t.Context(), &out, c, path)
	}
	return strings.NewReplacer("\t", "|", `"`, "").Replace(target.definition() + "\n" + out.String()), noted.String(), err
}

func expect(t *testing.T, want, name, content string, o options) (notes string) {
	t.Helper()
	got, notes, err := convert(t, name, content, o)
	if err != nil {
		t.Errorf("%q: %v", content, err)
	} else if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%.200q (-want +got):\n%s", content, diff)
	}
	return notes
}

func encoded(e encoding.Encoding, text string) string {
	result, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return result
}

func gzipped(text string) string {
	var b bytes.Buffer
	writer := gzip.NewWriter(&b)
	_, _ = writer.Write([]byte(text))
	_ = writer.Close()
	return b.String()
}

const (
	header     = "id,name,price,embedding\n"
	firstRow   = "1,Crème brûlée,2.5,\"[1,-2,0.5]\"\n"
	secondRow  = "2,\"Tea,\ngreen\",,\"[4,5,6]\"\n"
	clean      = header + firstRow + secondRow
	cleanTable = "t (id bigint, name text, price double precision, embedding vector(3))\n" +
		"1|Crème brûlée|2.5|[1,-2,0.5]\n" + `2|Tea,\ngreen|\N|[4,5,6]` + "\n"
	cleanJSON = `{"id": 1, "name": "Crème brûlée", "price": 2.5, "embedding": [1, -2, 0.5]}` + "\n" +
		`{"Embedding": "[4 5 6]", " name": "Tea,\ngreen", "id": 2}` + "\n"
	semicolons = "id;name;price;embedding\n1;Crème brûlée;2.5;[1,-2,0.5]\n2;\"Tea,\ngreen\";;[4,5,6]\n"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	utf16 := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	for _, content := range []string{
		clean,
		gzipped(clean),
		"\ufeff" + clean,
		encoded(utf16, strings.ReplaceAll(semicolons, ";", "\t")),
		encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		encoded(charmap.Windows1252, clean),
		strings.ReplaceAll(clean, "\n", "\r\n"),
		strings.ReplaceAll(clean, "\n", "\r"),
		strings.TrimSuffix(clean, "\n"),
		semicolons,
		"sep=;\n" + semicolons,
		strings.Replace(semicolons, "2.5", "2,5", 1),
		"\n" + header + "  \n" + firstRow + ",,,\n" + secondRow + "\n\n",
		"Menu, spring\n\n" + clean,
		"Menu,,,\nExported,2024-01-02,,\n,,,\n" + clean,
		" ID , Name,\"PRICE\",Embedding,\n" + "1, Crème brûlée , 2.5, \"[1,-2,0.5]\" ,\n" + secondRow,
	} {
		expect(t, cleanTable, "menu.CSV", content, options{})
	}
	for _, content := range []string{cleanJSON, "\ufeff" + cleanJSON + " \n", encoded(utf16, cleanJSON), gzipped(cleanJSON)} {
		expect(t, cleanTable, "menu.ndjson", content, options{})
	}
	expect(t, cleanTable, "menu.csv", firstRow+secondRow, options{columns: []string{"ID", "name", "price", "embedding"}})
	expect(t, cleanTable, "menu.csv", strings.Replace(clean, ",,", ",NA,", 1), options{nulls: []string{"NA"}})
}

func TestWhatIsAssumedIsSaid(t *testing.T) {
	for content, want := range map[string]string{
		encoded(charmap.Windows1252, clean):          `read as Windows-1252: line 2 has "Crème"`,
		"Menu\n" + clean:                             "the table starts at line 2",
		strings.Replace(semicolons, "2.5", "2,5", 1): "as on line 2, are taken for decimal marks",
	} {
		if notes := expect(t, cleanTable, "a.csv", content, options{}); strings.Count(notes, want) != 1 {
			t.Errorf("got notes %q, want %q once", notes, want)
		}
	}
}

func TestSpellingsOfAVector(t *testing.T) {
	for _, vector := range []string{
		`"[1.0, -2.0, 0.5]"`, `"{1,-2,0.5}"`, `"(1, -2, .5)"`, `[ 1.  -2.   0.5]`, "\"[ 1.0e+00 -2.0e+00\r\n  5.0e-01]\"",
		`"array([ 1. , -2. ,  0.5], dtype=float32)"`, `"tensor([1.0, -2.0, 0.5])"`, `"[[1, -2, 0.5]]"`,
		`"[np.float32(1.0), np.float32(-2.0), np.float32(0.5)]"`, `[1, -2, 0.5]`, `{1,-2,0.5}`, `1.0 -2.0 0.5`,
	} {
		expect(t, "t (v vector(3), id bigint)\n[1,-2,0.5]|7\n", "a.csv", "v,id\n"+vector+",7\n", options{})
	}
}

func TestBareMatrices(t *testing.T) {
	for name, content := range map[string]string{
		"commas.csv": "0.5,2\n3,4\n", "tabs.tsv": "0.5\t2\n3\t4\n", "spaces.txt": "5.0e-01 2.0e+00\n3 4\n",
		"pandas.csv": "0,1\n0.5,2\n3,4\n", "lists.csv": "[0.5, 2]\n[3, 4]\n", "lists.jsonl": "[0.5, 2]\n[3, 4]\n",
	} {
		expect(t, "t (id bigserial PRIMARY KEY, embedding vector(2))\n[0.5,2]\n[3,4]\n", name, content, options{})
	}
}

func TestNumberedHeaderIsNotAVector(t *testing.T) {
	const row = "0.5,0,0,0,0,0,0,0,2"
	notes := expect(t, "t (id bigserial PRIMARY KEY, embedding vector(9))\n["+row+"]\n", "a.csv", "1,2,3,4,5,6,7,8,9\n"+row+"\n", options{})
	if !strings.Contains(notes, "counts from 1") {
		t.Errorf("got notes %q", notes)
	}
	expect(t, "t (id bigserial PRIMARY KEY, embedding vector(3))\n[1,2,3]\n[4,5,6]\n", "a.csv", "1,2,3\n4,5,6\n", options{})
}

func TestDateColumnDropsNoTime(t *testing.T) {
	o := options{types: map[string]string{"day": "date"}}
	expect(t, "t (day date)\n2024-01-31\n2024-02-01 00:00:00\n", "a.csv", "day\n2024-01-31\n2024-02-01 00:00:00\n", o)
	if _, _, err := convert(t, "a.csv", "day\n2024-01-31 12:30\n", o); err == nil || !strings.Contains(err.Error(), "time of day") {
		t.Errorf("got %v", err)
	}
}

func TestCodePages(t *testing.T) {
	for name, c := range map[string]struct {
		encoding encoding.Encoding
		text     string
	}{
		"windows-1250": {charmap.Windows1250, "Příliš žluťoučký"},
		"cp1250":       {charmap.Windows1250, "Łódź mała"},
		"windows-1251": {charmap.Windows1251, "Привет"},
		"windows-1253": {charmap.Windows1253, "Αθήνα"},
		"windows-1254": {charmap.Windows1254, "Işık"},
		"shift_jis":    {japanese.ShiftJIS, "東京タワー"},
		"gbk":          {simplifiedchinese.GBK, "北京"},
	} {
		content := encoded(c.encoding, "name\n"+c.text+"\n")
		if _, _, err := convert(t, "a.csv", content, options{}); err == nil || !strings.Contains(err.Error(), "--encoding") {
			t.Errorf("%s was not refused: %v", name, err)
		}
		expect(t, "t (name text)\n"+c.text+"\n", "a.csv", content, options{encoding: name})
	}
	for _, text := range []string{"Größe 3 m³", "¿Qué año?", "ações à toa", "“So” – 5 €", "œuvre", "Ørsted på"} {
		expect(t, "t (name text)\n"+text+"\n", "a.csv", encoded(charmap.Windows1252, "name\n"+text+"\n"), options{})
	}
}

func TestTypes(t *testing.T) {
	for values, want := range map[string]string{
		"1\n-2":                                "bigint",
		strings.Repeat("1\n", 2000) + "2.5":    "double precision",
		"1\nNaN":                               "double precision",
		"9007199254740993\n0.5":                "numeric",
		"99999999999999999999":                 "numeric",
		"12345\n02134":                         "text",
		"+4930123":                             "text",
		"TRUE\nfalse":                          "boolean",
		"2024-01-02":                           "date",
		"01/02/2024":                           "text",
		"2024-01-02\n2024-01-02 10:00":         "timestamp",
		"2024-01-02T10:00:00.5+0100":           "timestamptz",
		"0d6f3c1e-8a41-4c7b-9f00-5e1b2a3c4d5e": "uuid",
		`"{""a"": 1}"` + "\n[]":                "jsonb",
		"[123456789]\n[1]":                     "jsonb",
		"[1] See below\nother\n12":             "text",
	} {
		got, _, err := convert(t, "a.tsv", "c\n"+values, options{})
		if err != nil || !strings.HasPrefix(got, "t (c "+want+")") {
			t.Errorf("%.40q: got %.40q, %v; want %s", values, got, err, want)
		}
	}
	expect(t, "t (a text, b halfvec(2), c text[], d jsonb)\n12|[1,2]|{x,y,NULL}|[1,2]\n", "a.jsonl",
		`{"a": 12, "b": [1, 2], "c": ["x,y", null], "d": [1,2]}`,
		options{types: map[string]string{"a": "text", "b": "halfvec", "c": "text[]", "d": "jsonb"}})
}

func TestParquet(t *testing.T) {
	for name, want := range map[string]string{ // both written by pyarrow
		"pandas.parquet": "t (id bigint, text text, emb vector(3))\n" + `1|a\nb|[0.5,-1.25,3]` + "\n" + `2|\N|[4,5e-05,6]` + "\n",
		"types.parquet": "t (h vector(2), d vector(2), tags jsonb, s jsonb, mp jsonb, ts timestamptz, day date, dec numeric, u numeric, " +
			"neg bigint, b bytea, n text, ll jsonb, cat text, ids jsonb, tm text, ls jsonb)\n" +
			`[1,2]|[1.5,2]|[a,null]|{x:1,y:[{z:a},{z:null}]}|{k:1,j:2}|1960-01-02T03:04:05.000006Z|2024-01-02|-1.25|18446744073709551615|` +
			`-5|\\x0001|\N|[[1],[2,3]]|a|[123456789,2]|01:02:03|[{v:1.5}]` + "\n" +
			`\N|[3,4]|[]|\N|{}|\N|\N|100.00|1|1|\\x|\N|[[],null]|b|[1]|\N|[{v:2.5}]` + "\n",
	} {
		content, err := os.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		expect(t, want, "data", string(content), options{})
		expect(t, want, "data.gz", gzipped(string(content)), options{})
		if _, _, err := convert(t, name, string(content[:len(content)-20]), options{}); err == nil || !strings.Contains(err.Error(), "damaged or cut short") {
			t.Errorf("%s, cut short: %v", name, err)
		}
	}
}

var refusals = []struct{ name, content, want string }{
	{"a.csv", "", "a.csv: the file is empty"},
	{"a.csv", header, "a.csv: the file holds no rows"},
	{"a.csv", "id,v\n1,[0.1 0.2 ... 0.8 0.9]\n", `a.csv: line 2: column "v": the "..." shows`},
	{"a.csv", clean + "3,x,1,\"[1,2]\"\n", `line 5: column "embedding": expected 3 dimensions, not 2`},
	{"a.csv", header + "3,x,1,\"[1,2]\"\n" + firstRow + secondRow, `line 2: column "embedding": expected 3 dimensions, not 2`},
	{"a.csv", clean + "3,x,1,\"[1,2,3\"\n", `line 5: column "embedding": the vector has no closing ']'`},
	{"a.csv", clean + "3,x,1,\"[1,nan,3]\"\n", `value 2 of the vector is "nan"`},
	{"a.csv", clean + "3,x,1,\"[1,1e39,3]\"\n", `value 2 of the vector is "1e39"`},
	{"a.csv", clean + "3,x,1,\"[1,5 2,5]\"\n", `value 2 of the vector is "5 2"`},
	{"a.csv", clean + "3,x,1,\"[1,,3]\"\n", `value 2 of the vector is ""`},
	{"a.csv", clean + "3,x,1,\"[1,2", "line 5: a quote is never closed"},
	{"a.csv", clean + "3,\"x\" y,1,\n", `line 5: "y,1," follows a closing quote`},
	{"a.csv", clean + "3,x\n", "line 5: it has 2 of the table's 4 fields"},
	{"a.csv", clean + "3,x,y,1,[1 2 3]\n", `line 5: field 5, "[1 2 3]", has no column`},
	{"a.csv", clean + "3,x,n/a,\n", `line 5: column "price": "n/a" is not a number`},
	{"a.csv", clean + "Total,,2.5,\n", `line 5: column "id": "Total" is not a number`},
	{"a.csv", clean + "3,x,\"1,234\",\n", `line 5: column "price": "1,234" is ambiguous`},
	{"a.csv", "a;b\nx;1,234\n", `line 2: column "b": "1,234" is ambiguous`},
	{"a.csv", clean + "3,caf\xe9,1,\n", "line 5: the file mixes encodings"},
	{"a.csv", clean + "3,x\x00,1,\n", "line 5: it has a NUL"},
	{"a.csv", firstRow + secondRow, "line 1: this is data"},
	{"a.csv", "1,0.5,0.25\n2,0.5,0.75\n", "line 1: the first column may be an id"},
	{"a.csv", "id,Name,name \n1,a,b\n", `line 1: two columns are named "name"`},
	{"a.csv", "at\n2024-01-02T10:00Z\n2024-01-02T10:00\n", `line 3: column "at": "2024-01-02T10:00" has no time zone`},
	{"a.csv", "at\n2024-01-02\n01/02/2024\n", `line 3: column "at": "01/02/2024" is not a date like`},
	{"a.csv.gz", gzipped(clean)[:60], "gzip data is damaged"},
	{"a.xlsx", "PK\x03\x04rest", "save it as CSV"},
	{"a.dat", clean, "give --format"},
	{"a.jsonl", cleanJSON + `{"id": 3, "embedding": [1, 2`, "line 3: it is not a whole JSON object"},
	{"a.jsonl", cleanJSON + `{"id": 3} {"id": 4}`, "follows the JSON object"},
	{"a.jsonl", cleanJSON + `{"id": 3, "ID": 4}`, `line 3: two columns are named "id"`},
	{"a.jsonl", cleanJSON + `{"embedding": [1, null, 3]}`, `line 3: column "embedding": value 2 of the vector is "null"`},
	{"a.jsonl", cleanJSON + `{"name": "\ud83d"}`, "half of a character"},
	{"a.jsonl", cleanJSON + `{"name": "\u0000"}`, "NUL"},
	{"a.jsonl", cleanJSON + `[1, 2, 3]`, "line 3: the file mixes objects and bare vectors"},
	{"a.json", `[{"id": 1}]`, "one JSON array"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		if got, _, err := convert(t, c.name, c.content, options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q:\n got %q, %v\nwant %s", c.content, got, err, c.want)
		}
	}
}

func FuzzText(f *testing.F) {
	for _, c := range refusals {
		f.Add(c.content, strings.Contains(c.name, "json"))
	}
	f.Add(clean, false)
	f.Add(cleanJSON, true)
	f.Fuzz(func(t *testing.T, content string, isJSON bool) {
		got, _, err := convert(t, map[bool]string{false: "a.csv", true: "a.jsonl"}[isJSON], content, options{})
		if err == nil && (strings.ContainsAny(got, "\x00\r") || strings.ToValidUTF8(got, "") != got) {
			t.Fatalf("COPY would get %q", got)
		}
	})
}
