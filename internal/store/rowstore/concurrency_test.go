package rowstore

import (
	"errors"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/base/pgerr"
)

func TestRowLockConflicts(t *testing.T) {
	f := newFixture(t, testConfig(vfs.NewMem()))
	f.put(item{key: 1})
	take := func(mode LockMode) func(*Txn, *Row) (Outcome, error) {
		return func(txn *Txn, row *Row) (Outcome, error) { return txn.Lock(t.Context(), &f.table, row, mode, Block) }
	}
	for i, holder := range []struct {
		hold      func(*Txn, *Row) (Outcome, error)
		conflicts string // by mode, as in PostgreSQL's manual
	}{
		{take(ForKeyShare), "...X"},
		{take(ForShare), "..XX"},
		{take(ForNoKeyUpdate), ".XXX"},
		{take(ForUpdate), "XXXX"},
		{func(txn *Txn, row *Row) (Outcome, error) { return f.update(txn, row, item{key: 1, tag: 1}) }, ".XXX"},
		{func(txn *Txn, row *Row) (Outcome, error) { return f.update(txn, row, item{key: 2}) }, "XXXX"},
		{f.delete, "XXXX"},
	} {
		for mode := range ForUpdate + 1 {
			a, b := f.begin(), f.begin()
			_, err := holder.hold(a, f.find(a, 1))
			must(t, err)
			outcome, err := b.Lock(t.Context(), &f.table, f.find(b, 1), mode, SkipLocked)
			must(t, err)
			if (outcome == Skipped) != (holder.conflicts[mode] == 'X') {
				t.Errorf("holder %d, mode %d: outcome %d", i, mode, outcome)
			}
			a.Rollback()
			b.Rollback()
		}
	}
	f.checkPurged()
}

func TestWaiterSeesTheOutcome(t *testing.T) {
	for name, c := range map[string]struct {
		remove, commit bool
		want           Outcome
	}{"update": {false, true, Updated}, "delete": {true, true, Deleted}, "rollback": {true, false, Done}} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, testConfig(vfs.NewMem()))
			f.put(item{key: 1})
			a, b := f.begin(), f.begin()
			defer b.Snapshot().Release()
			_, err := f.update(a, f.find(a, 1), item{key: 1, tag: 7})
			must(t, err)
			if c.remove {
				_, err = f.delete(a, f.find(a, 1))
				must(t, err)
			}
			row := f.find(b, 1)
			_, err = b.Lock(t.Context(), &f.table, row, ForShare, NoWait)
			wantCode(t, err, pgerr.LockNotAvailable)
			outcome := blocked(t, b, func() Outcome { outcome, _ := f.delete(b, row); return outcome })
			if c.commit {
				f.commit(a)
			}
			a.Rollback()
			if got := <-outcome; got != c.want || got == Updated && itemOf(row).tag != 7 {
				t.Errorf("outcome %d, row %v", got, itemOf(row))
			}
		})
	}
}

func TestSavepointFreesLocks(t *testing.T) {
	f := newFixture(t, testConfig(vfs.NewMem()))
	f.put(item{key: 1}, item{key: 2})
	a, b := f.begin(), f.begin()
	lock := func(txn *Txn, key int64) error {
		_, err := txn.Lock(t.Context(), &f.table, f.find(txn, key), ForUpdate, Block)
		return err
	}
	must(t, lock(a, 1))
	savepoint := a.Savepoint()
	must(t, errors.Join(lock(a, 1), lock(a, 2)))
	freed := blocked(t, b, func() error { return lock(b, 2) })
	must(t, errors.Join(a.RollbackTo(savepoint), <-freed))
	kept := blocked(t, b, func() error { return lock(b, 1) })
	wantCode(t, lock(a, 2), pgerr.DeadlockDetected)
	a.Rollback()
	must(t, <-kept)
}

func TestUniqueKeyWaitsForItsRival(t *testing.T) {
	f := newFixture(t, testConfig(vfs.NewMem()))
	for key, commit := range []bool{true, false} {
		a, b := f.begin(), f.begin()
		first, err := f.insert(a, item{key: int64(key)})
		must(t, err)
		result := blocked(t, b, func() error { _, err := f.insert(b, item{key: 9}, item{key: int64(key)}); return err })
		if commit {
			f.commit(a)
		}
		a.Rollback()
		if conflict, ok := errors.AsType[*ConflictError](<-result); ok != commit || ok && (conflict.Position != 1 || conflict.Row.ID != first) {
			t.Errorf("after commit %v: %+v", commit, conflict)
		}
		b.Rollback()
	}
	f.checkPurged()
}

// add changes a row's tag, following it as a read committed statement does.
func (f *fixture) add(txn *Txn, key, amount int64) error {
	defer txn.Snapshot().Release()
	for row := f.find(txn, key); ; {
		outcome, err := f.update(txn, row, item{key: key, tag: itemOf(row).tag + amount})
		if outcome != Updated || err != nil {
			return err
		}
	}
}

func TestTransfersKeepTheTotal(t *testing.T) {
	const accounts, each = 5, 1000
	f := newFixture(t, testConfig(vfs.NewMem()))
	for key := range int64(accounts) {
		f.put(item{key: key, tag: each})
	}
	var group sync.WaitGroup
	for seed := range uint64(6) {
		group.Go(func() {
			random := rand.New(rand.NewPCG(seed, 0))
			for range 10 * rounds * *seeds {
				txn := f.begin()
				err := f.add(txn, random.Int64N(accounts), -1)
				if err == nil {
					err = f.add(txn, random.Int64N(accounts), 1)
				}
				if err == nil && random.IntN(3) > 0 {
					err = txn.Commit(t.Context(), random.IntN(2) == 0)
				}
				txn.Rollback()
				if err != nil && !pgerr.Is(err, pgerr.DeadlockDetected) {
					t.Error(err)
				}
				snapshot, total := f.Snapshot(), int64(0)
				rows := map[RowID]item{}
				for id := range RowID(accounts) {
					var row Row
					if ok, err := snapshot.Get(&f.table, id+1, &row); !ok {
						t.Errorf("row %d is missing: %v", id+1, err)
						return
					}
					total, rows[row.ID] = total+itemOf(&row).tag, itemOf(&row)
				}
				f.verify(snapshot, rows)
				if total != accounts*each {
					t.Errorf("the total is %d", total)
				}
				snapshot.Release()
			}
		})
	}
	group.Wait()
	f.checkPurged()
}
