package types

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// sampler draws texts of values. Its choices are often narrow, so that equal
// values and common prefixes come up.
type sampler struct{ *rand.Rand }

func newSampler(t *Type) sampler { return sampler{rand.New(rand.NewPCG(1, uint64(t.OID)))} }

func (s sampler) oneOf(choices ...string) string { return choices[s.IntN(len(choices))] }

func (s sampler) joined(n int, separator string, draw func() string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = draw()
	}
	return strings.Join(parts, separator)
}

func (s sampler) integer(bits int) int64 { return int64(s.Uint64()) >> (64 - bits + s.IntN(bits)) }

func (s sampler) float(maxExponent int) string {
	if s.IntN(3) == 0 {
		return s.oneOf("0", "-0", "1", "-1", "0.5")
	}
	return fmt.Sprint(s.NormFloat64() * math.Pow10(s.IntN(2*maxExponent)-maxExponent))
}

func (s sampler) text() string {
	return s.joined(s.IntN(4), "", func() string {
		return s.oneOf("a", "b", " ", "é", "😀", `"`, `\`, "{", ",", "NULL", "\x01", "\n")
	})
}

func (s sampler) date() string {
	return fmt.Sprintf("%04d-%d-%d", 1+s.IntN([]int{3, 2500, 4700}[s.IntN(3)]), 1+s.IntN(12), 1+s.IntN(28))
}

func (s sampler) clock() string {
	return fmt.Sprintf("%d:%d:%d.%d", s.IntN(24), s.IntN(60), s.IntN(60), s.IntN(1e6)>>s.IntN(30))
}

func (s sampler) json(depth int) string {
	switch kind := s.IntN(4); {
	case depth > 0 && kind == 0:
		return "[" + s.joined(s.IntN(3), ",", func() string { return s.json(depth - 1) }) + "]"
	case depth > 0 && kind == 1:
		return "{" + s.joined(s.IntN(3), ",", func() string { return s.oneOf(`"a":`, `"b":`, `"aa":`) + s.json(depth-1) }) + "}"
	}
	return s.oneOf("null", "true", "false", "1", "1.0", "-2e3", `""`, `"a"`, `"\u00e9\n"`)
}

func (s sampler) array(elem *Type) string {
	row := func(n int) string {
		return "{" + s.joined(n, ",", func() string {
			if s.IntN(5) == 0 {
				return "NULL"
			}
			return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(samplers[elem](s)) + `"`
		}) + "}"
	}
	return s.oneOf(row(s.IntN(4)), row(1), "{"+row(2)+","+row(2)+"}", "[0:1]="+row(2))
}

func (s sampler) bits() string {
	return s.joined(s.IntN(20), "", func() string { return s.oneOf("0", "0", "1") })
}

func (s sampler) dense(maxExponent int) string {
	return "[" + s.joined(1+s.IntN(3), ",", func() string { return s.float(maxExponent) }) + "]"
}

func (s sampler) unsigned() string { return fmt.Sprint(uint32(s.integer(32))) }

func (s sampler) timestamp() string {
	return s.oneOf("infinity", "-infinity", s.date(), s.date()+" "+s.clock()+s.oneOf("", "+05:30", " BC"), s.date()+"T"+s.clock()+"Z")
}

var samplers = map[*Type]func(sampler) string{
	Bool:   func(s sampler) string { return s.oneOf("t", "no") },
	Int2:   func(s sampler) string { return fmt.Sprint(s.integer(16)) },
	Int4:   func(s sampler) string { return fmt.Sprint(s.integer(32)) },
	Int8:   func(s sampler) string { return fmt.Sprint(s.integer(64)) },
	Float4: func(s sampler) string { return s.oneOf(s.float(30), s.float(5), "NaN", "inf", "-inf") },
	Float8: func(s sampler) string { return s.oneOf(s.float(300), s.float(16), "NaN", "inf", "-inf") },
	Numeric: func(s sampler) string {
		return s.oneOf(s.float(40), s.float(3), s.float(3), s.oneOf("NaN", "inf", "-inf", "1.00", "0.0", "10000"))
	},
	Text: sampler.text, Varchar: sampler.text, Bpchar: sampler.text, Name: sampler.text, Char: sampler.text,
	BM25Query: func(s sampler) string { return s.oneOf("", "16400:", "-:a:") + s.text() },
	Citext:    func(s sampler) string { return s.text() + s.oneOf("a", "A", "É", "é", "İ", "ẞ", "_") },
	Bytea: func(s sampler) string {
		return `\x` + s.joined(s.IntN(4), "", func() string { return s.oneOf("00", "01", "ff", "5c") })
	},
	UUID: func(s sampler) string { return fmt.Sprintf("%016x%016x", uint64(s.integer(64)), uint64(s.integer(2))) },
	Inet: func(s sampler) string {
		return s.oneOf("10.0.0.", "10.1.0.", "::", "fe80::") + s.oneOf("0", "1", "200") + s.oneOf("", "/8", "/16", "/32")
	},
	Bit: sampler.bits, Varbit: sampler.bits,
	JSON: func(s sampler) string { return s.json(2) }, JSONB: func(s sampler) string { return s.json(2) },
	Date: sampler.timestamp, Time: sampler.clock, Timestamp: sampler.timestamp, TimestampTZ: sampler.timestamp,
	Interval: func(s sampler) string {
		return s.oneOf("1 mon", "30 days", "720:00", fmt.Sprintf("%d mons %d days %d us", s.integer(32), s.integer(32), s.integer(64)))
	},
	Vector: func(s sampler) string { return s.dense(30) }, HalfVec: func(s sampler) string { return s.dense(4) },
	SparseVec: func(s sampler) string {
		return fmt.Sprintf("{%d:%s,%d:%s}/%d", 3+s.IntN(2), s.float(9), 1+s.IntN(2), s.float(9), 4+s.IntN(2))
	},
	TSVector: func(s sampler) string {
		return s.joined(s.IntN(3), " ", func() string { return s.oneOf("a", "b", "ab", "'é ''x'") + s.oneOf("", ":1", ":2", ":1A,3") })
	},
	TSQuery: func(s sampler) string {
		return s.joined(s.IntN(4), s.oneOf("&", "|", "<->", "<2>"), func() string { return s.oneOf("a", "b:*A", "!ab", "(a <-> b)") })
	},
	Oid: sampler.unsigned, Xid: sampler.unsigned, RegClass: sampler.unsigned,
	Tid:       func(s sampler) string { return fmt.Sprintf("(%s,%d)", s.unsigned(), s.IntN(3)) },
	OidVector: func(s sampler) string { return s.joined(1+s.IntN(3), " ", s.unsigned) },
}

// eachSample runs a test for every type that has a sampler, and for its array.
func eachSample(t *testing.T, count int, test func(*testing.T, *Type, []Value)) {
	for _, typ := range Builtins() {
		draw := samplers[typ]
		if draw == nil && samplers[typ.Elem] != nil && typ.Elem.Array == typ {
			draw = func(s sampler) string { return s.array(typ.Elem) }
		}
		if draw == nil {
			continue
		}
		t.Run(typ.Name, func(t *testing.T) {
			s, values := newSampler(typ), make([]Value, count)
			for i := range values {
				values[i] = mustParse(t, typ, draw(s))
			}
			test(t, typ, values)
		})
	}
}

func mustParse(t testing.TB, typ *Type, text string) Value {
	t.Helper()
	v, err := typ.ParseText(newYork, text)
	if err != nil {
		t.Fatalf("%s %q: %v", typ, text, err)
	}
	return v
}

var newYork = func() *Env {
	zone, _, _ := LoadZone("America/New_York")
	return &Env{Location: zone, ExtraFloatDigits: 1, Now: DateOf(2024, 7, 1) * MicrosPerDay}
}()
