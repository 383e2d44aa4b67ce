package vecindex

import "slices"

// listSlot puts a slot in the postings of its tags. The caller holds mu.
func (ix *Index) listSlot(slot uint32) {
	for _, tags := range ix.tags {
		ix.keys.list(ix.keys.byTag[tags[slot].Load()], slot)
	}
}

// releaseValues takes a listed slot out of its postings. The caller holds mu.
func (ix *Index) releaseValues(slot uint32) {
	for _, tags := range ix.tags {
		v := ix.keys.byTag[tags[slot].Swap(0)]
		ix.keys.unlist(v, slot)
		ix.leaveGraph(v, slot)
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
