package vecindex

import (
	"slices"
	"strings"
)

// What the dictionary is taken to hold in memory, besides the bytes of values and terms.
const (
	tagSize       = 4
	listedBytes   = 8  // for a slot in a posting, with the room to spare around it
	valueOverhead = 64 // its struct, its place in the order, and rounding
	termOverhead  = 112
	recordBytes   = 16 // for each of a value's records
)

// dictionary holds the distinct values of an index's keys, and for each of their
// terms a posting: the slots of the live entries that have it. The index's mutex
// guards it.
//
// A slot names its value by a tag, in [columns.tags], which a walk reads without a
// lock. A value lasts as long as an entry has it, so the tag of an entry never
// changes its meaning. Zero is the tag of no value.
type dictionary struct {
	columns []keyColumn
	byTag   []*value

	// A value is stored in a chain of records, and its tag is the number of the first.
	records allocator
	next    []uint32 // for each record, the one after it or zero
	unused  []uint32 // records that are yet to be wiped and freed

	memoryBytes int64
}

// keyColumn is what the dictionary has of one key.
type keyColumn struct {
	values   sortedList[*value]
	postings sortedList[*posting]
	// arrays counts the values with several terms. Without any, no slot is in two postings.
	arrays int
}

type value struct {
	encoded string
	tag     uint32
	entries int32
	key     uint8
	stored  bool
}

type posting struct {
	term  string
	slots sortedList[uint32]
	count int
}

func newDictionary(keys int) dictionary {
	d := dictionary{columns: make([]keyColumn, keys), byTag: []*value{nil}, next: []uint32{0}}
	d.records.take(0)
	return d
}

func valueFrom(encoded string) func(*value) bool {
	return func(v *value) bool { return v.encoded >= encoded }
}

func postingFrom(term string) func(*posting) bool {
	return func(p *posting) bool { return p.term >= term }
}

func slotFrom(slot uint32) func(uint32) bool {
	return func(other uint32) bool { return other >= slot }
}

// value returns what a tag stands for, or nil.
func (d *dictionary) value(tag uint32) *value {
	if int(tag) >= len(d.byTag) {
		return nil
	}
	return d.byTag[tag]
}

// intern returns a key's value, which it adds if need be. The caller must then list a slot with it.
func (d *dictionary) intern(key int, encoded string) *value {
	v, ok := d.columns[key].values.first(valueFrom(encoded))
	if ok && v.encoded == encoded {
		return v
	}
	var tag uint32
	for range recordsFor(encoded) {
		record := d.records.lowestFree()
		d.takeRecord(record, tag)
		tag = record
	}
	return d.add(key, encoded, tag)
}

func (d *dictionary) takeRecord(record, next uint32) {
	d.records.take(record)
	for int(record) >= len(d.next) {
		d.next, d.byTag = append(d.next, 0), append(d.byTag, nil)
	}
	d.next[record] = next
}

func (d *dictionary) add(key int, encoded string, tag uint32) *value {
	v := &value{encoded: encoded, tag: tag, key: uint8(key)}
	d.byTag[tag] = v
	d.columns[key].values.insert(v, valueFrom(encoded))
	d.count(v, 1)
	return v
}

// count notes that a value has come, or with -1 gone.
func (d *dictionary) count(v *value, sign int) {
	d.memoryBytes += int64(sign * (valueOverhead + len(v.encoded) + recordBytes*recordsFor(v.encoded)))
	if terms, _ := cutLength(v.encoded); terms > 1 {
		d.columns[v.key].arrays += sign
	}
}

func (d *dictionary) list(v *value, slot uint32) {
	v.entries++
	postings := &d.columns[v.key].postings
	for term := range termsOf(v.encoded) {
		p, ok := postings.first(postingFrom(term))
		if !ok || p.term != term {
			p = &posting{term: strings.Clone(term)}
			postings.insert(p, postingFrom(term))
			d.memoryBytes += int64(termOverhead + len(term))
		}
		p.slots.insert(slot, slotFrom(slot))
		p.count++
		d.memoryBytes += listedBytes
	}
}

// unlist undoes list, and forgets what no other entry needs.
func (d *dictionary) unlist(v *value, slot uint32) {
	column := &d.columns[v.key]
	for term := range termsOf(v.encoded) {
		p, _ := column.postings.first(postingFrom(term))
		p.slots.remove(slotFrom(slot))
		p.count--
		d.memoryBytes -= listedBytes
		if p.count == 0 {
			column.postings.remove(postingFrom(term))
			d.memoryBytes -= int64(termOverhead + len(term))
		}
	}
	v.entries--
	if v.entries == 0 {
		column.values.remove(valueFrom(v.encoded))
		d.byTag[v.tag], d.unused = nil, d.appendChain(d.unused, v.tag)
		d.count(v, -1)
	}
}

func (d *dictionary) appendChain(records []uint32, tag uint32) []uint32 {
	for record := tag; record != 0; record = d.next[record] {
		records = append(records, record)
	}
	return records
}

// listSlot puts a slot in the postings of its tags. The caller holds mu.
func (ix *Index) listSlot(slot uint32) {
	for _, tags := range ix.tags {
		ix.keys.list(ix.keys.byTag[tags[slot].Load()], slot)
	}
}

// releaseValues takes a listed slot out of its postings. The caller holds mu.
func (ix *Index) releaseValues(slot uint32) {
	for _, tags := range ix.tags {
		ix.keys.unlist(ix.keys.byTag[tags[slot].Swap(0)], slot)
	}
	if len(ix.tags) > 0 {
		ix.account()
	}
}

// relist makes the postings anew, after entries have exchanged slots. The caller holds mu.
func (ix *Index) relist() {
	d := &ix.keys
	for key, tags := range ix.tags {
		for p := range d.columns[key].postings.from(postingFrom("")) {
			d.memoryBytes -= int64(listedBytes * p.count)
			p.slots, p.count = sortedList[uint32]{}, 0
		}
		for slot := range ix.touched.Load() {
			if v := d.byTag[tags[slot].Load()]; v != nil {
				v.entries--
				d.list(v, slot)
			}
		}
	}
}

// tagHollow lets a hollow node bear the tags of its twin, if it has just one, which
// is what a change of value leaves. A walk then need not look the twin up. The
// caller holds mu.
func (ix *Index) tagHollow(leader uint32) {
	if len(ix.tags) == 0 || ix.status(leader).is(live) {
		return
	}
	if group := ix.twins.groups[leader]; len(group) == 1 {
		ix.copyTags(group[0], leader)
	} else {
		ix.clearTags(leader)
	}
}

func (c *columns) copyTags(from, to uint32) {
	for _, tags := range c.tags {
		tags[to].Store(tags[from].Load())
	}
}

func (c *columns) swapTags(x, y uint32) {
	for _, tags := range c.tags {
		tags[x].Store(tags[y].Swap(tags[x].Load()))
	}
}

func (c *columns) clearTags(slot uint32) {
	for _, tags := range c.tags {
		tags[slot].Store(0)
	}
}

func (c *columns) appendTags(record []byte, slot uint32) []byte {
	for _, tags := range c.tags {
		record = order.AppendUint32(record, tags[slot].Load())
	}
	return record
}

func (c *columns) decodeTags(slot uint32, record []byte) {
	for key, tags := range c.tags {
		tags[slot].Store(order.Uint32(record[tagSize*key:]))
	}
}

// verifyLists checks that the postings hold the live entries, under their terms,
// and nothing else. The caller has closed the gate.
func (ix *Index) verifyLists() error {
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	for key, tags := range ix.tags {
		unlisted := 0
		for _, slot := range ix.appendSlots(nil, live) {
			v := ix.keys.value(tags[slot].Load())
			if v == nil || int(v.key) != key {
				return damaged("slot %d has no value for key %d", slot, key)
			}
			for term := range termsOf(v.encoded) {
				if !ix.keys.columns[key].lists(term, slot) {
					return damaged("slot %d is not listed under its value of key %d", slot, key)
				}
				unlisted++
			}
		}
		for p := range ix.keys.columns[key].postings.from(postingFrom("")) {
			if len(slices.Concat(p.slots.chunks...)) != p.count {
				return damaged("a list of key %d is miscounted", key)
			}
			unlisted -= p.count
		}
		if unlisted != 0 {
			return damaged("the lists of key %d have %d slots too many", key, -unlisted)
		}
	}
	return nil
}

func (c *keyColumn) lists(term string, slot uint32) bool {
	p, ok := c.postings.first(postingFrom(term))
	if !ok || p.term != term {
		return false
	}
	listed, ok := p.slots.first(slotFrom(slot))
	return ok && listed == slot
}
