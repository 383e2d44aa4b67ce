package operator

import (
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"yisql/internal/base/pgerr"
)

// ask has a new account reserve bytes, and returns once it has them or waits.
func ask(ctx context.Context, b *Budget, bytes int64) (*Account, chan error) {
	account, done := b.NewAccount(), make(chan error, 1)
	go func() { done <- account.Reserve(ctx, bytes) }()
	synctest.Wait()
	return account, done
}

func expectWaiting(t *testing.T, want bool, accounts ...*Account) {
	t.Helper()
	synctest.Wait()
	for i, a := range accounts {
		if a.Waiting() != want {
			t.Fatalf("account %d: waiting is %t", i, !want)
		}
	}
}

func TestTheQueueIsServedInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := NewBudget(100)
		first, _ := ask(t.Context(), b, 70)
		overdrawn, _ := ask(t.Context(), b, 70)
		large, _ := ask(t.Context(), b, 60)
		ctx, cancel := context.WithCancel(t.Context())
		_, cancelled := ask(ctx, b, 60)
		small, _ := ask(t.Context(), b, 30)
		expectWaiting(t, true, large, small)
		if b.NewAccount().tryReserve(1, 1) {
			t.Error("optional memory went past the queue")
		}

		cancel()
		if err := <-cancelled; !errors.Is(err, context.Canceled) {
			t.Errorf("the cancelled request gave %v", err)
		}
		overdrawn.Release(70)
		expectWaiting(t, false, large)
		expectWaiting(t, true, small)
		first.Release(70)
		expectWaiting(t, false, small)
		if used := b.used.Load(); used != 90 {
			t.Errorf("%d are used", used)
		}
	})
}

func TestNobodyWaitsForAStalledAccount(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := NewBudget(100)
		holder, _ := ask(t.Context(), b, 100)
		waiter, granted := ask(t.Context(), b, 100)
		for range 20 {
			holder.work.Add(1)
			time.Sleep(stallTimeout / 2)
		}
		expectWaiting(t, true, waiter)
		if err := <-granted; err != nil {
			t.Fatal(err)
		}
		if err := b.NewAccount().Reserve(t.Context(), 1); !pgerr.Is(err, pgerr.OutOfMemory) {
			t.Errorf("past twice the limit: %v", err)
		}
	})
}

func TestAccountsThatGrowTogetherAllFinish(t *testing.T) {
	const limit = 1000
	b := NewBudget(limit)
	b.stallTimeout = time.Hour
	var clients sync.WaitGroup
	for seed := range uint64(50) {
		clients.Go(func() {
			random, a := rand.New(rand.NewPCG(seed, 0)), b.NewAccount()
			for range 20 {
				for range random.IntN(11) {
					if err := a.Reserve(t.Context(), 1+random.Int64N(limit/10)); err != nil {
						t.Error(err)
					}
					if used := b.used.Load(); used > b.shared+limit {
						t.Errorf("%d are used", used)
					}
					runtime.Gosched()
				}
				a.Release(a.held.Load())
			}
		})
	}
	clients.Wait()
	if b.used.Load() != 0 || b.contended.Load() {
		t.Errorf("at the end %d are used, and contended is %t", b.used.Load(), b.contended.Load())
	}
}

func TestAnUncontendedBudgetTakesNoLock(t *testing.T) {
	b := NewBudget(100)
	a := b.NewAccount()
	b.mu.Lock()
	defer b.mu.Unlock()
	allocations := testing.AllocsPerRun(10, func() {
		if err := a.Reserve(t.Context(), 10); err != nil || !a.tryReserve(10, 10) {
			t.Errorf("refused: %v", err)
		}
		a.Release(20)
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
