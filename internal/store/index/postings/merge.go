package postings

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"slices"

	"yisql/internal/base/tasklet"
)

// dropped is the new number of a document that a merge leaves out.
const dropped = math.MaxUint32

// mergeInput is a part that is being merged.
type mergeInput struct {
	part
	// renumbered gives each document's number in the new segment.
	renumbered []uint32
	scanner    termScanner
	term       []byte // nil at the end
}

// merge replaces some parts by one segment that has their live documents. The caller
// has claimed them. If it fails, the index is as it was.
func (ix *structure) merge(ctx context.Context, parts []part) (err error) {
	defer ix.owner.contain(ctx, &err)
	inputs, live := renumber(parts)
	if live == 0 {
		ix.install(inputs, nil)
		return nil
	}
	stored, err := ix.owner.createSegmentFile()
	if err != nil {
		return err
	}
	ix.mu.RLock()
	merged := ix.owner.newSegment(stored, live, ix.saturation())
	ix.mu.RUnlock()
	if err := ix.write(ctx, merged, inputs); err != nil {
		ix.owner.storage.Load().fs.Drop(stored.ID())
		return err
	}
	ix.install(inputs, merged)
	return nil
}

func renumber(parts []part) (inputs []*mergeInput, live int) {
	for _, p := range parts {
		docs := p.docs()
		in := &mergeInput{part: p, renumbered: make([]uint32, len(docs.rows))}
		for doc := range in.renumbered {
			in.renumbered[doc] = dropped
			if !docs.deleted.has(uint32(doc)) {
				in.renumbered[doc] = uint32(live)
				live++
			}
		}
		inputs = append(inputs, in)
	}
	return inputs, live
}

func (ix *structure) write(ctx context.Context, merged *segment, inputs []*mergeInput) (err error) {
	defer ix.owner.contain(ctx, &err)
	for _, in := range inputs {
		docs := in.docs()
		for doc, number := range in.renumbered {
			if number != dropped {
				merged.append(docs.rows[doc], docs.ids[doc], docs.norms[doc])
			}
		}
		in.scanner = in.scan()
		if in.term, err = in.scanner.next(); err != nil {
			return err
		}
	}
	w := newSegmentWriter(merged, ix.Metric)
	if err := ix.mergeLists(ctx, w, inputs); err != nil {
		return err
	}
	if err := w.finish(); err != nil {
		return err
	}
	merged.activate()
	return nil
}

func (ix *structure) mergeLists(ctx context.Context, w *segmentWriter, inputs []*mergeInput) (err error) {
	const workPerPosting, workPerList = 8, 100
	var meter tasklet.Meter
	var renumbered []uint32
	copyPostings := func(postings []posting) error {
		for _, p := range postings {
			if doc := renumbered[p.doc]; doc != dropped {
				w.add(posting{doc, p.weight})
			}
		}
		if ix.dropped.Load() {
			return errDropped
		}
		return cmp.Or(w.lists.drain(), meter.Spend(ctx, workPerList+workPerPosting*len(postings)))
	}
	var term []byte
	for least := leastTerm(inputs); least != nil; least = leastTerm(inputs) {
		term = append(term[:0], least...)
		for _, in := range inputs {
			if !bytes.Equal(in.term, term) {
				continue
			}
			renumbered = in.renumbered
			if err := in.scanner.read(copyPostings); err != nil {
				return err
			}
			if in.term, err = in.scanner.next(); err != nil {
				return err
			}
		}
		if err := w.endList(term); err != nil {
			return err
		}
	}
	return nil
}

func leastTerm(inputs []*mergeInput) (least []byte) {
	for _, in := range inputs {
		if in.term != nil && (least == nil || bytes.Compare(in.term, least) < 0) {
			least = in.term
		}
	}
	return least
}

// install puts a merged segment, or none, in the place of its inputs.
func (ix *structure) install(inputs []*mergeInput, merged *segment) {
	f := ix.owner
	f.mu.Lock()
	defer f.mu.Unlock()
	if ix.dropped.Load() {
		if merged != nil {
			f.retire(merged)
		}
		return
	}
	for _, s := range ix.swap(inputs, merged) {
		f.current.Add(-s.memory)
		f.retire(s)
	}
	if merged != nil {
		f.current.Add(merged.memory)
	}
	f.changed.Store(true)
	f.wakeMerger()
}

// swap returns the segments that the index no longer has.
func (ix *structure) swap(inputs []*mergeInput, merged *segment) (replaced []*segment) {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	for _, in := range inputs {
		for doc := range in.docs().deleted.all() {
			if number := in.renumbered[doc]; number != dropped { // deleted during the merge
				merged.deleted.add(number)
			}
		}
		switch p := in.part.(type) {
		case *segment:
			replaced = append(replaced, p)
		case *memtable:
			ix.frozen = nil
			ix.owner.buffered.Add(-p.bytes)
		}
	}
	ix.segments = slices.DeleteFunc(ix.segments, func(s *segment) bool { return slices.Contains(replaced, s) })
	if merged != nil {
		ix.segments = append(ix.segments, merged)
		slices.SortStableFunc(ix.segments, func(a, b *segment) int { return len(b.rows) - len(a.rows) })
	}
	return replaced
}
