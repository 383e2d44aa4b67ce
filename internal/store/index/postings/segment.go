package postings

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"sort"
	"sync/atomic"

	"yisql/bufmgr"
	"yisql/vecfs"
)

// A segment's file has three regions, and its deletions for a description.
const (
	// listRegion has the lists, in the order of their terms.
	listRegion = vecfs.Data
	// termRegion has, for each term, its length, the term, and the three numbers of
	// its extent. Numbers are varints.
	termRegion = vecfs.Index
	// residentRegion has each document's row, id and norm, and then the groups.
	residentRegion = vecfs.Mapping

	groupTerms = 32
	// residentDocBytes is a row, an id, a norm, a place in byRow, and a bit.
	residentDocBytes = 29
	readAhead        = 4 * vecfs.BlockSize
)

// segmentInfo is what a manifest says of a segment.
type segmentInfo struct {
	ID        uint64     `json:"id"`
	Docs      int        `json:"docs"`
	Terms     int        `json:"terms"`
	TermBytes int64      `json:"term_bytes"`
	Reference saturation `json:"reference"`
}

// segment is a part on disk.
type segment struct {
	documents
	info  segmentInfo
	owner *file
	file  *vecfs.File
	// byRow has the documents in order of row and id.
	byRow []uint32
	// groups has one in groupTerms of the terms.
	groups       []group
	lists, terms *bufmgr.Space
	memory, disk int64

	// refs counts the index, and the searches and merges that read it.
	refs atomic.Int32
	// merging means that a merge has claimed it. Under its index's mutex.
	merging bool
}

type group struct {
	first string
	start int64
}

// extent locates a list: its postings, where its blocks start, and their size.
type extent struct {
	count       int
	start, size int64
}

func (s *segment) docs() *documents { return &s.documents }

// activate readies a segment that has been written or loaded, for its first holder.
func (s *segment) activate() {
	s.byRow = make([]uint32, len(s.rows))
	for doc := range s.byRow {
		s.byRow[doc] = uint32(doc)
	}
	slices.SortFunc(s.byRow, func(a, b uint32) int { return s.compare(a, s.rows[b], s.ids[b]) })
	s.memory, s.disk = residentDocBytes*int64(len(s.rows)), s.file.Bytes()
	for _, g := range s.groups {
		s.memory += int64(24 + len(g.first))
	}
	s.owner.resident.Add(s.memory)
	pool := s.owner.storage.Load().pool
	s.lists, s.terms = pool.Attach(s.file.Region(listRegion)), pool.Attach(s.file.Region(termRegion))
	s.refs.Store(1)
}

// release frees the segment with its last holder, by when its file has been unlinked.
func (s *segment) release() {
	if s.refs.Add(-1) > 0 {
		return
	}
	s.lists.Detach()
	s.terms.Detach()
	s.file.Free()
	s.owner.resident.Add(-s.memory)
}

func (s *segment) compare(doc uint32, row, id uint64) int {
	if s.rows[doc] != row {
		return cmp.Compare(s.rows[doc], row)
	}
	return cmp.Compare(s.ids[doc], id)
}

// from returns the end of byRow that begins with an entry, or with what would follow it.
func (s *segment) from(row, id uint64) []uint32 {
	if s.compare(s.byRow[len(s.byRow)-1], row, id) < 0 {
		return nil // as for every new row
	}
	return s.byRow[sort.Search(len(s.byRow), func(i int) bool { return s.compare(s.byRow[i], row, id) >= 0 }):]
}

func (s *segment) find(row, id uint64) (uint32, bool) {
	for _, doc := range s.from(row, id) {
		if s.compare(doc, row, id) != 0 {
			break
		}
		if !s.deleted.has(doc) {
			return doc, true
		}
	}
	return 0, false
}

func (s *segment) appendRow(docs []uint32, row uint64) []uint32 {
	for _, doc := range s.from(row, 0) {
		if s.rows[doc] != row {
			break
		}
		docs = append(docs, doc)
	}
	return docs
}

// lookup returns the extent of a term's list, whose count is 0 if there is none.
func (s *segment) lookup(pages *pageReader, term []byte) (extent, error) {
	next := sort.Search(len(s.groups), func(i int) bool { return s.groups[i].first > string(term) })
	if next == 0 {
		return extent{}, nil
	}
	start, end := s.groups[next-1].start, s.info.TermBytes
	if next < len(s.groups) {
		end = s.groups[next].start
	}
	pages.scratch = slices.Grow(pages.scratch[:0], int(end-start))
	data := pages.scratch[:end-start]
	if err := pages.read(s.terms, start, data); err != nil {
		return extent{}, err
	}
	number := func() int64 {
		value, size := binary.Uvarint(data)
		data = data[size:]
		return int64(value)
	}
	for len(data) > 0 {
		length := number()
		found := bytes.Equal(data[:length], term)
		data = data[length:]
		e := extent{int(number()), number(), number()}
		if found {
			return e, nil
		}
	}
	return extent{}, nil
}

// pageReader reads through the buffer pool, and counts. It holds no page between calls.
type pageReader struct {
	ctx          context.Context
	hits, misses int
	scratch      []byte
}

func (r *pageReader) read(space *bufmgr.Space, offset int64, into []byte) error {
	for len(into) > 0 {
		number := uint32(offset / bufmgr.PageSize)
		page := space.TryRead(number)
		if page != nil {
			r.hits++
		} else {
			var err error
			if page, err = space.Read(r.ctx, number); err != nil {
				return err
			}
			r.misses++
		}
		n := copy(into, page.Bytes()[offset%bufmgr.PageSize:])
		page.Release()
		into, offset = into[n:], offset+int64(n)
	}
	return nil
}

// regionReader reads a region from its start, past the pool. Its first error stays.
type regionReader struct {
	*bufio.Reader
	err error
}

func newRegionReader(region *vecfs.Region) *regionReader {
	return &regionReader{Reader: bufio.NewReaderSize(io.NewSectionReader(region, 0, math.MaxInt64), readAhead)}
}

func (r *regionReader) number() (value uint64) {
	if r.err == nil {
		value, r.err = binary.ReadUvarint(r.Reader)
	}
	return value
}

func (r *regionReader) fill(into []byte) {
	if r.err == nil {
		_, r.err = io.ReadFull(r.Reader, into)
	}
}

// counted reads a length and that many bytes, into the memory of buffer.
func (r *regionReader) counted(buffer []byte) []byte {
	length := int(r.number())
	buffer = slices.Grow(buffer[:0], length)[:length]
	r.fill(buffer)
	return buffer
}

// loadSegment reads what a stored segment keeps in memory.
func (f *file) loadSegment(info segmentInfo) (*segment, error) {
	stored := f.storage.Load().fs.File(info.ID)
	if stored == nil {
		return nil, errors.Join(vecfs.ErrDamaged, errors.New("a segment is missing"))
	}
	s := f.newSegment(stored, info.Docs, info.Reference)
	s.info = info
	s.deleted.decode(stored.Schema())
	in := newRegionReader(stored.Region(residentRegion))
	for range info.Docs {
		s.append(in.number(), in.number(), decodeNorm(in.number()))
	}
	var first []byte
	for range (info.Terms + groupTerms - 1) / groupTerms {
		first = in.counted(first)
		s.groups = append(s.groups, group{string(first), int64(in.number())})
	}
	if in.err != nil {
		return nil, in.err
	}
	s.activate()
	return s, nil
}

func (f *file) newSegment(stored *vecfs.File, docs int, reference saturation) *segment {
	return &segment{
		owner: f, file: stored, info: segmentInfo{ID: stored.ID(), Docs: docs, Reference: reference},
		documents: documents{
			rows: make([]uint64, 0, docs), ids: make([]uint64, 0, docs), norms: make([]float64, 0, docs),
			reference: reference, deleted: newDeletions(docs),
		},
	}
}

func (s *segment) scan() termScanner {
	return &segmentScanner{
		left: s.info.Terms, terms: newRegionReader(s.file.Region(termRegion)), lists: newRegionReader(s.file.Region(listRegion)),
	}
}

type segmentScanner struct {
	terms, lists *regionReader
	left         int
	term         []byte
	extent       extent
	block        block
	postings     [blockPostings]posting
}

func (s *segmentScanner) next() ([]byte, error) {
	if s.left == 0 {
		return nil, nil
	}
	s.left--
	s.term = s.terms.counted(s.term)
	s.extent = extent{int(s.terms.number()), int64(s.terms.number()), int64(s.terms.number())}
	return s.term, s.terms.err
}

func (s *segmentScanner) read(visit func([]posting) error) error {
	var base uint32
	for left := s.extent.count; left > 0; left -= blockPostings {
		postings := s.postings[:min(left, blockPostings)]
		s.lists.fill(s.block.data[:headerBytes])
		s.lists.fill(s.block.data[headerBytes:min(s.block.open(base, len(postings)), blockRoom)])
		if s.lists.err != nil {
			return s.lists.err
		}
		s.block.unpack(0, math.MaxUint32, postings)
		base = postings[len(postings)-1].doc + 1
		if err := visit(postings); err != nil {
			return err
		}
	}
	_, err := s.lists.Discard(skipBytes * blocksFor(s.extent.count))
	return err
}
