package rowstore

import "github.com/cockroachdb/pebble/v2"

// stepsBeforeSeek is about what a seek costs, in steps to the next key.
const stepsBeforeSeek = 4

// Postings reads, in rising order, the ids of the rows that have one key in an index.
// Like IndexRows it reads no row. It pins Pebble's files, so it must be closed soon.
type Postings struct {
	it *pebble.Iterator
	// key has room for a row's id after it.
	key   []byte
	begun bool
	// row is the one at which it stands, if ok.
	row uint64
	ok  bool
}

// Postings opens those of a key.
func (s *Snapshot) Postings(index Space, key []byte) (*Postings, error) {
	if err := s.checkIndex(index); err != nil {
		return nil, err
	}
	it, err := s.store.db.NewIter(Range{Index: index, Low: key, High: PrefixEnd(key)}.bounds())
	if err != nil {
		return nil, readError(err)
	}
	return &Postings{it: it, key: entryPrefix(make([]byte, 0, partBytes+len(key)+rowBytes), index, key)}, nil
}

// From returns the first id that is not below row, which must not fall from call to call.
func (p *Postings) From(row uint64) (uint64, bool) {
	for steps := 0; p.ok && p.row < row && steps < stepsBeforeSeek; steps++ {
		p.moved(p.it.Next())
	}
	if !p.begun || p.ok && p.row < row {
		p.begun = true
		p.moved(row < 1<<(8*rowBytes) && p.it.SeekGE(appendRow(p.key, RowID(row))))
	}
	return p.row, p.ok
}

func (p *Postings) moved(ok bool) {
	p.ok = ok
	if ok {
		p.row = uint64(keyRow(p.it.Key()))
	}
}

// Close reports whether the ids ended early because of an error.
func (p *Postings) Close() error { return readError(p.it.Close()) }
