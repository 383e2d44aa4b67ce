package vecindex

// twins groups the entries that share another's node, their leader's. Left to be
// nodes, copies of one vector would fill each other's edges and every beam that
// came near them.
type twins struct {
	groups map[uint32][]uint32 // by leader
	places map[uint32]twinPlace
}

type twinPlace struct{ leader, position uint32 }

func (t *twins) memoryBytes() int64 { return int64(24*len(t.places) + 48*len(t.groups)) }

// joinTwins makes a slot a twin. The caller holds mu.
func (ix *Index) joinTwins(slot, leader uint32) {
	t := &ix.twins
	if t.groups == nil {
		t.groups, t.places = map[uint32][]uint32{}, map[uint32]twinPlace{}
	}
	t.places[slot] = twinPlace{leader, uint32(len(t.groups[leader]))}
	t.groups[leader] = append(t.groups[leader], slot)
	ix.change(leader, 0, hasTwins)
	ix.tagHollow(leader)
	ix.account()
}

// leaveTwins takes a slot out of its group, if it is in one. A hollow leader goes
// with its last twin. The caller holds mu.
func (ix *Index) leaveTwins(slot uint32) {
	t := &ix.twins
	place, ok := t.places[slot]
	if !ok {
		return
	}
	group := t.groups[place.leader]
	last := group[len(group)-1]
	group[place.position], t.places[last] = last, place
	delete(t.places, slot)
	t.groups[place.leader] = group[:len(group)-1]
	ix.tagHollow(place.leader)
	if len(group) == 1 {
		delete(t.groups, place.leader)
		ix.change(place.leader, hasTwins, 0)
		if !ix.status(place.leader).is(live) {
			ix.retire(place.leader)
		}
	}
	ix.account()
}

func (ix *Index) appendTwins(slots []uint32, leader uint32) []uint32 {
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	return append(slots, ix.twins.groups[leader]...)
}
