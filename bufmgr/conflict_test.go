package bufmgr

import (
	"context"
	"testing"
)

// One test for each cell of the paper's conflict table, whose four behaviours
// are: load a page from the device, read it, modify it, and write it back.

// loading returns a rig whose block 0, which holds 1, is being loaded until finish.
func loading(t *testing.T) (r *rig, finish func()) {
	r = newRig(t, 8)
	r.device.blocks[0] = [PageSize]byte{0: 1, PageSize - 8: 1}
	release := r.device.hold()
	done := r.suspended(func(ctx context.Context) { r.counter(ctx, 0) })
	r.awaitCalls(1, 0)
	return r, func() { release(); <-done }
}

// writingBack returns a rig whose block 0, which holds 1, is being written until finish.
func writingBack(t *testing.T) (r *rig, finish func()) {
	r = newRig(t, 8)
	r.increment(t.Context(), 0)
	release := r.device.hold()
	page := r.lookup(0)
	done := r.suspended(func(ctx context.Context) { page.writeBack(ctx, dirty) })
	r.awaitCalls(1, 1)
	return r, func() { release(); <-done }
}

func TestLoadAgainstLoad(t *testing.T) {
	r, finish := loading(t)
	if n := r.Prefetch(t.Context(), []uint32{0}); n != 0 {
		t.Errorf("prefetched %d pages that were on their way", n)
	}
	second := r.suspended(func(ctx context.Context) { r.counter(ctx, 0) })
	finish()
	<-second
	r.expectCalls(1, 0)
}

func TestLoadAgainstRead(t *testing.T) {
	r, finish := loading(t)
	if r.TryRead(0) != nil {
		t.Error("a page was handed out before it was loaded")
	}
	read := r.suspended(func(ctx context.Context) { r.expect(ctx, 0, 1) })
	finish()
	<-read
}

func TestLoadAgainstModify(t *testing.T) {
	r, finish := loading(t)
	modified := r.suspended(func(ctx context.Context) { r.increment(ctx, 0) })
	finish()
	<-modified
	r.expect(t.Context(), 0, 2)
}

func TestLoadAgainstWrite(t *testing.T) {
	t.Run("a page is not written while it loads", func(t *testing.T) {
		r, finish := loading(t)
		r.flush(t.Context())
		finish()
		r.expectCalls(1, 0)
	})
	t.Run("nothing is loaded into a page while it is written", func(t *testing.T) {
		r, finish := writingBack(t)
		r.device.with(func() { r.device.gate = nil })
		for n := range uint32(100) {
			r.expect(t.Context(), n+1, 0)
		}
		r.expect(t.Context(), 0, 1)
		finish()
		r.expectCalls(101, 1)
		if got := r.device.counter(0); got != 1 {
			t.Errorf("the device holds %d", got)
		}
	})
}

func TestReadAgainstRead(t *testing.T) {
	r := newRig(t, 8)
	first, err := r.Read(t.Context(), 0)
	must(t, err)
	defer first.Release()
	second := r.TryRead(0)
	if second != first {
		t.Fatal("a second reader had to wait")
	}
	second.Release()
}

func TestReadAgainstModify(t *testing.T) {
	r, ctx := newRig(t, 8), t.Context()
	first, err := r.Read(ctx, 0)
	must(t, err)
	u, err := r.PrepareUpdate(ctx, 0, 0, PageSize)
	must(t, err)
	bump(u)
	last, err := r.Read(ctx, 0)
	must(t, err)
	u.Finish()

	late := r.suspended(func(ctx context.Context) { r.expect(ctx, 0, 1) })
	first.Release()
	if got := counterOf(last.Bytes()); got != 0 {
		t.Errorf("the page changed to %d under a reader", got)
	}
	last.Release()
	<-late
}

func TestReadAgainstWrite(t *testing.T) {
	r, finish := writingBack(t)
	r.expect(t.Context(), 0, 1)
	finish()

	r.increment(t.Context(), 0)
	page, err := r.Read(t.Context(), 0)
	must(t, err)
	defer page.Release()
	r.flush(t.Context())
	r.expectCalls(1, 2)
}

func TestModifyAgainstModify(t *testing.T) {
	r := newRig(t, 8)
	u, err := r.PrepareUpdate(t.Context(), 0, 0, PageSize)
	must(t, err)
	second := r.suspended(func(ctx context.Context) { r.increment(ctx, 0) })
	bump(u)
	u.Finish()
	<-second
	r.expect(t.Context(), 0, 2)
}

func TestModifyAgainstWrite(t *testing.T) {
	r, finish := writingBack(t)
	r.increment(t.Context(), 0)
	finish()
	if got := r.device.counter(0); got != 1 {
		t.Errorf("the write under way stored %d, want 1", got)
	}
	r.flush(t.Context())
	if got := r.device.counter(0); got != 2 {
		t.Errorf("the next write stored %d, want 2", got)
	}
}

func TestWriteAgainstWrite(t *testing.T) {
	r, finish := writingBack(t)
	r.increment(t.Context(), 0)
	flushed := r.suspended(r.flush) // the device fails the test if the writes overlap
	finish()
	<-flushed
	r.expectCalls(1, 2)
	if got := r.device.counter(0); got != 2 {
		t.Errorf("the device holds %d, want 2", got)
	}
}
