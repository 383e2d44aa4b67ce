package bufmgr

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"yisql/internal/base/tasklet"
)

func TestStressWithTinyPool(t *testing.T) { onBothDevices(t, minPages, stress) }

func stress(t *testing.T, r *rig) {
	const blocks, tasklets, steps = 24, 12, 1500
	scheduler := tasklet.NewScheduler(3)
	var gate sync.RWMutex // a cut's moment excludes updates
	var counts [blocks]atomic.Uint64

	update := func(ctx context.Context, n, other uint32, abort bool) {
		tasklet.Suspend(ctx, gate.RLock)
		defer gate.RUnlock()
		u, err := r.PrepareUpdate(ctx, n, 0, PageSize)
		if err != nil {
			t.Error(err)
			return
		}
		bump(u)
		r.counter(ctx, other)
		if abort {
			u.Abort()
			return
		}
		u.Finish()
		counts[n].Add(1)
	}
	cut := func(ctx context.Context) {
		tasklet.Suspend(ctx, gate.Lock)
		var want [blocks]uint64
		for n := range want {
			want[n] = counts[n].Load()
		}
		c := r.pool.Cut()
		gate.Unlock()
		err := c.Flush(ctx, func() {
			stored := r.device.content()
			for n := range want {
				if block := stored[uint32(n)]; r.checked(block[:]) != want[n] {
					t.Errorf("block %d holds %d, and held %d at the cut", n, counterOf(block[:]), want[n])
				}
			}
		})
		if err != nil {
			t.Error(err)
		}
	}

	var done sync.WaitGroup
	done.Add(tasklets)
	for id := range uint64(tasklets) {
		scheduler.Go(t.Context(), tasklet.Priority(id%3), func(ctx context.Context) {
			defer done.Done()
			random := rand.New(rand.NewPCG(id, 1))
			for range steps {
				n, other := random.Uint32N(1+random.Uint32N(blocks)), random.Uint32N(blocks)
				switch choice := random.IntN(10); {
				case choice < 4:
					update(ctx, n, other, choice == 0)
				case choice == 4:
					r.Prefetch(ctx, []uint32{n, other, n})
				case choice == 5 && id == 0:
					cut(ctx)
				default:
					if atLeast := counts[n].Load(); r.counter(ctx, n) < atLeast {
						t.Errorf("a read of block %d missed a finished update", n)
					}
				}
			}
		})
	}
	done.Wait()
	cut(t.Context())
	must(t, r.pool.Close()) // waits for the writers
	if stats := r.pool.Stats(); stats.Dirty != 0 || stats.Writes == 0 {
		t.Errorf("at the end: %+v", stats)
	}
}

func TestCutIsExactWhileUpdatesGoOn(t *testing.T) {
	r, ctx := newRig(t, 8), t.Context()
	r.increment(ctx, 0)
	r.increment(ctx, 1)
	cut := r.pool.Cut()
	r.increment(ctx, 0)
	r.increment(ctx, 2)
	for n := range uint32(100) {
		r.expect(ctx, 10+n, 0)
	}
	sealed := false
	must(t, cut.Flush(ctx, func() {
		sealed = true
		if got := [3]uint64{r.device.counter(0), r.device.counter(1), r.device.counter(2)}; got != [3]uint64{1, 1, 0} {
			t.Errorf("the device holds %v", got)
		}
	}))
	if !sealed {
		t.Error("the cut was not sealed")
	}
	r.expect(ctx, 0, 2)
}

func TestFullDiskLeavesReadsWorkingAndLosesNothing(t *testing.T) { onBothDevices(t, 16, fillDisk) }

func fillDisk(t *testing.T, r *rig) {
	ctx := t.Context()
	r.device.writeErr = syscall.ENOSPC
	var accepted uint32
	var err error
	for ; accepted < 16; accepted++ {
		if err = r.tryIncrement(ctx, accepted); err != nil {
			break
		}
	}
	if !errors.Is(err, syscall.ENOSPC) || accepted != 14 {
		t.Fatalf("after %d updates: %v", accepted, err)
	}
	for n := range uint32(100) {
		r.expect(ctx, accepted+n, 0)
	}
	if err := r.pool.Cut().Flush(ctx, func() { t.Error("a failed cut was sealed") }); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("flush: %v", err)
	}

	r.device.with(func() { r.device.writeErr = nil })
	r.flush(ctx)
	r.increment(ctx, accepted)
	r.flush(ctx)
	for n := range accepted + 1 {
		if got := r.device.counter(n); got != 1 {
			t.Errorf("block %d holds %d", n, got)
		}
	}
}

func TestFailedReadIsNotCached(t *testing.T) {
	r, ctx := newRig(t, 8), t.Context()
	r.device.readErr = syscall.EIO
	for n := range uint32(20) {
		r.Prefetch(ctx, []uint32{n, n + 1})
		if _, err := r.Read(ctx, n); !errors.Is(err, syscall.EIO) {
			t.Fatalf("read: %v", err)
		}
	}
	if stats := r.pool.Stats(); stats.Resident != 0 {
		t.Errorf("%+v", stats)
	}
	r.device.with(func() { r.device.readErr = nil })
	r.expect(ctx, 0, 0)
}

func TestPrefetchOverlapsItsReads(t *testing.T) {
	r := newRig(t, 64)
	blocks := []uint32{1, 2, 3, 3, 4, 5, 6, 7, 8}
	release := r.device.hold()
	done := r.suspended(func(ctx context.Context) {
		if n := r.Prefetch(ctx, blocks); n != 8 {
			t.Errorf("prefetched %d", n)
		}
	})
	r.awaitCalls(8, 0)
	release()
	<-done
	for _, n := range blocks {
		r.expect(t.Context(), n, 0)
	}
	r.expectCalls(8, 0)
}

func TestHotPagesOutliveAScan(t *testing.T) {
	r, ctx := newRig(t, 32), t.Context()
	for n := range uint32(1000) {
		r.counter(ctx, n%4)
		r.counter(ctx, 4+n)
	}
	if reads, _ := r.device.calls(); reads > 1008 {
		t.Errorf("%d reads for 1,004 blocks", reads)
	}
}

func TestDetachForgetsPagesButHonoursACut(t *testing.T) {
	r, ctx := newRig(t, 8), t.Context()
	r.increment(ctx, 0)
	cut := r.pool.Cut()
	r.increment(ctx, 1)
	r.Detach()
	must(t, cut.Flush(ctx, nil))
	if got := [2]uint64{r.device.counter(0), r.device.counter(1)}; got != [2]uint64{1, 0} {
		t.Errorf("the device holds %v", got)
	}
	if stats := r.pool.Stats(); stats.Resident != 0 || stats.Dirty != 0 {
		t.Errorf("%+v", stats)
	}
	if _, err := r.Read(ctx, 0); !errors.Is(err, errDetached) {
		t.Errorf("read: %v", err)
	}
}

func TestGetFreeReadsNothing(t *testing.T) {
	r := newRig(t, 8)
	for n := range uint32(20) {
		u, err := r.GetFree(t.Context(), n)
		must(t, err)
		bump(u)
		u.Finish()
	}
	if reads, _ := r.device.calls(); reads != 0 {
		t.Errorf("%d reads", reads)
	}
	for n := range uint32(20) {
		r.expect(t.Context(), n, 1)
	}
}

func TestRangesAgreeWithASlice(t *testing.T) {
	pool, ctx := newPool(t, 8), t.Context()
	spaces := []*Space{pool.Attach(newDevice(t)), pool.Attach(newDevice(t))}
	var models [2][20 * PageSize]byte
	source := rand.NewChaCha8([32]byte{})
	random := rand.New(source)
	for range 2000 {
		which, off := random.IntN(2), random.IntN(17*PageSize)
		want := models[which][off:][:random.IntN(3*PageSize)]
		if random.IntN(2) == 0 {
			_, _ = source.Read(want)
			must(t, spaces[which].WriteAt(ctx, want, int64(off)))
		}
		got := make([]byte, len(want))
		must(t, spaces[which].ReadAt(ctx, got, int64(off)))
		if !bytes.Equal(got, want) {
			t.Fatalf("%d bytes at %d differ", len(want), off)
		}
	}
	if _, err := spaces[0].PrepareUpdate(ctx, 0, PageSize-1, 2); err == nil {
		t.Error("an update ran past its page")
	}
	if spaces[0].ReadAt(ctx, make([]byte, 1), -1) == nil {
		t.Error("a negative offset was read")
	}
}

func TestHitAllocatesNothing(t *testing.T) {
	r, ctx := newRig(t, 8), t.Context()
	if n := testing.AllocsPerRun(100, func() {
		r.Prefetch(ctx, []uint32{0})
		r.counter(ctx, 0)
	}); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
