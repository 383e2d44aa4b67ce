package tasklet

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// readsInFlight is about how many reads it takes to keep a disk busy.
	readsInFlight = 14
	// maxSpares bounds the processors that are added for preempted tasklets.
	maxSpares = 64
	// spareLifetime is how long they outlast the latest preemption. Each change
	// of their number stops the world.
	spareLifetime = 10 * time.Second
)

// processors is the Go runtime's GOMAXPROCS, as a sum.
var processors struct {
	mu sync.Mutex
	// base is zero until something has been added to it.
	base, forReads, spares int
}

var (
	// preempted counts the tasklets, of all schedulers, that run without a worker.
	preempted   atomic.Int32
	preemptions = make(chan struct{}, 1)
)

// Processors returns GOMAXPROCS without what this package has added to it.
func Processors() int {
	processors.mu.Lock()
	defer processors.mu.Unlock()
	if processors.base == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return processors.base
}

// setTerm changes one term of processors, and returns the previous sum.
func setTerm(term *int, n int) (previous int) {
	processors.mu.Lock()
	defer processors.mu.Unlock()
	if processors.base == 0 {
		processors.base = runtime.GOMAXPROCS(0)
	}
	*term = n
	return runtime.GOMAXPROCS(processors.base + processors.forReads + processors.spares)
}

// AllowBlockingReads gives the Go runtime more processors, and returns how many it
// had. A goroutine keeps its processor through a system call as short as a disk
// read, so without spare ones the worker that it lends out has nowhere to run.
// Calling it again adds none.
func AllowBlockingReads() (previous int) { return setTerm(&processors.forReads, readsInFlight) }

// AllowSpareProcessors lets the Go runtime have a processor more for each
// preempted tasklet. Go would leave such a tasklet its processor for 10 to 20 ms
// at a time, where the kernel runs a thread that wakes much sooner.
func AllowSpareProcessors() { startKeepingSpares() }

var startKeepingSpares = sync.OnceFunc(func() { go keepSpares() })

func keepSpares() {
	var expiry <-chan time.Time
	spares := 0
	for {
		var wanted int
		select {
		case <-preemptions:
			wanted = max(spares, sparesNeeded())
		case <-expiry:
			wanted = sparesNeeded()
		}
		if wanted != spares {
			spares = wanted
			setTerm(&processors.spares, spares)
		}
		expiry = nil
		if spares > 0 {
			expiry = time.After(spareLifetime)
		}
	}
}

// sparesNeeded includes one that stays idle, and so watches sockets and timers.
func sparesNeeded() int {
	n := int(preempted.Load())
	if n <= 0 {
		return 0
	}
	return min(n+1, maxSpares)
}
