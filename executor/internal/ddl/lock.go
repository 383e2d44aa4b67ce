package ddl

import "yisql/internal/catalog"

// lockMode is one of PostgreSQL's table lock modes.
type lockMode int

const (
	accessShare lockMode = 1
	// shareUpdateExclusive is the weakest mode that lets an object be replaced.
	shareUpdateExclusive lockMode = 4
	share                lockMode = 5
	shareRowExclusive    lockMode = 6
	accessExclusive      lockMode = 8
)

type heldLock struct {
	object catalog.OID
	mode   lockMode
}

func (r *runner) lock(object catalog.OID, mode lockMode) error {
	key := heldLock{object, mode}
	if r.held[key] {
		return nil
	}
	if err := r.host.Lock(r.ctx, object, int(mode)); err != nil {
		return err
	}
	r.held[key] = true
	return nil
}

// settled repeats a look-up that locks what it finds, until it needs no lock
// that it did not hold already. Its result then stays true.
func settled[T any](r *runner, find func() (T, error)) (T, error) {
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
func (r *runner) lockUses(uses []catalog.Use) error {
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
