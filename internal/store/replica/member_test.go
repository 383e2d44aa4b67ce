package replica

import (
	"errors"
	"io"
	"path/filepath"
	"testing"
	"time"

	"github.com/hashicorp/raft"
	"github.com/rs/zerolog"

	"yisql/internal/store/rowstore"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// A group of one dials nobody, so its address is only a name.
var alone = Config{Address: "127.0.0.1:1", Peers: []string{"127.0.0.1:1"}, Listen: "127.0.0.1:0"}

func rowsIn(dir string, replicated bool) rowstore.Config {
	return rowstore.Config{Dir: filepath.Join(dir, "rows"), Log: zerolog.Nop(), Replicated: replicated}
}

// withMember opens a member that is alone, and leaves it to use to start it.
func withMember(t *testing.T, dir string, use func(*Member, *rowstore.Store)) {
	must(t, Upgrade(t.Context(), dir, alone, zerolog.Nop(), nil))
	m, err := Open(dir, alone, zerolog.Nop(), nil)
	must(t, err)
	store, err := rowstore.Open(rowsIn(dir, true))
	must(t, err)
	defer func() { must(t, errors.Join(m.Close(), store.Close())) }()
	use(m, store)
}

// lead returns nil once the member has led, or why it stopped.
func lead(t *testing.T, dir string) (err error) {
	withMember(t, dir, func(m *Member, store *rowstore.Store) {
		leading := make(chan struct{}, 1)
		m.Start(store, func() { leading <- struct{}{} })
		select {
		case <-leading:
		case <-m.Stopped():
		}
		err = m.Err()
	})
	return err
}

func serveAlone(t *testing.T, dir string) {
	store, err := rowstore.Open(rowsIn(dir, false))
	must(t, err)
	must(t, store.Close())
}

// With no snapshot yet, the log would be replayed over rows that have gone their own way.
func TestRowsServedAloneCannotRejoin(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	must(t, lead(t, dir))
	serveAlone(t, dir)
	if err := lead(t, dir); !errors.Is(err, errParted) {
		t.Errorf("got %v", err)
	}
}

func TestFounderResumesAfterEachWrite(t *testing.T) {
	t.Parallel()
	id := identity{Group: "G", Founded: true, Founder: alone.Address, Peers: alone.Peers, FromData: true, Start: 1, Term: 1}
	writes := []func(*Member, *rowstore.Store) error{
		func(m *Member, _ *rowstore.Store) error { return m.record(id) },
		func(m *Member, _ *rowstore.Store) error { return m.entries.SetUint64([]byte(termKey), 1) },
		func(_ *Member, store *rowstore.Store) error { return store.Found(1) },
	}
	for done := range writes {
		dir := t.TempDir()
		serveAlone(t, dir)
		withMember(t, dir, func(m *Member, store *rowstore.Store) {
			for _, write := range writes[:done+1] {
				must(t, write(m, store))
			}
		})
		must(t, lead(t, dir))
		if latest, err := readSnapshot(filepath.Join(dir, Folder)); latest == nil {
			t.Errorf("after %d writes, the history does not start with the rows: %v", done+1, err)
		}
	}
}

func TestAdmittedMemberKeepsItsTermAndWithholdsItsVote(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	withMember(t, dir, func(m *Member, _ *rowstore.Store) {
		must(t, m.record(identity{Group: "G", Founded: true, Term: 7, Goal: 9}))
	})
	withMember(t, dir, func(m *Member, store *rowstore.Store) {
		m.Start(store, func() {})
		for m.raft.Load() == nil && m.pause() {
		}
		must(t, m.Err())
		if term := m.raft.Load().CurrentTerm(); term != 7 {
			t.Errorf("it is in term %d", term)
		}
		answer := make(chan raft.RPCResponse, 1)
		rpc := raft.RPC{Command: &raft.RequestVoteRequest{Term: 8, LeadershipTransfer: true}, RespChan: answer}
		if (&transport{member: m}).screen(&rpc) || (<-answer).Response.(*raft.RequestVoteResponse).Granted {
			t.Error("it may vote")
		}
	})
}

// A leader sends again what follows a copy, if the answer to that was lost.
func TestEntriesAfterACopyCanComeTwice(t *testing.T) {
	t.Parallel()
	withMember(t, t.TempDir(), func(m *Member, store *rowstore.Store) {
		must(t, m.record(identity{Group: "G", Founded: true, Term: 2, Goal: 99}))
		must(t, m.snapshots.save(&snapshot{SnapshotMeta: raft.SnapshotMeta{Version: raft.SnapshotVersionMax, Index: 10, Term: 2}}))
		m.Start(store, func() {})
		for m.raft.Load() == nil && m.pause() {
		}
		must(t, m.Err())
		network, err := newNetwork(&alone, zerolog.Nop())
		must(t, err)
		network.join("G")
		network.listener = m.network.listener // only to be closed
		leader := raft.NewNetworkTransport(network, 1, time.Minute, io.Discard)
		defer leader.Close()
		for _, previous := range []uint64{10, 10, 8} {
			request := raft.AppendEntriesRequest{RPCHeader: raft.RPCHeader{ProtocolVersion: 3}, Term: 2, PrevLogEntry: previous, PrevLogTerm: 2}
			for index := previous + 1; index <= 12; index++ {
				request.Entries = append(request.Entries, &raft.Log{Index: index, Term: 2, Type: raft.LogNoop})
			}
			var response raft.AppendEntriesResponse
			must(t, leader.AppendEntries("", raft.ServerAddress(m.network.listener.Addr().String()), &request, &response))
			if last := m.raft.Load().LastIndex(); !response.Success || last != 12 {
				t.Errorf("after entry %d: %+v, and the log ends at %d", previous, response, last)
			}
		}
	})
}

func TestLeaseRestsOnAMajority(t *testing.T) {
	servers := []raft.Server{{Address: "a"}, {Address: "b"}, {Address: "c"}, {Address: "d"}, {Address: "n", Suffrage: raft.Nonvoter}}
	now := time.Now()
	var l lease
	l.hold("a", promise{2, now})
	l.hold("b", promise{2, now.Add(-time.Millisecond)})
	l.hold("c", promise{1, now})
	l.hold("n", promise{2, now})
	if end := l.end(2, servers); end.After(now) {
		t.Error("two of four voters give a lease")
	}
	sent := now.Add(-time.Second)
	l.hold("d", promise{2, sent})
	if end := l.end(2, servers); !end.Equal(sent.Add(leaseTime)) {
		t.Errorf("the lease ends %v after the third promise", end.Sub(sent))
	}
}

func TestLogCacheIsBoundedInBytes(t *testing.T) {
	cache := &logCache{LogStore: raft.NewInmemStore()}
	store := func(term, first, last uint64) {
		for index := first; index <= last; index++ {
			must(t, cache.StoreLog(&raft.Log{Index: index, Term: term, Data: make([]byte, 512<<10)}))
		}
	}
	store(1, 1, 64)
	must(t, cache.DeleteRange(60, 64))
	store(2, 60, 90)
	if held := len(cache.entries) * 512 << 10; held > logCacheBytes || held < logCacheBytes/2 {
		t.Errorf("the cache holds %d bytes", held)
	}
	for index := uint64(1); index <= 90; index++ {
		var entry raft.Log
		must(t, cache.GetLog(index, &entry))
		if entry.Index != index || (entry.Term == 2) != (index >= 60) {
			t.Errorf("entry %d is %d, of term %d", index, entry.Index, entry.Term)
		}
	}
}

func TestFollowerThatIsNotFedGoesStale(t *testing.T) {
	var f feed
	var applied uint64
	fresh := func() bool {
		f.advance(func(index uint64) bool { return index <= applied })
		return f.isFresh()
	}
	f.announce(5)
	if fresh() {
		t.Error("fresh before it has applied anything")
	}
	// Under steady writes it never has the very latest.
	applied = 5
	f.announce(6)
	if !fresh() {
		t.Error("stale although it keeps up")
	}
	applied = 6
	f.latest.heard = time.Now().Add(-maxStale)
	if fresh() {
		t.Error("fresh although no leader has told of its commits")
	}
}
