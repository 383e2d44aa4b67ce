package rowstore

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
)

func TestACommitIsCoveredByASyncThatBeganAfterIt(t *testing.T) {
	var written, durable atomic.Int64
	q := syncQueue{sync: func() error {
		covered := written.Load()
		runtime.Gosched()
		durable.Store(covered)
		return nil
	}}
	var done sync.WaitGroup
	for client := range 8 {
		done.Go(func() {
			for range 100 * client { // so that they leave one by one
				mine := written.Add(1)
				if err := q.await(); err != nil || durable.Load() < mine {
					t.Errorf("write %d was confirmed with %d durable (%v)", mine, durable.Load(), err)
				}
			}
		})
	}
	done.Wait()
}

// The clock is synctest's, so the times are exact.
func TestSyncsAreSharedAndSeldomWaitedFor(t *testing.T) {
	const syncTime, work, commits = 300 * time.Microsecond, 100 * time.Microsecond, 200
	synctest.Test(t, func(t *testing.T) {
		syncs := 0
		q := syncQueue{sync: func() error {
			syncs++
			time.Sleep(syncTime)
			return nil
		}}
		run := func(clients int) time.Duration {
			start := time.Now()
			var done sync.WaitGroup
			for client := range clients {
				done.Go(func() {
					for range commits {
						time.Sleep(work + time.Duration(client)*time.Microsecond)
						must(t, q.await())
					}
				})
			}
			done.Wait()
			return time.Since(start)
		}
		if took := run(1); took != commits*(work+syncTime) {
			t.Errorf("a lone client took %v", took)
		}
		syncs = 0
		if run(8) > commits*(work+syncTime)*11/10 || syncs > commits+2 {
			t.Errorf("eight clients needed %d syncs for %d commits each", syncs, commits)
		}
		if took := run(1); took > commits*(work+syncTime)+longestGathering {
			t.Errorf("the client that was left took %v", took)
		}

		failure := errors.New("no disk")
		q.sync = func() error { return failure }
		if err := q.await(); !errors.Is(err, failure) {
			t.Errorf("a failed sync gave %v", err)
		}
	})
}

func TestASlowClientDoesNotPaceAQuickOne(t *testing.T) {
	const syncTime, quick, slow, commits = 100 * time.Microsecond, 50 * time.Microsecond, 800 * time.Microsecond, 1000
	synctest.Test(t, func(t *testing.T) {
		q := syncQueue{sync: func() error {
			time.Sleep(syncTime)
			return nil
		}}
		var finished atomic.Bool
		var other sync.WaitGroup
		other.Go(func() {
			for !finished.Load() {
				time.Sleep(slow)
				must(t, q.await())
			}
		})
		start := time.Now()
		for range commits {
			time.Sleep(quick)
			must(t, q.await())
		}
		if took, alone := time.Since(start), commits*(quick+syncTime); took > alone*5/4 {
			t.Errorf("the quick client took %v, and would take %v alone", took, alone)
		}
		finished.Store(true)
		other.Wait()
	})
}

func TestASyncThatPanicsConfirmsNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := syncQueue{expected: 2, sync: func() error { panic("a bug") }}
		go func() {
			defer func() { _ = recover() }()
			_ = q.await()
		}()
		synctest.Wait()
		if err := q.await(); !errors.Is(err, errSyncUnfinished) {
			t.Errorf("the commit that shared it got %v", err)
		}
	})
}

func TestTheLogIsOverwrittenAndCopiedOnlyAsFarAsItWasWritten(t *testing.T) {
	files := &logFiles{FS: vfs.NewMem()}
	log, err := files.Create("1.log", logCategory)
	must(t, err)
	write := func(text string) {
		_, err := log.Write([]byte(text))
		must(t, errors.Join(err, log.SyncData()))
	}
	read := func(file vfs.File) []byte {
		content, err := io.ReadAll(file)
		must(t, errors.Join(err, file.Close()))
		return content
	}
	write("first ")
	backup, err := files.Open("1.log")
	must(t, err)
	write("second")
	if copied := read(backup); string(copied) != "first " {
		t.Errorf("a backup copied %.20q", copied)
	}
	whole, err := files.FS.Open("1.log")
	must(t, err)
	if content := read(whole); string(bytes.TrimRight(content, "\x00")) != "first second" || len(content) < zerosAhead {
		t.Errorf("the log has %d bytes: %.20q", len(content), content)
	}
}

func TestPebbleMarksItsLog(t *testing.T) {
	f := newFixture(t, testConfig(vfs.NewMem()))
	f.put(item{key: 1})
	names, err := f.config.FS.List(f.config.Dir)
	must(t, err)
	for _, name := range names {
		if info, err := f.config.FS.Stat(f.config.FS.PathJoin(f.config.Dir, name)); err == nil && strings.HasSuffix(name, ".log") && info.Size() >= zerosAhead {
			return
		}
	}
	t.Errorf("none of %v is a log with zeros ahead", names)
}
