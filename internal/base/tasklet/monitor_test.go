package tasklet

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestTaskletsThatNeverYieldKeepNoWorker(t *testing.T) {
	const workers, spinners = 2, 4
	s := NewPreemptiveScheduler(workers)
	var stop atomic.Bool
	var began, ended sync.WaitGroup
	began.Add(spinners)
	for range spinners {
		ended.Go(func() {
			_, task := s.Attach(t.Context())
			task.Start(Search)
			defer task.Stop()
			began.Done()
			for !stop.Load() {
				runtime.Gosched()
			}
		})
	}
	began.Wait()
	_, search := s.Attach(t.Context())
	search.Start(Search)
	search.Stop()
	stop.Store(true)
	ended.Wait()
	for s.monitored.Load() {
		time.Sleep(time.Millisecond)
	}
	if idle, left := s.idle.Load(), preempted.Load(); idle != workers || left != 0 {
		t.Fatalf("%d workers idle and %d tasklets preempted at the end", idle, left)
	}
}

func TestOnlyATaskletThatDoesNotYieldIsPreempted(t *testing.T) {
	s := NewScheduler(1)
	ctx, task := s.Attach(t.Context())
	task.Start(Search)
	defer task.Stop()
	seen, now := make([]sighting, 1), time.Now()
	look := func() (idle int32) {
		now = now.Add(maxTurn)
		s.preempt(seen, now)
		return s.idle.Load()
	}
	for range 2 * searchTurns {
		Yield(ctx)
		if look() != 0 {
			t.Fatal("a tasklet that yields lost its worker")
		}
	}
	for turn := range searchTurns {
		if task.priority != Search {
			t.Fatalf("it ranks with writes after %d turns", turn)
		}
		look()
		if look() != 1 {
			t.Fatal("a tasklet that does not yield kept its worker")
		}
		Yield(ctx)
		if s.idle.Load() != 0 {
			t.Fatal("Yield returned without a worker")
		}
	}
	if task.priority != Write {
		t.Fatal("a long statement still ranks as a search")
	}
}

func TestProcessorsAreAddedOnce(t *testing.T) {
	base := Processors()
	defer setTerm(&processors.forReads, 0)
	AllowBlockingReads()
	AllowBlockingReads()
	if got := runtime.GOMAXPROCS(0); got != base+readsInFlight || Processors() != base {
		t.Fatalf("GOMAXPROCS went from %d to %d, and Processors is %d", base, got, Processors())
	}
}

func TestDetachAbandonsOnlySoMuchWork(t *testing.T) {
	reason, release := errors.New("cancelled"), make(chan struct{})
	for range maxAbandoned {
		ctx, cancel := context.WithCancelCause(t.Context())
		_, err := Detach(ctx, func(context.Context) (int, error) {
			cancel(reason)
			<-release
			return 0, nil
		})
		if !errors.Is(err, reason) {
			t.Fatalf("got %v", err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	one := func(context.Context) (int, error) { return 1, nil }
	if _, err := Detach(ctx, one); err == nil {
		t.Error("more work began")
	}
	close(release)
	if n, err := Detach(t.Context(), one); n != 1 || err != nil {
		t.Errorf("got %d, %v", n, err)
	}
}

func TestDetachPanicsInTheCaller(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("the panic was lost")
		}
	}()
	_, _ = Detach(t.Context(), func(context.Context) (int, error) { panic("broken") })
}
