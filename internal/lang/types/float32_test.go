package types

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func checkScan(t *testing.T, text string) {
	t.Helper()
	got, end, ok := scanPlainFloat32(text, 0)
	if !ok {
		return
	}
	if want, err := strconv.ParseFloat(text[:end], 32); err != nil || math.Float32bits(got) != math.Float32bits(float32(want)) {
		t.Fatalf("%q: got %v, want %v (%v)", text, got, float32(want), err)
	}
}

func TestFastScanRoundsAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		f := float32(random.NormFloat64() * math.Pow10(random.IntN(16)-8))
		halfway := (float64(f) + float64(math.Nextafter32(f, 0))) / 2
		checkScan(t, strconv.FormatFloat(float64(f), 'f', -1, 32+32*random.IntN(2))+",1234567,1234567")
		checkScan(t, strconv.FormatFloat(halfway, 'f', random.IntN(30), 64))
	}
}

func FuzzFastScan(f *testing.F) {
	f.Add("-0.012345678918063641,0.5")
	f.Add("16777217.000000000000000001")
	f.Fuzz(checkScan)
}

func TestFastPrintAgreesWithStrconv(t *testing.T) {
	check := func(f float32) {
		if got, want := appendFloat32(nil, f), appendShortest(nil, float64(f), 32, 6); string(got) != string(want) {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
	random := rand.New(rand.NewPCG(3, 4))
	for range 200_000 {
		check(float32(random.NormFloat64() * math.Pow10(random.IntN(16)-8)))
		check(float32(random.IntN(2000)-1000) / 1000)
	}
	for exponent := -20; exponent <= 24; exponent++ {
		for _, edge := range []float32{float32(math.Ldexp(1, exponent)), float32(math.Pow10(exponent))} {
			check(edge)
			check(math.Nextafter32(edge, 0))
			check(math.Nextafter32(edge, math.MaxFloat32))
		}
	}
}

func embedding() []float32 {
	random, elems := rand.New(rand.NewPCG(5, 6)), make([]float32, 768)
	for i := range elems {
		elems[i] = float32(random.NormFloat64() / math.Sqrt(768))
	}
	return elems
}

func BenchmarkParseVector(b *testing.B) {
	// Python and JavaScript widen each element before they print it.
	for name, spell := range map[string]func(float64) string{
		"shortest": func(f float64) string { return strconv.FormatFloat(f, 'g', -1, 32) },
		"widened":  func(f float64) string { return strconv.FormatFloat(f, 'g', -1, 64) },
		"whole":    func(f float64) string { return strconv.Itoa(int(math.Abs(f) * 2000)) },
	} {
		text := []byte{'['}
		for _, f := range embedding() {
			text = append(append(text, spell(float64(f))...), ',')
		}
		literal := string(text[:len(text)-1]) + "]"
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Vector.ParseText(nil, literal); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkPrintVector(b *testing.B) {
	v := VectorValue(embedding())
	var text []byte
	for b.Loop() {
		text = Vector.AppendText(nil, text[:0], v)
	}
}
