package matrix

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"yisql/internal/base/infile"
)

func readAll(t testing.TB, name string, content []byte) ([][]float32, error) {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := infile.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	reader, err := NewReader(file, file.Extension)
	var rows [][]float32
	for err == nil {
		row := make([]float32, reader.Dimensions())
		if err = reader.Read(row); err == nil {
			rows = append(rows, row)
		} else if errors.Is(err, io.EOF) {
			return rows, nil
		}
	}
	return rows, err
}

func npy(descr, fortran, shape string, data []byte) []byte {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", descr, fortran, shape)
	return slices.Concat(little.AppendUint16([]byte(NpyMagic+"\x01\x00"), uint16(len(header))), []byte(header), data)
}

func encode(values ...any) (b []byte) {
	for _, value := range values {
		b, _ = binary.Append(b, little, value)
	}
	return b
}

func gzipped(content []byte) []byte {
	var b bytes.Buffer
	writer := gzip.NewWriter(&b)
	_, _ = writer.Write(content)
	_ = writer.Close()
	return b.Bytes()
}

func TestEveryTypeOrderAndLayout(t *testing.T) {
	want := [][]float32{{1, -2}, {0, 3}}
	for name, values := range map[string]string{ // big-endian, in the order of want
		"f2":                   "3c00 c000 0000 4200",
		"f4":                   "3f800000 c0000000 00000000 40400000",
		"f8":                   "3ff0000000000000 c000000000000000 0000000000000000 4008000000000000",
		"f12":                  "00003fff8000000000000000 0000c0008000000000000000 000000000000000000000000 00004000c000000000000000",
		"f16 of x86":           "0000000000003fff8000000000000000 000000000000c0008000000000000000 00000000000000000000000000000000 0000000000004000c000000000000000",
		"f16 with old padding": "3fe5000000013fff8000000000000000 3fd100000002c0008000000000000000 3fa00000000300000000000000000000 3fe0000000044000c000000000000000",
		"f16 of ARM":           "3fff0000000000000000000000000000 c0000000000000000000000000000000 00000000000000000000000000000000 40008000000000000000000000000000",
		"i1":                   "01 fe 00 03",
		"i4":                   "00000001 fffffffe 00000000 00000003",
	} {
		descr, _, _ := strings.Cut(name, " ")
		for _, order := range []string{"<", ">"} {
			for fortran, sequence := range map[string][]int{"False": {0, 1, 2, 3}, "True": {0, 2, 1, 3}} {
				var data []byte
				for _, i := range sequence {
					value, _ := hex.DecodeString(strings.Fields(values)[i])
					if order == "<" {
						slices.Reverse(value)
					}
					data = append(data, value...)
				}
				plain := npy(order+descr, fortran, "(2, 2)", data)
				for file, content := range map[string][]byte{"m.npy": plain, "M.NPY.gz": gzipped(plain)} {
					if got, err := readAll(t, file, content); err != nil || !reflect.DeepEqual(got, want) {
						t.Errorf("%s%s, Fortran %s, in %s: got %v, %v", order, name, fortran, file, got, err)
					}
				}
			}
		}
	}
}

func TestVecs(t *testing.T) {
	for name, content := range map[string][]byte{
		"m.fvecs": encode(int32(2), []float32{1, 200}, int32(2), []float32{0, 3}),
		"m.bvecs": encode(int32(2), []byte{1, 200}, int32(2), []byte{0, 3}),
	} {
		if got, err := readAll(t, name, content); err != nil || !reflect.DeepEqual(got, [][]float32{{1, 200}, {0, 3}}) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestColumnsLongerThanABand(t *testing.T) {
	const dimensions = 1000
	const rows = bandSize/(8*dimensions) + 7
	data := make([]byte, 0, 8*rows*dimensions)
	for i := range rows * dimensions {
		data = little.AppendUint64(data, uint64(i))
	}
	got, err := readAll(t, "m.npy", npy("<i8", "True", fmt.Sprintf("(%d, %d)", rows, dimensions), data))
	if err != nil || len(got) != rows {
		t.Fatalf("got %d rows, %v", len(got), err)
	}
	for i, row := range got {
		for j, value := range row {
			if value != float32(j*rows+i) {
				t.Fatalf("row %d, column %d is %v", i, j, value)
			}
		}
	}
}

var damaged = []struct {
	name    string
	content []byte
	want    string
}{
	{"m.fvecs", nil, "no rows"},
	{"m.fvecs", []byte("id,embedding\n"), "a vector has 1 to 16000"},
	{"m.fvecs", encode(int32(2), []float32{1, 2}, int32(2), float32(1)), "row 2: the file ends"},
	{"m.fvecs", encode(int32(1), float32(1), int16(1)), "row 2: the file ends"},
	{"m.fvecs", encode(int32(2), []float32{1, 2}, int32(1), float32(1)), "row 2: it has 1 values, but the first row has 2"},
	{"m.fvecs", encode(int32(2), []float32{1, float32(math.NaN())}), "row 1: value 2 is NaN"},
	{"m.fvecs.gz", gzipped(encode(int32(1), float32(1)))[:28], "gzip data is damaged"},
	{"m.npy", npy("<f8", "False", "(1, 1)", encode(1e300)), "row 1: value 1 is 1e+300"},
	{"m.npy", npy("<f2", "False", "(1, 1)", encode(uint16(0xfc00))), "row 1: value 1 is -Inf"},
	{"m.npy", npy("<f4", "False", "(2, 1)", encode(float32(1))), "row 2: the file ends"},
	{"m.npy", npy("<f4", "True", "(2, 1)", encode(float32(1))), "it has 4 of the array's 8 bytes"},
	{"m.npy", npy("<f4", "False", "(1, 1)", encode([]float32{1, 2})), "more data follows"},
	{"m.npy", npy("<f4", "False", "(3,)", nil), "shape is (3,)"},
	{"m.npy", npy("|O", "False", "(3,)", nil), `type "O" is not a real number`},
	{"m.npy", npy("<f4", "False", "(1, 1)", nil)[:20], "header is damaged"},
}

func TestDamageIsRefused(t *testing.T) {
	for _, c := range damaged {
		if _, err := readAll(t, c.name, c.content); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func FuzzNpy(f *testing.F) {
	f.Add(npy(">f2", "True", "(1, 1, 2)", []byte{0x3c, 0, 0, 1}))
	for _, c := range damaged {
		f.Add(c.content)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		rows, _ := readAll(t, "m.npy", content)
		for _, value := range slices.Concat(rows...) {
			if math.IsNaN(float64(value)) || math.IsInf(float64(value), 0) {
				t.Fatalf("read %v", value)
			}
		}
	})
}
