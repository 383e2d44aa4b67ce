package rowstore

import (
	"context"
	"time"

	"yisql/internal/base/tasklet"
)

const (
	// leaseWait is how long a statement waits to learn whether its leader still leads.
	leaseWait = time.Second
	leasePoll = 2 * time.Millisecond
)

// SetLease says until when no other member can have become the leader.
func (o *Outbox) SetLease(end time.Time) { o.lease.Store(&end) }

// IsPrimary reports whether the store is sure to have every commit so far: that of
// a single server, or of a leader within its lease.
func (s *Store) IsPrimary() bool {
	if s.group == nil {
		return true
	}
	o := s.group.outbox.Load()
	if o == nil {
		return false
	}
	end, now := o.lease.Load(), time.Now()
	// The monotonic clock stands still while a machine sleeps, and the wall clock can be set back.
	return end != nil && now.Before(*end) && now.Round(0).Before(*end)
}

// AwaitPrimary is IsPrimary, but gives a leader whose lease has run out a moment
// to renew it.
func (s *Store) AwaitPrimary(ctx context.Context) bool {
	primary := s.IsPrimary()
	if primary || s.leading.Load() == 0 {
		return primary
	}
	tasklet.Suspend(ctx, func() {
		for began := time.Now(); !primary && s.leading.Load() != 0 && ctx.Err() == nil && time.Since(began) < leaseWait; {
			time.Sleep(leasePoll)
			primary = s.IsPrimary()
		}
	})
	return primary
}
