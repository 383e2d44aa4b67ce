package tasklet

import "runtime"

// readsInFlight is about how many reads it takes to keep a disk busy.
const readsInFlight = 14

// AllowBlockingReads gives the Go runtime more processors, and returns how many it
// had. A goroutine keeps its processor through a system call as short as a disk
// read, so without spare ones the worker that it lends out has nowhere to run.
// Make the scheduler first: its workers still bound how many tasklets compute.
func AllowBlockingReads() (previous int) {
	return runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + readsInFlight)
}
