package postings

import (
	"iter"
	"math/bits"
	"sync/atomic"
)

// posting says that a document has a term. Documents are numbered within their part.
type posting struct{ doc, weight uint32 }

// documents is what a part keeps in memory about its documents. A copy is a
// snapshot, in which only deleted changes.
type documents struct {
	rows, ids []uint64
	norms     []float64
	// length is the sum of the norms.
	length float64
	// reference is the saturation that the part's impacts were computed with.
	reference saturation
	deleted   *deletions
}

func (d *documents) append(row, id uint64, norm float64) {
	d.rows = append(d.rows, row)
	d.ids = append(d.ids, id)
	d.norms = append(d.norms, norm)
	d.length += norm
}

func (d *documents) live() int { return len(d.rows) - int(d.deleted.count.Load()) }

// deletions is a set of documents that may be read while it is added to.
type deletions struct {
	words []atomic.Uint64
	count atomic.Int64
}

func newDeletions(docs int) *deletions { return &deletions{words: make([]atomic.Uint64, (docs+63)/64)} }

func (d *deletions) has(doc uint32) bool { return d.words[doc/64].Load()&(1<<(doc%64)) != 0 }

// add is for a document that is not yet in the set.
func (d *deletions) add(doc uint32) {
	d.words[doc/64].Or(1 << (doc % 64))
	d.count.Add(1)
}

func (d *deletions) all() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i := range d.words {
			for word := d.words[i].Load(); word != 0; word &= word - 1 {
				if !yield(uint32(64*i + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

func (d *deletions) encode() (data []byte) {
	if d.count.Load() == 0 {
		return nil
	}
	for i := range d.words {
		data = le.AppendUint64(data, d.words[i].Load())
	}
	return data
}

func (d *deletions) decode(data []byte) {
	for i := range len(data) / 8 {
		word := le.Uint64(data[8*i:])
		d.words[i].Store(word)
		d.count.Add(int64(bits.OnesCount64(word)))
	}
}

// part is a memtable or a segment.
type part interface {
	docs() *documents
	// find returns the document of an entry, unless that is absent or deleted.
	find(row, id uint64) (doc uint32, ok bool)
	// scan reads all its lists. A memtable must no longer be added to.
	scan() termScanner
}

// termScanner reads a part's lists in the order of their terms.
type termScanner interface {
	// next moves to the next term, which it returns, or nil at the end.
	next() ([]byte, error)
	// read passes on all the term's postings, some at a time. It must follow each next.
	read(visit func([]posting) error) error
}
