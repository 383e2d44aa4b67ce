package uring

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
	"testing"
)

const block = 512

func open(t *testing.T, flags int) (*File, *os.File) {
	file, err := os.OpenFile(filepath.Join(t.TempDir(), "file"), flags|os.O_CREATE, 0o600)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = file.Close() })
	f := Open(file.Fd())
	if f == nil {
		t.Skip("this system does not allow io_uring")
	}
	t.Cleanup(f.Close)
	return f, file
}

func filled(value int) []byte { return bytes.Repeat([]byte{byte(value)}, block) }

// Some of the blocks adjoin and so share a request, and every ring wraps round.
func TestBatchesAgreeWithPlainReads(t *testing.T) {
	f, file := open(t, os.O_RDWR)
	var done sync.WaitGroup
	for area := range 2 * ringCount {
		done.Go(func() {
			random := rand.New(rand.NewPCG(uint64(area), 1))
			for round := range 8 {
				var writes, reads []Transfer
				for n, end := 0, 1+random.IntN(MaxBatch); len(writes) < end; n += 1 + random.IntN(2) {
					offset := int64(area*2*MaxBatch+n) * block
					writes = append(writes, Transfer{Offset: offset, Buffer: filled(1 + n + round)})
					reads = append(reads, Transfer{Offset: offset, Buffer: filled(0)})
				}
				f.Do(Write, writes)
				f.Do(Read, reads)
				for i, w := range writes {
					plain := filled(0)
					_, err := file.ReadAt(plain, w.Offset)
					if err != nil || !w.Done || !reads[i].Done || !bytes.Equal(plain, w.Buffer) || !bytes.Equal(reads[i].Buffer, plain) {
						t.Errorf("at %d wrote %d, read %d, and the file has %d (%v)", w.Offset, w.Buffer[0], reads[i].Buffer[0], plain[0], err)
					}
				}
			}
		})
	}
	done.Wait()
}

func TestOnlyWholeTransfersAreDone(t *testing.T) {
	f, file := open(t, os.O_RDWR)
	if err := file.Truncate(2*block + block/2); err != nil {
		t.Fatal(err)
	}
	var reads []Transfer
	for _, n := range []int64{1, 2, 3, 9, 0} {
		reads = append(reads, Transfer{Offset: n * block, Buffer: filled(1)})
	}
	f.Do(Read, reads)
	for _, r := range reads {
		if want := r.Offset < 2*block; r.Done != want {
			t.Errorf("the read at %d is done: %v", r.Offset, r.Done)
		}
	}

	readOnly, _ := open(t, os.O_RDONLY)
	writes := []Transfer{{Buffer: filled(1)}}
	readOnly.Do(Write, writes)
	if writes[0].Done {
		t.Error("wrote to a file that is open for reading")
	}
}
