package vecfs

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"yisql/internal/base/uring"
)

func TestBatchesDoWhatSingleCallsWould(t *testing.T) {
	t.Run("as the system allows", testBatches)
	t.Run("without io_uring", func(t *testing.T) {
		defer uring.Forbid()()
		testBatches(t)
	})
}

func testBatches(t *testing.T) {
	const count, zero, unaligned, rotten = 2 * uring.MaxBatch, 3, 5, 7
	full := false
	config := Config{Path: filepath.Join(t.TempDir(), testPath), DirectIO: true, MayGrow: func() bool { return !full }}
	fs, err := Open(config)
	must(t, err)
	defer fs.Close()
	m := newModel()
	m.fill(t, fs, 1, count, 1000)
	region := fs.File(1).Region(Data)
	t.Log("batching:", region.Batches())

	blocks, pages, errs := make([]uint32, count), make([][]byte, count), make([]error, count)
	for i := range blocks {
		blocks[i], pages[i] = uint32(i), alignedBlock()
	}
	pages[unaligned] = make([]byte, BlockSize+1)[1:]
	write := func(base uint64) {
		for i, page := range pages {
			copy(page, stamped(base+uint64(i)))
			if i == zero {
				clear(page)
			}
		}
		region.WriteBlocks(blocks, pages, errs)
	}
	write(2000)
	must(t, errors.Join(errs...))
	for i, n := range blocks {
		m.stamps[address{1, Data, n}] = 2000 + uint64(i)
	}
	m.stamps[address{1, Data, zero}] = 0
	m.commit(t, fs)
	must(t, errors.Join(fs.Check(t.Context()), fs.Shrink()))
	if lost := m.lost(t, fs); len(lost) > 0 || fs.File(1).Bytes() != (count-1)*BlockSize {
		t.Fatalf("lost %v, and the file has %d bytes", lost, fs.File(1).Bytes())
	}

	full = true
	write(3000)
	for i, err := range errs {
		if err == nil && i != zero {
			m.stamps[address{1, Data, blocks[i]}] = 3000 + uint64(i)
		} else if err != nil && !errors.Is(err, syscall.ENOSPC) {
			t.Errorf("block %d on a full disk: %v", i, err)
		}
	}
	if errs[zero] != nil || errs[count-1] == nil {
		t.Errorf("on a full disk, zeros gave %v and the last block %v", errs[zero], errs[count-1])
	}

	file, err := os.OpenFile(config.Path, os.O_WRONLY, 0)
	must(t, err)
	_, err = file.WriteAt(stamped(1), int64(region.blocks.lookup(rotten).block())*BlockSize)
	must(t, errors.Join(err, file.Sync(), file.Close()))
	region.ReadBlocks(blocks, pages, errs)
	for i, err := range errs {
		if i == rotten && !errors.Is(err, ErrDamaged) {
			t.Errorf("the rotten block gave %v", err)
		} else if i != rotten && (err != nil || !bytes.Equal(pages[i], stamped(m.stamps[address{1, Data, blocks[i]}]))) {
			t.Errorf("block %d is wrong (%v)", i, err)
		}
	}
}

func TestWhatABatchFailsAtIsRepeatedAlone(t *testing.T) {
	const count = 8
	config := Config{Path: filepath.Join(t.TempDir(), testPath), DirectIO: true}
	fs, err := Open(config)
	must(t, err)
	defer fs.Close()
	m := newModel()
	m.fill(t, fs, 1, count, 1000)
	region := fs.File(1).Region(Data)
	blocks, pages, errs := make([]uint32, count), make([][]byte, count), make([]error, count)
	for i := range blocks {
		blocks[i], pages[i] = uint32(i), alignedBlock()
		m.stamps[address{1, Data, blocks[i]}] = 2000 + uint64(i)
		copy(pages[i], stamped(2000+uint64(i)))
	}

	readOnly, err := os.Open(config.Path)
	must(t, err)
	defer readOnly.Close()
	if fs.disk.rings != nil {
		fs.disk.rings.Close()
		fs.disk.rings = uring.Open(readOnly.Fd())
	}
	before := fs.blocks.live.count()
	region.WriteBlocks(blocks, pages, errs)
	must(t, errors.Join(errs...))
	if lost, now := m.lost(t, fs), fs.blocks.live.count(); len(lost) > 0 || now != before {
		t.Fatalf("lost %v, and %d blocks are taken where %d were", lost, now, before)
	}

	must(t, os.Truncate(config.Path, 0))
	region.ReadBlocks(blocks, pages, errs)
	for i, err := range errs {
		if !errors.Is(err, ErrDamaged) {
			t.Errorf("block %d, beyond the file's end, gave %v", i, err)
		}
	}
}
