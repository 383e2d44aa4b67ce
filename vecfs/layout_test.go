package vecfs

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
)

func TestRecordsComeBackInOrder(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	for _, l := range []Layout{Slotted(1), Slotted(168), Slotted(BlockSize - 1), Packed(3), Packed(512), Packed(3136), Packed(64000)} {
		slots := []uint32{0, 1, 2, 7, 8, l.slots + 8, l.slots + 9, 2*l.slots + 9, 3*l.slots + 9, 5*l.slots + 9, 20*l.slots - 1}
		file, err := open(t, vfs.NewMem()).Create(1)
		must(t, err)
		region, page := file.Region(Data), make([]byte, BlockSize)
		edit := func(n uint32, change func()) {
			must(t, region.ReadBlock(n, page))
			change()
			must(t, region.WriteBlock(n, page))
		}
		records := make([][]byte, len(slots))
		for i, slot := range slots {
			records[i] = make([]byte, l.RecordSize())
			_, _ = source.Read(records[i])
			n, offset := l.Locate(slot)
			for rest := records[i]; len(rest) > 0; n, offset = n+1, 0 {
				edit(n, func() { rest = rest[copy(page[offset:], rest):] })
			}
			n, offset, mask := l.Bit(slot)
			edit(n, func() { page[offset] |= mask })
		}
		seen := 0
		must(t, region.Records(l, func(slot uint32, record []byte) error {
			if slot != slots[seen] || !bytes.Equal(record, records[seen]) {
				t.Fatalf("%+v: slot %d is not record %d", l, slot, seen)
			}
			seen++
			return nil
		}))
		if seen != len(slots) {
			t.Errorf("%+v: %d records of %d", l, seen, len(slots))
		}
	}
}
