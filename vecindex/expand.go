package vecindex

import (
	"context"
	"math"
	"slices"
)

// heirs is how many of a deleted neighbour's own neighbours are offered its place:
// those nearest to the node. A prune would seldom keep one of the others.
const heirs = 8

// expand returns a node's old neighbours and its newcomers, with the deleted among
// them replaced by their own, and whether those were the most. Where their own are
// deleted too, it goes on through them until it has enough to choose from.
func (w *worker) expand(ctx context.Context, slot uint32, old edgeList) (list edgeList, mostlyDeleted bool, err error) {
	ix, r := w.ix, &w.repair
	r.met, r.gone, r.expanded = append(r.met[:0], slot), r.gone[:0], r.expanded[:0]
	r.distant = r.distant[:0]
	r.marks.cover(ix.limit.Load())
	r.marks.add(slot)
	defer func() { r.marks.reset(r.met) }()

	w.meet(append(r.met, r.before[:old.strict]...))
	list.strict = len(r.expanded)
	w.meet(append(r.met, r.before[old.strict:old.pruned]...))
	list.pruned = len(r.expanded)
	if list.strict < old.strict {
		list.pruned = list.strict // what shaded the others may be gone
	}
	w.meet(append(r.met, r.before[old.pruned:]...))

	direct, degree := len(r.gone), ix.options.Degree
	mostlyDeleted = 2*direct > len(r.before)
	w.prefetch(ctx, w.graph, r.gone)
	w.scorer.fromSlot(slot)
	enough := len(r.before) + heirs/2
	if mostlyDeleted {
		enough = 4 * degree
	}
	for i := 0; i < len(r.gone) && (i < direct || i < 16*degree && len(r.expanded) < enough); i++ {
		met, err := w.appendEdges(ctx, r.met, r.gone[i])
		if err != nil {
			return list, false, err
		}
		known := len(r.expanded)
		w.meet(met)
		if !mostlyDeleted && len(r.expanded) > known+heirs {
			nearest := w.keepHeirs(known)
			w.noteDistantHeir(nearest[:])
		}
	}
	list.slots = r.expanded
	// A node that was moved is no loss: its old slot leads to its new one alone.
	return list, mostlyDeleted && len(r.met) > 2*len(r.before)+1, nil
}

// meet sorts the slots that met has beyond the repair's into nodes and deleted ones.
func (w *worker) meet(met []uint32) {
	r := &w.repair
	r.marks.cover(w.ix.limit.Load())
	fresh := r.marks.keepNew(met[len(r.met):])
	r.met = met[:len(r.met)+len(fresh)]
	for _, slot := range fresh {
		if w.isNode(slot) {
			r.expanded = append(r.expanded, slot)
		} else {
			r.gone = append(r.gone, slot)
		}
	}
}

// keepHeirs cuts the expanded nodes from a position on down to the nearest.
func (w *worker) keepHeirs(from int) (nearest [heirs]candidate) {
	r, p := &w.repair, &w.pruner
	offered := r.expanded[from:]
	p.scores = slices.Grow(p.scores[:0], len(offered))[:len(offered)]
	w.scorer.score(p.scores, offered)
	for i := range nearest {
		nearest[i] = math.MaxUint64
	}
	for i, slot := range offered {
		c := newCandidate(p.scores[i], slot)
		for j, other := range nearest {
			nearest[j], c = min(other, c), max(other, c)
		}
	}
	r.expanded = r.expanded[:from]
	for _, c := range nearest {
		r.expanded = append(r.expanded, c.slot())
	}
	return nearest
}

// noteDistantHeir notes the nearest heir outside the node's clump, if it is in one.
// The edges that lead into a clump come from the clumps that it has edges to. When
// those are deleted, an outlying clump is nobody's heir, and would be left with none.
func (w *worker) noteDistantHeir(nearest []candidate) {
	const sample = 3 // of the node's first edges, which are its shortest
	r, scores := &w.repair, w.pruner.scores[:sample]
	if len(r.expanded) < heirs+sample || len(r.distant) >= w.ix.options.Degree {
		return
	}
	w.scorer.score(scores, r.expanded[:sample])
	radius := slices.Max(scores)
	for _, heir := range nearest {
		if alike*heir.score() > radius {
			r.distant = append(r.distant, heir.slot())
			return
		}
	}
}
