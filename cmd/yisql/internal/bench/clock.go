package bench

import (
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// A job is the i'th piece of some work.
type job func(c *client, i int) error

// share has the clients do jobs 0, 1, 2 and so on, for as long as more says,
// and returns how many they did and in how many seconds.
func (all *crowd) share(more func(i int) bool, do job) (done int, seconds float64, err error) {
	if all.threaded {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(len(all.clients)))
	}
	var next, finished atomic.Int64
	var failed atomic.Bool
	var group errgroup.Group
	start := time.Now()
	for _, c := range all.clients {
		group.Go(func() error {
			for i := int(next.Add(1) - 1); more(i) && !failed.Load(); i = int(next.Add(1) - 1) {
				if err := do(c, i); err != nil {
					failed.Store(true)
					return err
				}
				finished.Add(1)
			}
			return nil
		})
	}
	err = group.Wait()
	return int(finished.Load()), time.Since(start).Seconds(), err
}

// repeat does count jobs, and returns the seconds that they took.
func (all *crowd) repeat(count int, do job) (float64, error) {
	_, seconds, err := all.share(func(i int) bool { return i < count }, do)
	return seconds, err
}

// rate does jobs for a while, and returns how many were done in a second.
func (all *crowd) rate(duration time.Duration, do job) (float64, error) {
	done, seconds, err := all.share(during(duration), do)
	return float64(done) / seconds, err
}

// during allows one job, and more until the time is up.
func during(duration time.Duration) func(int) bool {
	start := time.Now()
	return func(i int) bool { return i == 0 || time.Since(start) < duration }
}

// lightPause separates the searches of a light load.
const lightPause = 5 * time.Millisecond

// latencies does a job now and then on one client while work runs, and returns
// the milliseconds that each took.
func (c *client) latencies(do job, work func() error) ([]float64, error) {
	var group errgroup.Group
	stop := make(chan struct{})
	group.Go(func() error {
		defer close(stop)
		return work()
	})
	var taken []float64
	group.Go(func() error {
		for {
			start := time.Now()
			if err := do(c, len(taken)); err != nil {
				return err
			}
			taken = append(taken, time.Since(start).Seconds()*1000)
			select {
			case <-stop:
				return nil
			case <-time.After(lightPause):
			}
		}
	})
	err := group.Wait()
	return taken, err
}

// stepBack leaves most cores to the server until its result is called. Go's
// idle threads spin between replies, and would take them otherwise.
func stepBack() (restore func()) {
	before := runtime.GOMAXPROCS(max(1, runtime.NumCPU()/4))
	return func() { runtime.GOMAXPROCS(before) }
}

// quantile interpolates between the two values nearest to the given rank.
func quantile(values []float64, rank float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	at := rank * float64(len(sorted)-1)
	below := int(at)
	return sorted[below] + (at-float64(below))*(sorted[min(below+1, len(sorted)-1)]-sorted[below])
}
