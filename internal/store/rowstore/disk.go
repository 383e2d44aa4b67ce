package rowstore

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
)

const (
	// The disk is looked at again after this long, or this many bytes.
	diskPoll      = 10 * time.Millisecond
	diskPollBytes = 1 << 20
	reserveWait   = 5 * time.Second
	// The ballast is a file that is given up when others fill the disk, so that
	// there is still room to delete in.
	ballastFile  = "BALLAST"
	ballastBytes = 16 << 20
)

// need is how much free disk a write insists on.
type need uint8

const (
	needNothing  need = iota // it frees space, or ends a transaction
	needReserve              // it may use most of the reserve
	needPromised             // it was admitted earlier, and may use a little of the reserve
	needRoom                 // it must leave the reserve alone
)

func (n need) unlessCatalog(t *Table) need {
	if t.Space == Catalog {
		return needNothing
	}
	return n
}

// diskGuard refuses writes before the disk is full, which Pebble cannot survive.
type diskGuard struct {
	fs      vfs.FS
	dir     string
	reserve uint64

	unflushed atomic.Int64 // bytes written since we last asked for a flush
	unpolled  atomic.Int64

	mu       sync.Mutex
	polled   time.Time
	allowed  need
	ballast  bool
	promised func() int64
}

func (d *diskGuard) wrote(bytes int) {
	d.unflushed.Add(int64(bytes))
	d.unpolled.Add(int64(bytes))
}

// allows returns the greatest need that can be met.
func (d *diskGuard) allows() need {
	d.mu.Lock()
	defer d.mu.Unlock()
	if time.Since(d.polled) < diskPoll && d.unpolled.Load() < diskPollBytes {
		return d.allowed
	}
	d.polled, d.allowed = time.Now(), needRoom
	d.unpolled.Store(0)
	usage, err := d.fs.GetDiskUsage(d.dir)
	if err != nil {
		return d.allowed // not every file system can tell
	}
	free, reserve := usage.AvailBytes, min(d.reserve, usage.TotalBytes/3)
	switch path := d.fs.PathJoin(d.dir, ballastFile); {
	case free < reserve/2 && d.fs.Remove(path) == nil:
		d.ballast, free = false, min(free+ballastBytes, reserve-1)
	case free > reserve+2*ballastBytes && !d.ballast:
		d.ballast = d.layBallast(path) == nil
	}
	switch {
	case free < min(reserve/8, ballastBytes/4):
		d.allowed = needNothing
	case free < reserve*3/4:
		d.allowed = needReserve
	case free < reserve, d.promised != nil && free < reserve+uint64(d.promised()):
		d.allowed = needPromised
	}
	return d.allowed
}

// awaitReserve is allows, after a wait. A flush or a compaction borrows the reserve
// until it ends or fails, and a delete must not be refused for that.
func (d *diskGuard) awaitReserve(ctx context.Context) need {
	deadline := time.Now().Add(reserveWait)
	for {
		allowed := d.allows()
		if allowed >= needReserve || ctx.Err() != nil || time.Now().After(deadline) {
			return allowed
		}
		time.Sleep(diskPoll)
	}
}

func (d *diskGuard) layBallast(path string) error {
	f, err := d.fs.OpenReadWrite(path, vfs.WriteCategoryUnspecified)
	if err != nil {
		return err
	}
	return errors.Join(f.Preallocate(0, ballastBytes), f.Close())
}

// ShareDisk tells the store that another file on its disk has yet to write so
// many bytes. Inserts are refused early enough to leave room for them.
func (s *Store) ShareDisk(promised func() int64) {
	s.disk.mu.Lock()
	defer s.disk.mu.Unlock()
	s.disk.promised = promised
}

// MayTake reports whether that other file may grow, and notes that it will.
func (s *Store) MayTake(bytes int) bool {
	s.disk.unpolled.Add(int64(bytes))
	return s.disk.allows() >= needPromised
}

// HasRoom reports whether a temporary file may grow, and notes that it will. It
// may not touch the reserve.
func (s *Store) HasRoom(bytes int) bool {
	s.disk.unpolled.Add(int64(bytes))
	return s.disk.allows() >= needRoom
}

// CheckRoom refuses as an insert would, if the disk is too full as of now.
func (s *Store) CheckRoom(ctx context.Context) error {
	s.disk.unpolled.Add(diskPollBytes)
	return s.admit(ctx, needRoom)
}

// admit holds back a write that the disk, compactions or the group cannot take now.
func (s *Store) admit(ctx context.Context, n need) error {
	if n != needNothing {
		if err := s.compactor.awaitRoom(ctx); err != nil {
			return err
		}
		if err := s.compactor.refusal(); err != nil {
			return err
		}
	}
	allowed := s.disk.allows()
	if allowed < n && n == needReserve {
		tasklet.Suspend(ctx, func() { allowed = s.disk.awaitReserve(ctx) })
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	if allowed < n {
		return pgerr.New(pgerr.DiskFull, "could not write: the disk is nearly full").
			WithHint("Free some space, or DROP, TRUNCATE or DELETE. Writes resume by themselves.")
	}
	if s.group != nil {
		return s.group.awaitRoom(ctx)
	}
	return nil
}

// flush empties Pebble's memtables, and reports whether that happened. It does
// not wait long, for Pebble would retry a failing flush for ever.
func (s *Store) flush() bool {
	if s.failure() != nil {
		return false
	}
	s.disk.unflushed.Store(0)
	done, err := s.db.AsyncFlush()
	if err != nil {
		return false
	}
	select {
	case <-done:
		return true
	case <-time.After(5 * time.Second):
	case <-s.ctx.Done():
	}
	return false
}
