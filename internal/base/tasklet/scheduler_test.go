package tasklet

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
)

// turns queues tasklets behind a busy worker and returns the order in which they ran.
func turns(t *testing.T, queued ...Priority) []Priority {
	s := NewScheduler(1)
	ctx, holder := s.Attach(t.Context())
	holder.Start(Search)
	var order []Priority
	var done sync.WaitGroup
	for i, p := range queued {
		done.Add(1)
		s.Go(ctx, p, func(context.Context) {
			defer done.Done()
			order = append(order, p)
		})
		for int(s.waiting.Load()) <= i {
			runtime.Gosched()
		}
	}
	holder.Stop()
	done.Wait()
	return order
}

func TestUrgentTaskletsGoFirst(t *testing.T) {
	got := turns(t, Background, Write, Search, Search)
	if want := []Priority{Search, Search, Write, Background}; !slices.Equal(got, want) {
		t.Fatalf("order %v, want %v", got, want)
	}
}

func TestNoPriorityStarves(t *testing.T) {
	queued := slices.Concat(slices.Repeat([]Priority{Search}, 30), slices.Repeat([]Priority{Write}, 30), []Priority{Background})
	order := turns(t, queued...)
	for _, p := range []Priority{Write, Background} {
		if at := slices.Index(order, p); at > patience+1 {
			t.Errorf("priority %d waited %d turns", p, at)
		}
	}
}

func TestWorkersBoundRunningTasklets(t *testing.T) {
	const workers = 3
	s := NewScheduler(workers)
	var running atomic.Int32
	var done sync.WaitGroup
	for i := range 30 {
		done.Go(func() {
			ctx, tasklet := s.Attach(t.Context())
			for range 200 {
				tasklet.Start(Priority(i) % priorities)
				Suspend(ctx, runtime.Gosched)
				Yield(ctx)
				if n := running.Add(1); n > workers {
					t.Errorf("%d tasklets run at once", n)
				}
				runtime.Gosched()
				running.Add(-1)
				tasklet.Stop()
			}
		})
	}
	done.Wait()
	if idle := s.idle.Load(); idle != workers {
		t.Fatalf("%d workers idle at the end", idle)
	}
}

func TestSuspendLendsTheWorker(t *testing.T) {
	s := NewScheduler(1)
	ctx, tasklet := s.Attach(t.Context())
	tasklet.Start(Search)
	ran := make(chan struct{})
	s.Go(ctx, Background, func(context.Context) { close(ran) })
	Suspend(ctx, func() {
		Suspend(ctx, func() { <-ran })
	})
	if !tasklet.running.Load() || s.idle.Load() != 0 {
		t.Fatal("the tasklet came back without its worker")
	}
}

func TestYieldLetsEveryPriorityIn(t *testing.T) {
	for p := range priorities {
		s := NewScheduler(1)
		ctx, tasklet := s.Attach(t.Context())
		tasklet.Start(Write)
		var ran atomic.Bool
		s.Go(ctx, p, func(context.Context) { ran.Store(true) })
		for !ran.Load() {
			Yield(ctx)
		}
		if !tasklet.running.Load() {
			t.Fatal("Yield returned without a worker")
		}
	}
}

func TestUncontendedUseAllocatesNothing(t *testing.T) {
	ctx, tasklet := NewScheduler(1).Attach(t.Context())
	calls := 0
	allocations := testing.AllocsPerRun(100, func() {
		tasklet.Start(Search)
		Yield(ctx)
		Suspend(ctx, func() { calls++ })
		tasklet.Stop()
	})
	if allocations != 0 || calls == 0 {
		t.Fatalf("%v allocations, %d waits", allocations, calls)
	}
}
