package postings

import (
	"maps"
	"slices"
)

const (
	memtableDocs = 1 << 15
	// These are about what a memtable takes, with the room that its slices and maps keep spare.
	memtableDocBytes, memtableTermBytes, memtablePostingBytes = 120, 112, 12
)

// memtable holds the newest documents. Its index's mutex guards it. Its slices are
// only appended to, so a search goes on reading them without the mutex.
type memtable struct {
	documents
	lists   map[string]*memoryList
	entries map[[2]uint64]uint32
	// newest gives a row's last document, and older each document's previous one, plus one.
	newest map[uint64]uint32
	older  []uint32
	bytes  int64
}

type memoryList struct {
	postings []posting
	impacts  impacts
}

func newMemtable(reference saturation) *memtable {
	return &memtable{
		documents: documents{reference: reference, deleted: newDeletions(memtableDocs)},
		lists:     map[string]*memoryList{}, entries: map[[2]uint64]uint32{}, newest: map[uint64]uint32{},
	}
}

func (t *memtable) docs() *documents { return &t.documents }

// add returns how many bytes the memtable has grown by.
func (t *memtable) add(m metric, row, id uint64, norm float64, content []byte) int64 {
	doc, grown := uint32(len(t.rows)), memtableDocBytes
	t.append(row, id, norm)
	t.entries[[2]uint64{row, id}] = doc
	t.older = append(t.older, t.newest[row])
	t.newest[row] = doc + 1
	for term, weight := range m.terms(content) {
		list := t.lists[string(term)]
		if list == nil {
			list = new(memoryList)
			t.lists[string(term)] = list
			grown += memtableTermBytes + len(term)
		}
		weight = m.posted(weight, norm)
		list.postings = append(list.postings, posting{doc, weight})
		impact := m.impact(weight, norm, t.reference)
		list.impacts.include(impacts{impact, impact})
		grown += memtablePostingBytes
	}
	t.bytes += int64(grown)
	return int64(grown)
}

func (t *memtable) find(row, id uint64) (uint32, bool) {
	doc, ok := t.entries[[2]uint64{row, id}]
	return doc, ok && !t.deleted.has(doc)
}

// appendRow appends those of a row's documents that are among the first count.
func (t *memtable) appendRow(docs []uint32, row uint64, count int) []uint32 {
	for next := t.newest[row]; next != 0; next = t.older[next-1] {
		if int(next) <= count {
			docs = append(docs, next-1)
		}
	}
	return docs
}

func (t *memtable) scan() termScanner {
	return &memtableScanner{table: t, terms: slices.Sorted(maps.Keys(t.lists))}
}

type memtableScanner struct {
	table *memtable
	terms []string
	term  []byte
}

func (s *memtableScanner) next() ([]byte, error) {
	if len(s.terms) == 0 {
		return nil, nil
	}
	s.term, s.terms = append(s.term[:0], s.terms[0]...), s.terms[1:]
	return s.term, nil
}

func (s *memtableScanner) read(visit func([]posting) error) error {
	return visit(s.table.lists[string(s.term)].postings)
}
