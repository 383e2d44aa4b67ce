package operator

import "yisql/executor/internal/spill"

// keyCounts counts row keys. Those that come once memory has run out go to disk.
type keyCounts struct {
	ledger
	counts map[string]int64
	rest   *spill.Table
}

func (p *Program) newKeyCounts() keyCounts { return keyCounts{ledger: ledger{p: p}} }

// add counts key once, however often it comes, and reports whether it is new.
func (k *keyCounts) add(key []byte) (bool, error) {
	before, err := k.update(key, func(int64) int64 { return 1 })
	return before == 0, err
}

// count returns the count of key.
func (k *keyCounts) count(key []byte) (int64, error) {
	return k.update(key, func(count int64) int64 { return count })
}

// update changes the count of key, and returns what it was.
func (k *keyCounts) update(key []byte, change func(int64) int64) (int64, error) {
	before, inMemory := k.counts[string(key)]
	if !inMemory && k.rest != nil {
		return k.updateOnDisk(key, change)
	}
	after := change(before)
	if after == before {
		return before, nil
	}
	if !inMemory {
		fits, err := k.tryHold(int64(len(key) + entryOverhead))
		if err != nil {
			return 0, err
		}
		if !fits {
			k.rest = k.files().NewTable()
			return k.updateOnDisk(key, change)
		}
	}
	if k.counts == nil {
		k.counts = map[string]int64{}
	}
	k.counts[string(key)] = after
	return before, nil
}

func (k *keyCounts) updateOnDisk(key []byte, change func(int64) int64) (int64, error) {
	entry, _, err := k.rest.Find(key)
	if err != nil {
		return 0, err
	}
	if after := change(entry[0]); after != entry[0] {
		err = k.rest.Set(key, spill.Entry{after})
	}
	return entry[0], err
}

func (k *keyCounts) forget() {
	k.rest.Close()
	k.counts, k.rest = nil, nil
	k.releaseAll()
}
