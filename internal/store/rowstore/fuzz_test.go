package rowstore

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"yisql/internal/lang/types"
)

func sampleEncodings() [][]byte {
	r := &record{kind: updateRow, txn: 1 << 41, added: []string{"a"}, removed: []removal{{"b", forever}}}
	r.addBody(&Table{Detached: []bool{true}}, 1, []types.Value{types.TextValue("v"), types.FloatValue(1), types.IntValue(-5)}, 7, 8, nil, nil)
	v := version{Version: Version{3, 4}, number: 2, body: r.bodies[0]}
	var events eventBuffer
	events.add(VectorEvent{Table: 9, Row: 2, Column: StampColumn, ID: 5})
	return [][]byte{
		r.encode(nil), []byte(v.body), spans{{1, 3}, {5, forever}}.encode(nil), append([]byte{0}, events.data...),
		(&head{v, []locker{{v.Version, ForShare}}}).encode(nil),
		(&undo{kind: deleteRow, previous: v, removed: r.removed, gone: []vectorRef{{StampColumn, 7}}}).encode(nil),
	}
}

var recoders = []func(string) ([]byte, error){
	func(data string) ([]byte, error) { var h head; err := h.decode(data); return h.encode(nil), err },
	func(data string) ([]byte, error) { var u undo; err := u.decode(data); return u.encode(nil), err },
	func(data string) ([]byte, error) { s, err := decodeSpans(data); return s.encode(nil), err },
	func(data string) ([]byte, error) {
		var r record
		d := decoder{rest: data}
		r.decode(&d)
		return r.encode(nil), d.finish("a record")
	},
}

// No input may make a decoder panic, and what one accepts must encode to
// something that decodes to the same.
func checkDecoders(t *testing.T, data []byte) {
	_ = new(Row).decodeBody(string(data))
	_, _ = decodeEvents(nil, data, 0, 100)
	_, _ = decodeCount(data)
	covers(data, 1)
	for i, recode := range recoders {
		if once, err := recode(string(data)); err == nil {
			if twice, err := recode(string(once)); err != nil || !bytes.Equal(once, twice) {
				t.Errorf("decoder %d: %x became %x, %v", i, once, twice, err)
			}
		}
	}
}

func FuzzDecoders(f *testing.F) {
	for _, seed := range sampleEncodings() {
		f.Add(seed)
	}
	f.Fuzz(checkDecoders)
}

func TestDamagedEncodings(t *testing.T) {
	samples := sampleEncodings()
	eachSeed(t, func(t *testing.T, random *rand.Rand) {
		for range 3000 {
			data := bytes.Clone(samples[random.IntN(len(samples))])
			for range 1 + random.IntN(3) {
				data[random.IntN(len(data))] = []byte{0, 1, 0x7f, 0xff, byte(random.Uint32())}[random.IntN(5)]
			}
			checkDecoders(t, data)
			checkDecoders(t, data[:random.IntN(len(data))])
		}
	})
}
