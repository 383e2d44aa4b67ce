package ddl

import (
	"github.com/cespare/xxhash/v2"

	"yisql/internal/lang/catalog"
	"yisql/internal/store/lock"
)

type lockMode = lock.Mode

const (
	accessShare = lock.AccessShare
	// shareUpdateExclusive is the weakest mode that lets an object be replaced.
	shareUpdateExclusive = lock.ShareUpdateExclusive
	share                = lock.Share
	shareRowExclusive    = lock.ShareRowExclusive
	accessExclusive      = lock.AccessExclusive
)

type heldLock struct {
	object catalog.OID
	mode   lockMode
}

func (r *definer) lock(object catalog.OID, mode lockMode) error {
	key := heldLock{object, mode}
	if r.held[key] {
		return nil
	}
	if err := r.session.Txn.Lock(r.ctx, object, mode); err != nil {
		return err
	}
	r.held[key] = true
	return nil
}

// lockName keeps others from taking a name until the transaction ends.
func (r *definer) lockName(parent catalog.OID, name string) error {
	key := lock.Key{Kind: lock.Name, A: uint64(parent), B: xxhash.Sum64String(name)}
	return r.session.Txn.Locks.Acquire(r.ctx, key, lock.AccessExclusive)
}

// untilLocked repeats a look-up that locks what it finds, until it needs no lock
// that it did not hold already. Its result then stays true.
func untilLocked[T any](r *definer, find func() (T, error)) (T, error) {
	for {
		held := len(r.held)
		found, err := find()
		if err != nil || len(r.held) == held {
			return found, err
		}
	}
}

// lockUses keeps objects, and the schemas in their names, from being dropped or
// renamed.
func (r *definer) lockUses(uses []catalog.Use) error {
	c := r.catalog()
	for _, use := range uses {
		if err := r.lock(use.Object, accessShare); err != nil {
			return err
		}
		if object := c.Object(use.Object); object != nil {
			if err := r.lock(schemaOf(object), accessShare); err != nil {
				return err
			}
		}
	}
	return nil
}

// schemaOf returns the schema of a relation, a function or an extension's objects.
func schemaOf(object catalog.Object) catalog.OID {
	if extension, ok := object.(*catalog.Extension); ok {
		return extension.Schema
	}
	return object.Head().Parent
}
