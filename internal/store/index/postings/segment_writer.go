package postings

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"

	"yisql/vecfs"
)

// regionWriter fills a region from its start. Its first error stays.
type regionWriter struct {
	region *vecfs.Region
	// data is what follows the blocks that are written. The caller appends to it.
	data   []byte
	blocks uint32
	err    error
}

func (w *regionWriter) offset() int64 { return int64(w.blocks)*vecfs.BlockSize + int64(len(w.data)) }

func (w *regionWriter) numbers(values ...uint64) {
	for _, value := range values {
		w.data = binary.AppendUvarint(w.data, value)
	}
}

// drain writes the blocks that are full.
func (w *regionWriter) drain() error {
	if len(w.data) < vecfs.BlockSize {
		return w.err
	}
	rest := w.data
	for ; len(rest) >= vecfs.BlockSize && w.err == nil; rest = rest[vecfs.BlockSize:] {
		w.err = w.region.WriteBlock(w.blocks, rest[:vecfs.BlockSize])
		w.blocks++
	}
	w.data = append(w.data[:0], rest...)
	return w.err
}

func (w *regionWriter) finish() error {
	w.data = append(w.data, make([]byte, vecfs.BlockSize-1)...)
	return w.drain()
}

// encodeNorm makes a short varint of a small whole number, such as a text's length.
func encodeNorm(norm float64) uint64 { return bits.ReverseBytes64(math.Float64bits(norm)) }

func decodeNorm(stored uint64) float64 { return math.Float64frombits(bits.ReverseBytes64(stored)) }

// segmentWriter writes the lists of a segment that has its documents.
type segmentWriter struct {
	segment      *segment
	metric       metric
	lists, terms regionWriter
	// These are about the list in hand. Base follows the last document of its last block.
	list    extent
	base    uint32
	pending []posting
	skips   skips
}

func newSegmentWriter(s *segment, m metric) *segmentWriter {
	return &segmentWriter{
		segment: s, metric: m,
		lists: regionWriter{region: s.file.Region(listRegion)}, terms: regionWriter{region: s.file.Region(termRegion)},
	}
}

func (w *segmentWriter) add(p posting) {
	w.pending = append(w.pending, p)
	if len(w.pending) == blockPostings {
		w.endBlock()
	}
}

func (w *segmentWriter) endBlock() {
	var r impacts
	for _, p := range w.pending {
		impact := w.metric.impact(p.weight, w.segment.norms[p.doc], w.segment.reference)
		r.include(impacts{impact, impact})
	}
	last := w.pending[len(w.pending)-1].doc
	w.lists.data = appendBlock(w.lists.data, w.base, w.pending)
	w.list.count += len(w.pending)
	w.list.size = w.lists.offset() - w.list.start
	w.skips = w.skips.append(last, uint32(w.list.size), r)
	w.base, w.pending = last+1, w.pending[:0]
}

// endList names the postings that were added since the last call, if there are any.
func (w *segmentWriter) endList(term []byte) error {
	if len(w.pending) > 0 {
		w.endBlock()
	}
	if w.list.count == 0 {
		return nil
	}
	s := w.segment
	if s.info.Terms%groupTerms == 0 {
		s.groups = append(s.groups, group{string(term), w.terms.offset()})
	}
	s.info.Terms++
	w.terms.numbers(uint64(len(term)))
	w.terms.data = append(w.terms.data, term...)
	w.terms.numbers(uint64(w.list.count), uint64(w.list.start), uint64(w.list.size))
	w.lists.data = append(w.lists.data, w.skips...)
	w.list, w.base, w.skips = extent{start: w.lists.offset()}, 0, w.skips[:0]
	return cmp.Or(w.lists.drain(), w.terms.drain())
}

func (w *segmentWriter) finish() error {
	s := w.segment
	s.info.TermBytes = w.terms.offset()
	out := regionWriter{region: s.file.Region(residentRegion)}
	for doc, row := range s.rows {
		out.numbers(row, s.ids[doc], encodeNorm(s.norms[doc]))
		if err := out.drain(); err != nil {
			return err
		}
	}
	for _, g := range s.groups {
		out.numbers(uint64(len(g.first)))
		out.data = append(out.data, g.first...)
		out.numbers(uint64(g.start))
	}
	return cmp.Or(out.finish(), w.lists.finish(), w.terms.finish())
}
