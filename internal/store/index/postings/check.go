package postings

import (
	"bytes"
	"context"
	"fmt"
	"math"

	"github.com/cespare/xxhash/v2"

	"yisql/internal/lang/catalog"
	"yisql/internal/store/index"
	"yisql/vecfs"
)

// A document's digest is a sum over its terms and its norm, so it can be made a list at a time.
func digestOfPosting(term uint64, weight uint32) uint64 { return (term | 1) * (2*uint64(weight) + 1) }

// digestOfNorm leaves out the last bits, which may differ between processors.
func digestOfNorm(norm float64) uint64 { return uint64(math.Float32bits(float32(norm))) }

func digest(def *catalog.Index, content []byte) []byte {
	m := metrics[def.Postings.Operator]
	norm := m.norm(content)
	sum := digestOfNorm(norm)
	for term, weight := range m.terms(content) {
		sum += digestOfPosting(xxhash.Sum64(term), m.posted(weight, norm))
	}
	return le.AppendUint64(nil, sum)
}

// Check visits each entry with its digest for content.
func (ix *structure) Check(ctx context.Context, visit func(index.Entry) error) (err error) {
	defer ix.owner.contain(ctx, &err)
	if err := ix.flush(ctx, false); err != nil {
		return err
	}
	var v view
	defer v.close()
	if err := v.open(ctx, ix, nil); err != nil {
		return err
	}
	for _, p := range v.parts {
		if p.segment == nil {
			continue // written since the check began, which nothing may do
		}
		digests, err := ix.checkSegment(&v, p.segment)
		if err != nil {
			return err
		}
		for doc, sum := range digests {
			if p.deleted.has(uint32(doc)) {
				continue
			}
			content := le.AppendUint64(nil, sum+digestOfNorm(p.norms[doc]))
			if err := visit(index.Entry{Row: p.rows[doc], ID: p.ids[doc], Vector: content}); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkSegment reads each list as a merge does, and sees that a search would find the same.
func (ix *structure) checkSegment(v *view, s *segment) (digests []uint64, err error) {
	digests = make([]uint64, len(s.rows))
	scanner := s.scan()
	var c diskCursor
	var previous []byte
	for {
		term, err := scanner.next()
		if term == nil || err != nil {
			return digests, err
		}
		if bytes.Compare(previous, term) >= 0 {
			return nil, fmt.Errorf("%w: the terms are out of order", vecfs.ErrDamaged)
		}
		previous = append(previous[:0], term...)
		e, err := s.lookup(&v.pages, term)
		if err == nil {
			err = c.open(&v.pages, s, e)
		}
		if err != nil {
			return nil, err
		}
		hash := xxhash.Sum64(term)
		err = scanner.read(func(postings []posting) error {
			if err := ix.checkBlock(&c, postings); err != nil {
				return err
			}
			for _, p := range postings {
				digests[p.doc] += digestOfPosting(hash, p.weight)
			}
			return v.meter.Spend(v.pages.ctx, 1000)
		})
		if err != nil {
			return nil, err
		}
	}
}

// checkBlock compares a cursor's next block, and its skip, with the postings that it should have.
func (ix *structure) checkBlock(c *diskCursor, postings []posting) error {
	if c.current == c.blocks || c.skips.last(c.current) != postings[len(postings)-1].doc {
		return fmt.Errorf("%w: a list disagrees with its skips", vecfs.ErrDamaged)
	}
	if err := c.load(); err != nil {
		return err
	}
	const slack = 1 + 5e-7 // less than a search allows
	s, r := c.segment, c.skips.impacts(c.current)
	for i, p := range postings {
		if p != (posting{c.block.doc(i), c.block.weight(i)}) || i > 0 && p.doc <= postings[i-1].doc || int(p.doc) >= len(s.rows) {
			return fmt.Errorf("%w: a list has a wrong document", vecfs.ErrDamaged)
		}
		if impact := ix.Metric.impact(p.weight, s.norms[p.doc], s.reference); impact < slack*r.low || impact > slack*r.high {
			return fmt.Errorf("%w: a posting is outside the bounds of its block", vecfs.ErrDamaged)
		}
	}
	c.current++
	return nil
}
