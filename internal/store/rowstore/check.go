package rowstore

import (
	"context"

	"github.com/cockroachdb/pebble/v2"
)

// Check reads the whole store, and reports the first damage: a bad checksum,
// something that cannot be decoded, a wrong count, or a detached value that is
// missing or belongs to no row.
func (s *Store) Check(ctx context.Context) error {
	if err := s.db.CheckLevels(nil); err != nil {
		return readError(err)
	}
	frozen := s.db.NewSnapshot()
	defer frozen.Close()
	counts, vectors := map[Space]tableCount{}, map[Space]int{}
	var u undo
	err := each(frozen, nil, func(key, value []byte) (err error) {
		switch key[0] {
		case undoPrefix:
			err = u.decode(borrow(value))
		case logPrefix:
			_, err = decodeEvents(nil, value, forever, 1)
		case countPrefix:
			counts[Space(keyNumber(key))], err = decodeCount(value)
		case dataPrefix:
			space := Space(keyNumber(key[:partBytes-1]))
			switch _, counted := counts[space]; {
			case key[partBytes-1] == entryPart:
				_, err = decodeSpans(borrow(value))
			case !counted:
				err = damaged("space %d has rows but no count", space)
			case key[partBytes-1] == vectorPart:
				vectors[space]++
			}
		}
		if err == nil {
			err = context.Cause(ctx)
		}
		return err
	})
	for space, count := range counts {
		if err == nil {
			err = checkTable(ctx, frozen, space, count, vectors[space])
		}
	}
	return err
}

func checkTable(ctx context.Context, frozen *pebble.Snapshot, space Space, count tableCount, stored int) error {
	var row Row
	var rows int64
	used, seen := 0, map[vectorRef]bool{}
	err := eachChain(ctx, frozen, space, func(id RowID, chain []version) error {
		if id >= count.next {
			return damaged("space %d has row %d, which it has yet to hand out", space, id)
		}
		clear(seen)
		for i := range chain {
			if chain[i].deleted {
				return nil
			}
			if err := row.decode(id, &chain[i]); err != nil {
				return err
			}
			for _, v := range row.vectors[1:] {
				if !seen[v] {
					seen[v], used = true, used+1
					if err := load(frozen, space, &row, v.column); err != nil {
						return err
					}
				}
			}
		}
		rows++
		return nil
	})
	switch {
	case err != nil:
		return err
	case rows != count.rows:
		return damaged("space %d has %d rows, but counts %d", space, rows, count.rows)
	case used != stored:
		return damaged("space %d has %d detached values that belong to no row", space, stored-used)
	}
	return nil
}
