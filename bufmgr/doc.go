// Package bufmgr is the asynchronous buffer manager: a fixed pool of pages over
// any number of block devices, with the page access protocol of the Yi paper.
//
//	read, release_read              [Space.Read], [Page.Release]
//	prepare_update, finish_update   [Space.PrepareUpdate], [Update.Finish]
//	get_free                        [Space.GetFree]
//
// # A page's state
//
// All that tasklets contend over is one word per [Page], changed by
// compare-and-swap, so a hit is two atomic operations and takes no mutex.
//
//	free ─▶ is_read ─▶ resident ─▶ is_updating ─▶ update_ready ─▶ resident, dirty
//	  ▲                  │  ▲                                          │
//	  └──── eviction ────┘  └──────────────── write-back ──────────────┘
//
// Whoever sets is_read loads the page, and everyone else waits for that one read.
// Whoever sets is_updating works on a copy, so readers carry on and only other
// updaters wait. Finishing sets update_ready, which holds new readers back until
// the last of the present ones leaves and applies the copy. Write-back is one more
// reader. Every wait suspends the tasklet in the context, which frees its worker.
// Waits are as short as a disk access, and do not end early on cancellation.
//
// # Eviction
//
// A hit cannot afford to move its page in a list, so it only raises a small usage
// count, which a clock hand lowers. A page that the hand finds unused is taken if
// it is clean. Otherwise it joins the dirty list, which background writers work
// through in order, passing the pages on to the free list. Part of the pool is
// never dirty, so reads go on even when no write succeeds.
//
// # Deadlock
//
// There is none, however small the pool, if a goroutine holds at most one Update
// and waits for nothing while it holds a read Page. It may read other pages, one
// at a time, while it holds an Update.
//
// # Checkpoints
//
// A [Cut] brings the devices to exactly the state that the pages had at one
// moment, while updates go on.
package bufmgr
