// Package tasklet shares a fixed number of workers among resumable units of work.
//
// The Yi paper builds its tasklets from C++ coroutines. Here a [Tasklet] is a
// goroutine that holds one of its [Scheduler]'s worker slots while it computes.
// Whatever makes it wait (a page, a conflict, a row lock, a sync, a slow client)
// goes through [Suspend], which lends the slot to another tasklet meanwhile. So
// the workers stay busy however many tasklets wait, and no more of them compete
// for the processors than there are workers.
//
// What the slots add to Go's own scheduler is order. A freed slot goes to a
// search before a write, and to a write before background work, except that a
// priority passed over a few times goes next, so that none starves. Long loops
// call [Yield], or count their work on a [Meter], and a search that has used up
// several turns ranks with writes from then on.
//
// Code that never yields cannot keep a worker of a preemptive scheduler either.
// While no worker is idle a monitor watches the slots, and takes back one whose
// holder has not yielded for 2 ms. That tasklet runs on without a slot until it
// next yields or waits. With [AllowSpareProcessors] it also stops counting against
// GOMAXPROCS, so the kernel shares the cores between it and the workers.
//
// A tasklet travels in its goroutine's context, so the layers in between need
// not know of it, and code that runs outside any tasklet simply blocks. A
// tasklet belongs to one goroutine; [Scheduler.Go] gives a new goroutine its own.
//
// A tasklet must not block on another, other than through Suspend: the other
// may need the very slot that it holds. In particular, a mutex that is held
// across a Suspend or a Yield must be locked inside a Suspend.
package tasklet
