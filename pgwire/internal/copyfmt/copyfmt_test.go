package copyfmt

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// newFormat takes options as "name=value name", for columns a, b and so on.
func newFormat(options string, in bool, kinds ...*types.Type) (*Format, error) {
	statement := &plan.Copy{In: in, Table: "t"}
	for i, kind := range kinds {
		statement.Columns = append(statement.Columns, plan.ResultColumn{Name: string(rune('a' + i)), Typed: plan.Typed{Type: kind, Mod: types.NoMod}})
	}
	for option := range strings.FieldsSeq(options) {
		name, value, _ := strings.Cut(option, "=")
		statement.Options = append(statement.Options, plan.CopyOption{Name: name, Value: value, Columns: []string{value}})
	}
	return New(statement, nil, nil)
}

func mustFormat(t testing.TB, options string, kinds ...*types.Type) *Format {
	t.Helper()
	f, err := newFormat(options, true, kinds...)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func readAll(r *Reader) (rows [][]types.Value, err error) {
	for {
		row := make([]types.Value, len(r.format.columns))
		if err := r.Read(row); errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
}

func writeAll(t testing.TB, f *Format, rows [][]types.Value) []byte {
	data, err := f.AppendHeader(nil)
	for i := 0; i < len(rows) && err == nil; i++ {
		data, err = f.AppendRow(data, rows[i])
	}
	if err != nil {
		t.Fatal(err)
	}
	return f.AppendTrailer(data)
}

// outcome spells rows of text as "a|b;c|∅", and an error as its SQLSTATE.
func outcome(rows [][]types.Value, err error) string {
	if err != nil {
		return string(pgerr.From(err).Code)
	}
	var lines []string
	for _, row := range rows {
		var fields []string
		for _, v := range row {
			if v.IsNull() {
				v = types.TextValue("∅")
			}
			fields = append(fields, v.Text())
		}
		lines = append(lines, strings.Join(fields, "|"))
	}
	return strings.Join(lines, ";")
}

const binaryHeader = signature + "\x00\x00\x00\x00\x00\x00\x00\x00"

var inputs = []struct{ options, data, want string }{
	{"", "", ""},
	{"", "a\tb\n\\N\t\n", "a|b;∅|"},
	{"", "a\tb\r\nc\td", "a|b;c|d"},
	{"", "a\tb\rc\td\r", "a|b;c|d"},
	{"", `\t\101\x41\xg\q\\` + "\t\\\\N\n", "\tAAxgq\\|\\N"},
	{"", "a\\\nb\tc\\\td\\\\\n", "a\nb|c\td\\"},
	{"", "a\tb\n\\.\nignored", "a|b"},
	{"", "a\tb\nc\td\r\n", "22P04"},
	{"", "a\tb\r\nc\td\n", "22P04"},
	{"", "a\\.b\tc\n", "22P04"},
	{"", "a\n", "22P04"},
	{"", "a\tb\tc\n", "22P04"},
	{"", "a\t\xff\n", "22021"},
	{"", "a\t\\0\n", "22021"},
	{"", "a\t" + strings.Repeat("b", 100), "54000"},
	{"delimiter=| null=nil header", "x\nnil|\\N\n", "∅|N"},
	{"encoding=WIN1252", "\x80\t\xe9\n", "€|é"},
	{"encoding=SJIS", "\x95\\\t\x83\\\n", "表|ソ"}, // each ends in the byte of a backslash
	{"encoding=SJIS", "a\t\x95", "22021"},
	{"encoding=WIN1252", "\x81\t\n", "22P05"},
	{"format=csv", "a,\n\"\",\"b,\"\"\r\nc\"\n", "a|∅;|b,\"\r\nc"},
	{"format=csv", "a\"b,c\"d, e \r\n", "ab,cd| e "},
	{"format=csv", "\"a\n\\.\n\",b\n\\.\n", "a\n\\.\n|b"},
	{"format=csv", "a,\"b\n", "22P04"},
	{`escape=\ quote=' format=csv`, `'a\'\\\b','\\'` + "\n", `a'\\b|\`},
	{"format=csv force_not_null=a force_null=b", ",\"\"\n", "|∅"},
	{"format=csv header=match", "a,b\n1,2\n", "1|2"},
	{"format=csv header=match", "b,a\n1,2\n", "22P04"},
	{"format=binary", binaryHeader + "\x00\x02\x00\x00\x00\x01a\xff\xff\xff\xff" + trailer, "a|∅"},
	{"format=binary", binaryHeader, ""},
	{"format=binary", "a,b\n", "22P04"},
	{"format=binary", binaryHeader + "\x00\x01", "22P04"},
	{"format=binary", binaryHeader + "\x00\x02\x00\x00\x00\x05a", "22P04"},
	{"format=binary", binaryHeader + "\x00\x02\xff\xff\xff\xfe", "22P04"},
	{"format=binary", binaryHeader + "\x00\x02\x7f\xff\xff\xff", "54000"},
	{"format=binary", binaryHeader + trailer + "x", "22P04"},
}

func TestReading(t *testing.T) {
	for _, c := range inputs {
		for _, source := range []io.Reader{strings.NewReader(c.data), iotest.OneByteReader(strings.NewReader(c.data))} {
			reader := mustFormat(t, c.options, types.Text, types.Text).NewReader(source, 64)
			if got := outcome(readAll(reader)); got != c.want {
				t.Errorf("%q with %q: got %q, want %q", c.data, c.options, got, c.want)
			}
		}
	}
}

func TestBadOptions(t *testing.T) {
	for options, want := range map[string]pgerr.Code{
		"colour=red": "42601", "header header": "42601", "header=maybe": "42601", "format=binary null=x": "42601",
		"format=xml": "22023", "delimiter=a": "22023", `format=csv delimiter="`: "22023",
		"quote='": "0A000", "delimiter=;;": "0A000", "format=csv force_quote=a": "0A000", "format=binary header": "0A000",
		"encoding=EUC_TW": "0A000", "encoding=none": "22023", "format=csv null=,": "0A000", "format=csv force_null=z": "42P10",
	} {
		if _, err := newFormat(options, true, types.Text); !pgerr.Is(err, want) {
			t.Errorf("%q: got %v, want %s", options, err, want)
		}
	}
}

func TestWriting(t *testing.T) {
	rows := [][]types.Value{{types.TextValue("é\t\\,\""), types.Null}, {types.TextValue(""), types.TextValue("x")}}
	for options, want := range map[string]string{
		"":                                "é\\t\\\\,\"\t\\N\n\tx\n",
		"delimiter=, encoding=latin1":     "\xe9\\t\\\\\\,\",\\N\n,x\n",
		"format=csv header force_quote=b": "a,b\n\"é\t\\,\"\"\",\n\"\",\"x\"\n",
	} {
		f, err := newFormat(options, false, types.Text, types.Text)
		if err != nil {
			t.Fatal(err)
		}
		if got := string(writeAll(t, f, rows)); got != want {
			t.Errorf("%q: got %q, want %q", options, got, want)
		}
	}
}

func TestErrorsSayWhere(t *testing.T) {
	reader := mustFormat(t, "", types.Int4, types.Vector).NewReader(strings.NewReader("1\t[1]\n2\t[x]\n"), 64)
	_, err := readAll(reader)
	if got := reader.Where(); !pgerr.Is(err, "22P02") || got != `COPY t, line 2, column b: "[x]"` {
		t.Errorf("got %v at %q", err, got)
	}
}

func sampleRows(n, dims int) [][]types.Value {
	rows := make([][]types.Value, n)
	for i := range rows {
		v := make([]float32, dims)
		for j := range v {
			v[j] = float32((i*31+j*17)%200) / 4
		}
		rows[i] = []types.Value{types.IntValue(int64(i)), types.TextValue(fmt.Sprint("row ", i)), types.VectorValue(v)}
	}
	return rows
}

var layouts = []string{"format=text", "format=csv", "format=binary", `format=csv escape=\ header`}

func TestValuesOutliveTheWindow(t *testing.T) {
	rows := sampleRows(2000, 30)
	rows[1000][1] = types.TextValue(strings.Repeat("long\n\"", initialWindow))
	for _, options := range layouts {
		f := mustFormat(t, options, types.Int8, types.Text, types.Vector)
		got, err := readAll(f.NewReader(bytes.NewReader(writeAll(t, f, rows)), 1<<22))
		if err != nil || !slices.EqualFunc(got, rows, slices.Equal) {
			t.Errorf("%s: rows changed (%v)", options, err)
		}
	}
}

// FuzzReader checks that whatever can be read survives being written and read again.
func FuzzReader(f *testing.F) {
	for _, c := range inputs {
		f.Add(c.data)
	}
	f.Fuzz(func(t *testing.T, data string) {
		for _, options := range layouts {
			format := mustFormat(t, options, types.Text, types.Text)
			rows, err := readAll(format.NewReader(iotest.HalfReader(strings.NewReader(data)), 1<<10))
			if err != nil {
				if pgerr.Is(pgerr.From(err), pgerr.InternalError) {
					t.Fatal(err)
				}
				continue
			}
			again, err := readAll(format.NewReader(bytes.NewReader(writeAll(t, format, rows)), 1<<12))
			if err != nil || !slices.EqualFunc(rows, again, slices.Equal) {
				t.Fatalf("%s: %q became %q", options, outcome(rows, nil), outcome(again, err))
			}
		}
	})
}

func BenchmarkReader(b *testing.B) {
	rows := sampleRows(5000, 128)
	for _, options := range layouts[:3] {
		f := mustFormat(b, options, types.Int8, types.Text, types.Vector)
		data, row := writeAll(b, f, rows), make([]types.Value, 3)
		b.Run(options, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				for reader := f.NewReader(bytes.NewReader(data), 1<<20); reader.Read(row) == nil; {
				}
			}
			b.ReportMetric(float64(len(rows)*b.N)/b.Elapsed().Seconds(), "rows/s")
		})
	}
}
