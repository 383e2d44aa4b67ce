package replica

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/hashicorp/raft"
	raftboltdb "github.com/hashicorp/raft-boltdb/v2"
	"go.etcd.io/bbolt"
)

const logFile = "log.db"

// Keys of the stable store.
const (
	addressKey  = "yisql.address"
	identityKey = "yisql.identity"
	termKey     = "CurrentTerm" // Raft's own
)

// openLog opens the file that holds a member's log, votes and identity.
func openLog(dir string, readOnly bool) (*raftboltdb.BoltStore, error) {
	entries, err := raftboltdb.New(raftboltdb.Options{
		Path: filepath.Join(dir, logFile), MsgpackUseNewTimeFormat: true,
		BoltOptions: &bbolt.Options{Timeout: pollInterval, NoFreelistSync: true, FreelistType: bbolt.FreelistMapType, ReadOnly: readOnly},
	})
	if err != nil {
		return nil, errOpening(dir, err)
	}
	return entries, nil
}

func errOpening(dir string, cause error) error {
	return fmt.Errorf("cannot open %s (%w): if it is in use by another yisql, stop that one or choose another folder", dir, cause)
}

// hasLog reports whether the log's file can be opened read-only. A crash during
// its making can leave it empty, or without its buckets.
func hasLog(dir string) (bool, error) {
	path := filepath.Join(dir, logFile)
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0 {
		return false, nil
	}
	db, err := bbolt.Open(path, 0, &bbolt.Options{Timeout: pollInterval, ReadOnly: true})
	if err != nil {
		return false, errOpening(dir, err)
	}
	var bucket []byte
	err = db.View(func(tx *bbolt.Tx) error {
		bucket, _ = tx.Cursor().First()
		return nil
	})
	return bucket != nil, errors.Join(err, db.Close())
}

// getValue returns nil for a key that is not there.
func getValue(stable raft.StableStore, key string) ([]byte, error) {
	value, err := stable.Get([]byte(key))
	if errors.Is(err, raftboltdb.ErrKeyNotFound) {
		return nil, nil
	}
	return value, err
}

func currentTerm(stable raft.StableStore) (uint64, error) {
	term, err := stable.GetUint64([]byte(termKey))
	if errors.Is(err, raftboltdb.ErrKeyNotFound) {
		return 0, nil
	}
	return term, err
}

// position is where a log ends. Appended, the time on the last entry, tells apart
// logs of different groups that are equally long.
type position struct {
	Term, Index uint64
	Appended    int64
}

func (p position) compare(other position) int {
	return cmp.Or(cmp.Compare(p.Term, other.Term), cmp.Compare(p.Index, other.Index))
}

func logEnd(log raft.LogStore, latest *snapshot) (position, error) {
	index, err := log.LastIndex()
	switch {
	case err != nil:
		return position{}, err
	case latest != nil && latest.Index > index:
		return position{Term: latest.Term, Index: latest.Index}, nil
	case index == 0:
		return position{}, nil
	}
	var entry raft.Log
	if err := log.GetLog(index, &entry); err != nil {
		return position{}, err
	}
	return position{Term: entry.Term, Index: index, Appended: entry.AppendedAt.UnixMicro()}, nil
}

// history is what a member's folder says of its past, while Raft is not running.
type history struct {
	identity *identity
	snapshot *snapshot
	term     uint64
	end      position
}

// readHistory writes nothing. It refuses another member's folder, whose votes
// this one would cast again. An empty address stands for any member's.
func readHistory(dir string, entries *raftboltdb.BoltStore, address string) (h history, err error) {
	if h.identity, err = loadIdentity(entries); err != nil {
		return h, err
	}
	if h.snapshot, err = readSnapshot(dir); err != nil {
		return h, err
	}
	if h.term, err = currentTerm(entries); err != nil {
		return h, err
	}
	if h.end, err = logEnd(entries, h.snapshot); err != nil {
		return h, err
	}
	name, err := getValue(entries, addressKey)
	switch {
	case err != nil || h.isEmpty() || address == "" || string(name) == address:
		return h, err
	case name == nil:
		return h, fmt.Errorf("%s has lost its log and its votes: start this member with an empty folder, "+
			"or, if it has the last copy of the data, delete %[1]s and run yisql found", dir)
	}
	return h, fmt.Errorf("this folder is that of the member %s: use that for --raft, or add a new member with an empty folder", name)
}

// peekHistory is readHistory for a folder that need not exist.
func peekHistory(dir, address string) (history, error) {
	exists, err := hasLog(dir)
	if err != nil || !exists {
		return history{identity: &identity{}}, err
	}
	entries, err := openLog(dir, true)
	if err != nil {
		return history{}, err
	}
	h, err := readHistory(dir, entries, address)
	return h, errors.Join(err, entries.Close())
}

func (h history) isEmpty() bool { return h.identity.Group == "" && h.term == 0 && h.end.Index == 0 }

// needsUpgrade reports whether the folder is in a group that has no identity.
func (h history) needsUpgrade() bool { return h.identity.Group == "" && !h.isEmpty() }

// members returns those of the latest configuration, if there is one.
func (h history) members(log raft.LogStore) ([]string, error) {
	var base raft.SnapshotMeta
	if h.snapshot != nil {
		base = h.snapshot.SnapshotMeta
	}
	for index := h.end.Index; index > base.Index; index-- {
		var entry raft.Log
		if err := log.GetLog(index, &entry); err != nil {
			return nil, err
		}
		if entry.Type == raft.LogConfiguration {
			return addresses(raft.DecodeConfiguration(entry.Data).Servers), nil
		}
	}
	return addresses(base.Configuration.Servers), nil
}

func addresses(servers []raft.Server) []string {
	list := make([]string, len(servers))
	for i, server := range servers {
		list[i] = string(server.Address)
	}
	return list
}
