package vecindex

import "strings"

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
	graphs map[uint32]*valueGraph // by tag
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
