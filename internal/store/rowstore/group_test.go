package rowstore

import (
	"maps"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/base/pgerr"
)

// sharedLog stands in for consensus: what is appended to it is agreed.
type sharedLog struct {
	mu      sync.Mutex
	entries [][]byte
	shipper sync.WaitGroup
}

// catchUp returns what applying the last entry did.
func (l *sharedLog) catchUp(f *fixture, more ...[]byte) (epoch uint64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries = append(l.entries, more...)
	for index := f.Applied() + 1; index <= uint64(len(l.entries)); index++ {
		var err error
		if epoch, err = f.Apply(index, l.entries[index-1]); err != nil {
			f.t.Error(err)
		}
	}
	return epoch
}

func (l *sharedLog) elect(f *fixture) {
	outbox := f.Lead(l.catchUp(f, EpochEntry()))
	l.shipper.Go(func() {
		for entries := outbox.Take(); entries != nil; entries = outbox.Take() {
			l.catchUp(f, entries...)
		}
	})
}

func (l *sharedLog) depose(f *fixture) {
	f.Resign()
	l.shipper.Wait()
}

func memberConfig(files vfs.FS) Config {
	config := testConfig(files)
	config.Replicated = true
	return config
}

// Leaders change and members lose power while transactions are open, so members
// are left both behind the log and ahead of it.
func TestMembersEndEqual(t *testing.T) {
	eachSeed(t, func(t *testing.T, random *rand.Rand) {
		var log sharedLog
		var members [3]*fixture
		var disks [3]*vfs.MemFS
		for i := range members {
			disks[i] = vfs.NewCrashableMem()
			members[i] = (&fixture{t: t}).reopen(memberConfig(disks[i]))
		}
		log.elect(members[0])
		members[0].createTable()
		for _, f := range members[1:] {
			f.table, f.byKey, f.byTag = members[0].table, members[0].byKey, members[0].byTag
		}
		m := newModel(members[0], random)
		for range rounds {
			for range random.IntN(120) {
				m.step()
				if random.IntN(20) == 0 {
					f := members[random.IntN(3)]
					log.catchUp(f)
					f.verifyCommitted(m.rows)
					must(t, f.Purge(t.Context()))
				}
			}
			log.depose(m.fixture)
			m.quiesce()
			m.releaseHeld(func(heldSnapshot) bool { return true })
			i := random.IntN(3)
			disks[i] = disks[i].CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: 50 * random.IntN(3), RNG: random})
			must(t, members[i].Close())
			members[i] = members[i].reopen(memberConfig(disks[i]))
			m.fixture = members[random.IntN(3)]
			log.elect(m.fixture)
		}
		log.depose(m.fixture)
		for _, f := range members {
			log.catchUp(f)
			f.verifyCommitted(m.rows)
			f.checkPurged()
		}
	})
}

func TestDeposedLeader(t *testing.T) {
	var log sharedLog
	f := (&fixture{t: t}).reopen(memberConfig(vfs.NewMem()))
	log.elect(f)
	f.createTable()
	f.put(item{key: 1})
	want := f.committed()
	log.depose(f)

	outbox := f.Lead(log.catchUp(f, EpochEntry()))
	txn, idle := f.begin(), f.begin()
	_, err := f.insert(txn, item{key: 2})
	must(t, err)
	_, err = f.insert(idle, item{key: 3})
	must(t, err)
	outcome := make(chan error)
	go func() { outcome <- txn.Commit(t.Context(), true) }()
	late := outbox.Take()
	f.Resign()
	wantCode(t, <-outcome, pgerr.TransactionResolutionUnknown)
	_, err = f.insert(f.begin(), item{key: 4})
	wantCode(t, err, pgerr.ReadOnlySQLTransaction)

	log.elect(f)
	defer log.depose(f)
	log.catchUp(f, late...)
	wantCode(t, idle.Commit(t.Context(), true), pgerr.SerializationFailure)
	if got := f.committed(); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	f.checkPurged()
}

// The table may have been redefined or dropped meanwhile, in spite of its locks.
func TestFirstWriteAfterAnotherLeader(t *testing.T) {
	var log sharedLog
	f := (&fixture{t: t}).reopen(memberConfig(vfs.NewMem()))
	log.elect(f)
	f.createTable()
	asLeader := f.begin()
	log.depose(f)
	asFollower := f.begin()
	log.elect(f)
	defer log.depose(f)
	for _, txn := range []*Txn{asLeader, asFollower} {
		_, err := f.insert(txn, item{key: 1})
		wantCode(t, err, pgerr.SerializationFailure)
	}
	f.put(item{key: 1})
}

func TestFollowerSnapshotOlderThanIndex(t *testing.T) {
	var log sharedLog
	leader := (&fixture{t: t}).reopen(memberConfig(vfs.NewMem()))
	log.elect(leader)
	defer log.depose(leader)
	leader.createTable()
	leader.put(item{key: 1, tag: 5})
	follower := leader.reopen(memberConfig(vfs.NewMem()))
	log.catchUp(follower)
	old := follower.Snapshot()
	defer old.Release()

	txn := leader.begin()
	_, err := leader.update(txn, leader.find(txn, 1), item{key: 1, tag: 6})
	must(t, err)
	leader.commit(txn)
	must(t, leader.Purge(t.Context()))
	txn = leader.begin()
	index, err := txn.CreateSpace()
	must(t, err)
	must(t, txn.BuildIndex(t.Context(), &leader.table, index, nil, func(row *Row, _ bool) ([]Entry, error) {
		return []Entry{{index, intKey(itemOf(row).tag), false}}, nil
	}))
	leader.commit(txn)
	log.catchUp(follower)

	cursor := old.IndexScan(&follower.table, Range{Index: index}, false, nil)
	defer cursor.Close()
	_, err = cursor.Next(new(Row))
	wantCode(t, err, pgerr.SerializationFailure)
	_, err = old.IndexRows(Range{Index: index}, 1, nil)
	wantCode(t, err, pgerr.SerializationFailure)

	fresh := follower.Snapshot()
	defer fresh.Release()
	for snapshot, index := range map[*Snapshot]Space{old: follower.byTag, fresh: index} {
		if ids, _ := follower.drain(snapshot.IndexScan(&follower.table, Range{Index: index}, false, withVector)); len(ids) != 1 {
			t.Errorf("index %d has rows %v", index, ids)
		}
	}
}

func TestEntryOfAMissedEpoch(t *testing.T) {
	f := (&fixture{t: t}).reopen(memberConfig(vfs.NewMem()))
	if _, err := f.Apply(7, putUints(nil, recordsEntry, 1, 1)); err == nil || f.Applied() != 0 {
		t.Errorf("the member went on to entry %d: %v", f.Applied(), err)
	}
}
