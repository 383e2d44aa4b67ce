package rowstore

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// largeCommit returns the entries before a commit of a large row, and those of it.
func largeCommit(t *testing.T) (leader *fixture, before, large [][]byte) {
	var log sharedLog
	leader = (&fixture{t: t}).reopen(memberConfig(vfs.NewMem()))
	log.elect(leader)
	leader.createTable()
	leader.put(item{key: 1})
	log.depose(leader)
	log.elect(leader)
	count := len(log.entries)
	leader.put(item{key: 2, vector: strings.Repeat("x", 3<<20)})
	log.depose(leader)
	return leader, log.entries[:count], log.entries[count:]
}

func TestLargeRecordTravelsInPieces(t *testing.T) {
	leader, before, large := largeCommit(t)
	config := memberConfig(vfs.NewMem())
	follower := leader.reopen(config)
	var log sharedLog
	log.catchUp(follower, before...)
	for _, entry := range large {
		if len(entry) > maxEntryBytes {
			t.Fatalf("an entry has %d bytes", len(entry))
		}
		// No entry that has been applied is given again.
		log.catchUp(follower, entry)
		must(t, follower.Close())
		follower = follower.reopen(config)
	}
	if !maps.Equal(follower.committed(), leader.committed()) {
		t.Error("the rows differ")
	}
	for _, f := range []*fixture{leader, follower} {
		if rows, pieces := len(f.committed()), f.countKeys(piecesStart...); rows != 2 || pieces != 0 {
			t.Errorf("%d rows, and %d pieces", rows, pieces)
		}
	}
}

func TestPiecesOfADeposedLeader(t *testing.T) {
	leader, before, large := largeCommit(t)
	for name, entries := range map[string][][]byte{
		"the first is lost": large[1:],
		"one is lost":       slices.Delete(slices.Clone(large), 3, 4),
		"the rest is lost":  large[:3],
		"they come late":    slices.Concat(large[:3], [][]byte{EpochEntry()}, large[3:]),
	} {
		follower := leader.reopen(memberConfig(vfs.NewMem()))
		var log sharedLog
		log.catchUp(follower, slices.Concat(before, entries, [][]byte{EpochEntry()})...)
		if rows, pieces := len(follower.committed()), follower.countKeys(piecesStart...); rows != 1 || pieces != 0 {
			t.Errorf("%s: %d rows, and %d pieces", name, rows, pieces)
		}
	}
}
