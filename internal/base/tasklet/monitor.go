package tasklet

import (
	"sync/atomic"
	"time"
)

const (
	// monitorInterval is the time between the monitor's looks at the slots.
	monitorInterval = time.Millisecond
	// maxTurn is how long a tasklet may keep a scarce worker without yielding.
	maxTurn = 2 * time.Millisecond
	// quietLooks is how many looks in a row must find an idle worker to end the monitor.
	quietLooks = 20
)

// slot names the tasklet that holds one worker. Whoever swaps it out, be it the
// tasklet or the monitor, releases the worker.
type slot struct {
	holder atomic.Pointer[Tasklet]
	_      [56]byte // a cache line each
}

// sighting is what the monitor saw in a slot, and since when.
type sighting struct {
	holder   *Tasklet
	progress uint32
	since    time.Time
}

// NewPreemptiveScheduler is [NewScheduler], except that while no worker is idle a
// tasklet that neither yields nor waits for 2 ms loses its worker.
func NewPreemptiveScheduler(workers int) *Scheduler {
	s := NewScheduler(workers)
	s.preemptive = true
	return s
}

// occupy enters t, which has acquired a worker, in a free slot.
func (s *Scheduler) occupy(t *Tasklet) {
	t.progress.Add(1)
	for !s.slots[t.slot].holder.CompareAndSwap(nil, t) {
		t.slot = (t.slot + 1) % len(s.slots)
	}
	if s.preemptive && s.idle.Load() == 0 && !s.monitored.Load() && s.monitored.CompareAndSwap(false, true) {
		go s.monitor()
	}
}

// monitor runs while workers are scarce.
func (s *Scheduler) monitor() {
	seen := make([]sighting, len(s.slots))
	for {
		for quiet := 0; quiet < quietLooks; quiet++ {
			if s.idle.Load() == 0 {
				quiet = 0
				s.preempt(seen, time.Now())
			}
			time.Sleep(monitorInterval)
		}
		s.monitored.Store(false)
		// The last worker may have been taken just before that.
		if s.idle.Load() > 0 || !s.monitored.CompareAndSwap(false, true) {
			return
		}
	}
}

// preempt takes the workers of the tasklets that have made no progress for maxTurn.
func (s *Scheduler) preempt(seen []sighting, now time.Time) {
	for i := range s.slots {
		t := s.slots[i].holder.Load()
		if t == nil {
			continue
		}
		progress := t.progress.Load()
		if seen[i].holder != t || seen[i].progress != progress {
			seen[i] = sighting{t, progress, now}
			continue
		}
		if now.Sub(seen[i].since) < maxTurn || !s.slots[i].holder.CompareAndSwap(t, nil) {
			continue
		}
		preempted.Add(1)
		s.release()
		select {
		case preemptions <- struct{}{}:
		default:
		}
	}
}
