package bufmgr

import (
	"context"
	"encoding/binary"
	"maps"
	"runtime"
	"sync"
	"testing"

	"yisql/internal/base/tasklet"
)

// memoryDevice is a Device whose calls a test can count, hold up and fail.
type memoryDevice struct {
	t testing.TB

	mu            sync.Mutex
	blocks        map[uint32][PageSize]byte
	busy          map[uint32]bool
	reads, writes int
	readErr       error
	writeErr      error
	gate          chan struct{} // calls wait for it to close
}

func newDevice(t testing.TB) *memoryDevice {
	return &memoryDevice{t: t, blocks: map[uint32][PageSize]byte{}, busy: map[uint32]bool{}}
}

func (d *memoryDevice) access(n uint32, calls *int, do func() error) error {
	d.mu.Lock()
	if d.busy[n] {
		d.t.Errorf("two accesses to block %d at once", n)
	}
	d.busy[n] = true
	*calls++
	gate := d.gate
	d.mu.Unlock()
	if gate != nil {
		<-gate
	}
	runtime.Gosched()
	d.mu.Lock()
	defer d.mu.Unlock()
	delete(d.busy, n)
	return do()
}

func (d *memoryDevice) ReadBlock(n uint32, page []byte) error {
	return d.access(n, &d.reads, func() error {
		*(*[PageSize]byte)(page) = d.blocks[n]
		return d.readErr
	})
}

func (d *memoryDevice) WriteBlock(n uint32, page []byte) error {
	return d.access(n, &d.writes, func() error {
		if d.writeErr == nil {
			d.blocks[n] = [PageSize]byte(page)
		}
		return d.writeErr
	})
}

// batchingDevice has each batch's calls under way together.
type batchingDevice struct{ *memoryDevice }

func (batchingDevice) Batches() bool { return true }

func (d batchingDevice) ReadBlocks(blocks []uint32, pages [][]byte, errs []error) {
	together(d.ReadBlock, blocks, pages, errs)
}

func (d batchingDevice) WriteBlocks(blocks []uint32, pages [][]byte, errs []error) {
	together(d.WriteBlock, blocks, pages, errs)
}

func together(do func(uint32, []byte) error, blocks []uint32, pages [][]byte, errs []error) {
	var done sync.WaitGroup
	for i, n := range blocks {
		done.Go(func() { errs[i] = do(n, pages[i]) })
	}
	done.Wait()
}

// onBothDevices runs a test on a plain device, and on one that batches.
func onBothDevices(t *testing.T, pages int, test func(*testing.T, *rig)) {
	t.Run("plain", func(t *testing.T) { test(t, newRig(t, pages)) })
	t.Run("batching", func(t *testing.T) {
		r := newRig(t, pages)
		r.Space = r.pool.Attach(batchingDevice{r.device})
		test(t, r)
	})
}

func (d *memoryDevice) with(do func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	do()
}

// hold makes calls wait until the function that it returns is called.
func (d *memoryDevice) hold() (release func()) {
	gate := make(chan struct{})
	d.with(func() { d.gate = gate })
	return func() { close(gate) }
}

func (d *memoryDevice) calls() (reads, writes int) {
	d.with(func() { reads, writes = d.reads, d.writes })
	return reads, writes
}

func (d *memoryDevice) content() (blocks map[uint32][PageSize]byte) {
	d.with(func() { blocks = maps.Clone(d.blocks) })
	return blocks
}

func (d *memoryDevice) counter(n uint32) uint64 {
	block := d.content()[n]
	return counterOf(block[:])
}

// rig is a pool over one device. Each block holds a counter, at both its ends.
type rig struct {
	*Space
	t      testing.TB
	device *memoryDevice
	// One worker: a tasklet that waited without suspending would hang the test.
	scheduler *tasklet.Scheduler
}

func newRig(t testing.TB, pages int) *rig {
	device := newDevice(t)
	return &rig{newPool(t, pages).Attach(device), t, device, tasklet.NewScheduler(1)}
}

func newPool(t testing.TB, pages int) *Pool {
	pool, err := New(int64(pages) * PageSize)
	must(t, err)
	t.Cleanup(func() { must(t, pool.Close()) })
	return pool
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func counterOf(page []byte) uint64 { return binary.LittleEndian.Uint64(page) }

func bump(u Update) {
	next := counterOf(u.Bytes()) + 1
	binary.LittleEndian.PutUint64(u.Bytes(), next)
	binary.LittleEndian.PutUint64(u.Bytes()[PageSize-8:], next)
}

func (r *rig) tryIncrement(ctx context.Context, n uint32) error {
	u, err := r.PrepareUpdate(ctx, n, 0, PageSize)
	if err == nil {
		bump(u)
		u.Finish()
	}
	return err
}

func (r *rig) increment(ctx context.Context, n uint32) {
	if err := r.tryIncrement(ctx, n); err != nil {
		r.t.Error(err)
	}
}

func (r *rig) counter(ctx context.Context, n uint32) uint64 {
	page, err := r.Read(ctx, n)
	if err != nil {
		r.t.Error(err)
		return 0
	}
	defer page.Release()
	return r.checked(page.Bytes())
}

func (r *rig) checked(page []byte) uint64 {
	if head, tail := counterOf(page), counterOf(page[PageSize-8:]); head != tail {
		r.t.Errorf("a page half updated: %d and %d", head, tail)
	}
	return counterOf(page)
}

func (r *rig) expect(ctx context.Context, n uint32, want uint64) {
	r.t.Helper()
	if got := r.counter(ctx, n); got != want {
		r.t.Errorf("block %d holds %d, want %d", n, got, want)
	}
}

// start runs work as a tasklet, and returns once that has suspended or ended.
func (r *rig) start(work func(context.Context)) (done chan struct{}) {
	started := make(chan struct{})
	done = make(chan struct{})
	r.scheduler.Go(r.t.Context(), tasklet.Write, func(ctx context.Context) {
		close(started)
		work(ctx)
		close(done)
	})
	<-started
	_, next := r.scheduler.Attach(r.t.Context())
	next.Start(tasklet.Write)
	next.Stop()
	return done
}

// suspended is start, for work that must not be able to end yet.
func (r *rig) suspended(work func(context.Context)) (done chan struct{}) {
	r.t.Helper()
	done = r.start(work)
	select {
	case <-done:
		r.t.Error("a tasklet that had to wait did not")
	default:
	}
	return done
}

func (r *rig) flush(ctx context.Context) {
	if err := r.pool.Cut().Flush(ctx, nil); err != nil {
		r.t.Error(err)
	}
}

func (r *rig) awaitCalls(reads, writes int) {
	for {
		if gotReads, gotWrites := r.device.calls(); gotReads >= reads && gotWrites >= writes {
			return
		}
		runtime.Gosched()
	}
}

func (r *rig) expectCalls(reads, writes int) {
	r.t.Helper()
	if gotReads, gotWrites := r.device.calls(); gotReads != reads || gotWrites != writes {
		r.t.Errorf("%d reads and %d writes, want %d and %d", gotReads, gotWrites, reads, writes)
	}
}
