package types

import (
	"bytes"
	"testing"

	"yisql/internal/base/pgerr"
)

// checkRoundTrips compares texts, since a NaN may lose its payload.
func checkRoundTrips(t *testing.T, typ *Type, v Value) {
	t.Helper()
	text := string(typ.AppendText(newYork, nil, v))
	if again := string(typ.AppendText(newYork, nil, mustParse(t, typ, text))); again != text {
		t.Fatalf("%s %q reads back as %q", typ, text, again)
	}
	binary := typ.AppendBinary([]byte("kept"), v)
	received, err := typ.ParseBinary(binary[len("kept"):])
	clear(binary)
	if err != nil {
		t.Fatalf("%s %q in binary: %v", typ, text, err)
	}
	if again := string(typ.AppendText(newYork, nil, received)); again != text {
		t.Fatalf("%s %q comes back from binary as %q", typ, text, again)
	}
}

func TestValuesSurviveBothFormats(t *testing.T) {
	eachSample(t, 300, func(t *testing.T, typ *Type, values []Value) {
		for _, v := range values {
			checkRoundTrips(t, typ, v)
			if again := mustParse(t, typ, string(typ.AppendText(newYork, nil, v))); again != v {
				t.Fatalf("the text of %#v reads back as %#v", v, again)
			}
		}
	})
}

func TestKeysSortAsValuesDo(t *testing.T) {
	eachSample(t, 100, func(t *testing.T, typ *Type, values []Value) {
		if !typ.Ordered() {
			return
		}
		keys := make([][]byte, len(values))
		for i, v := range values {
			keys[i] = typ.AppendKey(nil, v)
		}
		for i, a := range values {
			for j, b := range values {
				order := typ.Compare(a, b)
				if order != bytes.Compare(keys[i], keys[j]) || order != 0 && bytes.HasPrefix(keys[i], keys[j]) {
					t.Fatalf("%s and %s compare as %d, with keys %x and %x",
						typ.AppendText(nil, nil, a), typ.AppendText(nil, nil, b), order, keys[i], keys[j])
				}
			}
		}
	})
}

// checkInput expects input to be refused with a SQLSTATE, or else to be a sound value.
func checkInput(t *testing.T, typ *Type, v Value, err error) {
	t.Helper()
	if err != nil {
		if pgerr.From(err).Code == pgerr.InternalError {
			t.Fatalf("%s: %v", typ, err)
		}
		return
	}
	checkRoundTrips(t, typ, v)
	if typ.Ordered() && (typ.Compare(v, v) != 0 || len(typ.AppendKey(nil, v)) == 0) {
		t.Fatalf("%s %#v has no place in the order", typ, v)
	}
}

func checkText(t *testing.T, typ *Type, data []byte) {
	if CheckText(string(data)) == nil {
		v, err := typ.ParseText(newYork, string(data))
		checkInput(t, typ, v, err)
	}
}

func checkBinary(t *testing.T, typ *Type, data []byte) {
	v, err := typ.ParseBinary(data)
	checkInput(t, typ, v, err)
}

func TestDamagedInputIsRefusedOrSound(t *testing.T) {
	eachSample(t, 300, func(t *testing.T, typ *Type, values []Value) {
		s := newSampler(typ)
		damage := func(data []byte) []byte {
			at := s.IntN(len(data) + 1)
			with := s.oneOf("", "0", "9999999999", "-", ".", ":", ",", " ", "e", "\x00", "\x7f", "\xff")
			return append(append(data[:at:at], with...), data[min(at+s.IntN(2), len(data)):]...)
		}
		for _, v := range values {
			checkText(t, typ, damage(typ.AppendText(nil, nil, v)))
			checkBinary(t, typ, damage(typ.AppendBinary(nil, v)))
		}
	})
}

func fuzz(f *testing.F, encode func(*Type, Value) []byte, check func(*testing.T, *Type, []byte)) {
	for typ, draw := range samplers {
		s := newSampler(typ)
		f.Add(uint32(typ.OID), encode(typ, mustParse(f, typ, draw(s))))
		f.Add(uint32(typ.Array.OID), encode(typ.Array, mustParse(f, typ.Array, s.array(typ))))
	}
	f.Fuzz(func(t *testing.T, oid uint32, data []byte) {
		if typ := builtins[OID(oid)]; typ != nil {
			check(t, typ, data)
		}
	})
}

func FuzzText(f *testing.F) {
	fuzz(f, func(typ *Type, v Value) []byte { return typ.AppendText(nil, nil, v) }, checkText)
}

func FuzzBinary(f *testing.F) {
	fuzz(f, func(typ *Type, v Value) []byte { return typ.AppendBinary(nil, v) }, checkBinary)
}
