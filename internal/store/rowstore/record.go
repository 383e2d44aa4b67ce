package rowstore

import "encoding/binary"

// kind is what a record does. The numbers are stored and sent.
type kind uint8

const (
	insertRows  kind = iota + 1 // bodies, from row on
	updateRow                   // a body; flag: a unique key changes
	deleteRow                   //
	lockRow                     // value: the mode
	indexRows                   // pairs: entries of a new index; removed: those that purging must revisit
	createSpace                 //
	dropSpace                   //
	undoSteps                   // from step on; flag: and end the transaction
	commitTxn                   // value: when, in microseconds since 1970, or zero
	setSequence                 // value; flag: it has been handed out
	kindLimit
)

// awaitsGroup reports whether a leader applies such a record only once its
// group has it, because it cannot be undone.
func (k kind) awaitsGroup() bool { return k == commitTxn || k == setSequence }

// record is one change, with every id that it needs: applying it decides nothing.
type record struct {
	kind   kind
	txn    TxnID
	step   uint64
	space  Space
	row    RowID
	value  int64
	flag   bool
	logged bool // the table's LogVectors

	bodies []string
	// pairs are written as they are: detached values, or a new index's entries.
	pairs []pair
	// added holds the keys of the entries that the new versions gain.
	added   []string
	removed []removal

	// arena holds the bytes of the strings above, while the record is being built.
	arena []byte
}

type pair struct{ key, value string }

// removal names an entry that versions from a number on do not have.
type removal struct {
	key    string
	number uint64
}

// maxKeptArena is the most memory that a reused record holds on to.
const maxKeptArena = 4 << 20

// reset readies r for reuse.
func (r *record) reset(k kind, space Space, row RowID) *record {
	clear(r.pairs)
	*r = record{
		kind: k, space: space, row: row,
		bodies: r.bodies[:0], pairs: r.pairs[:0], added: r.added[:0], removed: r.removed[:0], arena: r.arena[:0],
	}
	if cap(r.arena) > maxKeptArena {
		*r = record{kind: k, space: space, row: row}
	}
	return r
}

// keep takes the arena with something appended, and returns that something.
func (r *record) keep(longer []byte) string {
	start := len(r.arena)
	r.arena = longer
	return borrow(longer[start:])
}

func (r *record) entryKey(e Entry, row RowID) string {
	return r.keep(appendRow(entryPrefix(r.arena, e.Index, e.Key), row))
}

// size is about the length of r's encoding.
func (r *record) size() int {
	n := len(r.arena)
	for _, p := range r.pairs {
		n += len(p.value)
	}
	return n
}

func (r *record) encode(dst []byte) []byte {
	dst = putUints(dst, uint64(r.kind), uint64(r.txn), r.step, uint64(r.space), uint64(r.row), bit(r.flag), bit(r.logged))
	dst = putStrings(binary.AppendVarint(dst, r.value), r.bodies)
	dst = putUints(dst, uint64(len(r.pairs)))
	for _, p := range r.pairs {
		dst = putString(putString(dst, p.key), p.value)
	}
	return putRemovals(putStrings(dst, r.added), r.removed)
}

// decode reads the next record from d, whose memory it shares.
func (r *record) decode(d *decoder) {
	k := d.uint()
	r.reset(kind(k), 0, 0)
	r.txn, r.step, r.space, r.row = TxnID(d.uint()), d.uint(), Space(d.uint()), RowID(d.uint())
	r.flag, r.logged, r.value = d.bool(), d.bool(), d.int()
	r.bodies = d.strings(r.bodies)
	for range d.count() {
		r.pairs = append(r.pairs, pair{d.string(), d.string()})
	}
	r.added, r.removed = d.strings(r.added), d.removals(r.removed)
	if k == 0 || k >= uint64(kindLimit) || r.kind == updateRow && len(r.bodies) != 1 {
		d.fail()
	}
}

func putStrings(dst []byte, list []string) []byte {
	dst = putUints(dst, uint64(len(list)))
	for _, s := range list {
		dst = putString(dst, s)
	}
	return dst
}

func (d *decoder) strings(into []string) []string {
	for range d.count() {
		into = append(into, d.string())
	}
	return into
}

func putRemovals(dst []byte, list []removal) []byte {
	dst = putUints(dst, uint64(len(list)))
	for _, r := range list {
		dst = putUints(putString(dst, r.key), r.number)
	}
	return dst
}

func (d *decoder) removals(into []removal) []removal {
	for range d.count() {
		into = append(into, removal{d.string(), d.uint()})
	}
	return into
}
