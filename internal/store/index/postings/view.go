package postings

import (
	"context"
	"slices"

	"yisql/internal/base/tasklet"
)

// view is an index as one query finds it: its parts, pinned, with the lists of the query's terms.
type view struct {
	index *structure
	parts []viewedPart
	pages pageReader
	meter tasklet.Meter
}

type viewedPart struct {
	documents
	// One of these is set.
	segment  *segment
	memtable *memtable
	lists    []viewedList
}

// viewedList is the list of one of a query's terms. A memtable's extent has only a count.
type viewedList struct {
	term int
	extent
	memory memoryList
}

// statistics are what BM25 needs to know of all the documents.
type statistics struct {
	documents int
	length    float64
	// having counts, for each term of a query, the documents that have it.
	having []int
}

// open reuses the view's memory. The view must be closed, also after an error.
func (v *view) open(ctx context.Context, ix *structure, terms [][]byte) (err error) {
	defer ix.owner.contain(ctx, &err)
	const workPerLookup = 200
	v.index, v.pages.ctx = ix, ctx
	if !v.pin(terms) {
		return errDropped
	}
	for i := range v.parts {
		p := &v.parts[i]
		if p.segment == nil {
			continue
		}
		for t, term := range terms {
			e, err := p.segment.lookup(&v.pages, term)
			if err == nil {
				err = v.meter.Spend(ctx, workPerLookup)
			}
			if err != nil {
				return err
			}
			if e.count > 0 {
				p.lists = append(p.lists, viewedList{term: t, extent: e})
			}
		}
	}
	return nil
}

func (v *view) pin(terms [][]byte) bool {
	ix := v.index
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	for p := range ix.parts {
		v.parts = slices.Grow(v.parts, 1)[:len(v.parts)+1]
		viewed := &v.parts[len(v.parts)-1]
		viewed.documents = *p.docs()
		switch p := p.(type) {
		case *segment:
			viewed.segment = p
			p.refs.Add(1)
		case *memtable:
			viewed.memtable = p
			for t, term := range terms {
				if list := p.lists[string(term)]; list != nil {
					viewed.lists = append(viewed.lists, viewedList{t, extent{count: len(list.postings)}, *list})
				}
			}
		}
	}
	return !ix.dropped.Load()
}

func (v *view) statistics(terms int) statistics {
	stats := statistics{having: make([]int, terms)}
	for i := range v.parts {
		p := &v.parts[i]
		stats.documents += len(p.rows)
		stats.length += p.length
		for _, list := range p.lists {
			stats.having[list.term] += list.count
		}
	}
	return stats
}

// docsOf returns, in order, a part's documents for some rows.
func (v *view) docsOf(p *viewedPart, rows []uint64) (docs []uint32, err error) {
	const workPerRow = 50
	for _, row := range rows {
		if p.segment != nil {
			docs = p.segment.appendRow(docs, row)
		} else {
			v.index.mu.RLock()
			docs = p.memtable.appendRow(docs, row, len(p.rows))
			v.index.mu.RUnlock()
		}
		if err := v.meter.Spend(v.pages.ctx, workPerRow); err != nil {
			return nil, err
		}
	}
	slices.Sort(docs)
	return slices.Compact(docs), nil
}

func (v *view) close() {
	if v.index == nil {
		return
	}
	for i := range v.parts {
		p := &v.parts[i]
		if p.segment != nil {
			p.segment.release()
		}
		clear(p.lists)
		*p = viewedPart{lists: p.lists[:0]}
	}
	v.index.hits.Add(uint64(v.pages.hits))
	v.index.misses.Add(uint64(v.pages.misses))
	v.index.owner.storage.Load().pool.CountHits(v.pages.hits)
	*v = view{parts: v.parts[:0], pages: pageReader{scratch: v.pages.scratch}}
}
