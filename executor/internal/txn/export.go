package txn

import (
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"sync"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/store/rowstore"
)

// maxExports bounds the snapshots that one transaction exports.
const maxExports = 1024

// Exports holds the snapshots that open transactions have exported. The zero value is empty.
type Exports struct {
	mu   sync.Mutex
	byID map[string]export
}

type export struct {
	snapshot *rowstore.Snapshot
	database catalog.OID
}

// ExportSnapshot lets other transactions in a database see what this one does, less its
// own changes, until it ends. It returns the snapshot's identifier.
func (t *Transaction) ExportSnapshot(exports *Exports, database catalog.OID) (string, error) {
	if len(t.savepoints) > 0 {
		return "", pgerr.New(pgerr.ActiveSQLTransaction, "cannot export a snapshot from a subtransaction")
	}
	if len(t.exported) >= maxExports {
		return "", pgerr.New(pgerr.ProgramLimitExceeded, "a transaction can export at most %d snapshots", maxExports)
	}
	// It is random so that no other member of a group has one of the same name.
	var random [8]byte
	_, _ = rand.Read(random[:]) // it never fails
	id := fmt.Sprintf("%08X-%08X-%d", binary.BigEndian.Uint32(random[:]), binary.BigEndian.Uint32(random[4:]), len(t.exported)+1)
	snapshot := t.Snapshot()
	t.exported = append(t.exported, func() {
		exports.mu.Lock()
		defer exports.mu.Unlock()
		delete(exports.byID, id)
		snapshot.Release()
	})
	exports.mu.Lock()
	defer exports.mu.Unlock()
	if exports.byID == nil {
		exports.byID = map[string]export{}
	}
	exports.byID[id] = export{snapshot, database}
	return id, nil
}

// ImportSnapshot makes an exported snapshot the one that all statements see.
func (t *Transaction) ImportSnapshot(exports *Exports, database catalog.OID, id string) error {
	if t.queried || len(t.savepoints) > 0 {
		return pgerr.New(pgerr.ActiveSQLTransaction, "SET TRANSACTION SNAPSHOT must be called before any query")
	}
	if !t.repeatableRead {
		return pgerr.New(pgerr.FeatureNotSupported, "a snapshot-importing transaction must have isolation level SERIALIZABLE or REPEATABLE READ")
	}
	exports.mu.Lock()
	defer exports.mu.Unlock()
	found, ok := exports.byID[id]
	if !ok {
		return pgerr.New(pgerr.InvalidParameterValue, `invalid snapshot identifier: "%s"`, id)
	}
	if found.database != database {
		return pgerr.New(pgerr.FeatureNotSupported, "cannot import a snapshot from a different database")
	}
	t.queried, t.view = true, t.Rows.SnapshotAt(found.snapshot)
	return nil
}
