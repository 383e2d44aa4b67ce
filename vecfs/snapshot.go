package vecfs

import (
	"errors"
	"fmt"
	"maps"
	"slices"
)

// snapshot is a checkpoint as it lies on disk. Once committed it never changes.
type snapshot struct {
	meta        meta
	directories [2]chain
	bitmap      []ref
	files       map[uint64]*frozenFile

	occupied bitmap // the blocks of the files' regions: what the bitmap blocks store
}

// frozenFile is a file as of a checkpoint.
type frozenFile struct {
	maps   [kinds]blockMap
	schema schema
	chain  chain // the schema, stored
}

func (s *snapshot) ids() []uint64 { return slices.Sorted(maps.Keys(s.files)) }

// regionBlocks derives from the maps what the bitmap blocks store.
func (s *snapshot) regionBlocks() (blocks bitmap) {
	for _, f := range s.files {
		for _, m := range f.maps {
			for _, at := range m.all() {
				blocks.add(at.block())
			}
		}
	}
	return blocks
}

// structure returns the blocks between the meta blocks and the regions.
func (s *snapshot) structure() []ref {
	refs := slices.Concat(s.directories[0].blocks, s.directories[1].blocks, s.bitmap)
	for _, f := range s.files {
		refs = append(refs, f.chain.blocks...)
		for _, mapRefs := range f.schema.maps {
			refs = append(refs, mapRefs...)
		}
	}
	return slices.DeleteFunc(refs, func(r ref) bool { return r == 0 })
}

// blocks returns every block that the checkpoint needs.
func (s *snapshot) blocks() bitmap {
	blocks := slices.Clone(s.occupied)
	for n := range uint32(metaBlocks) {
		blocks.add(n)
	}
	for _, r := range s.structure() {
		blocks.add(r.block())
	}
	return blocks
}

// loader reads a checkpoint back, going round what damage it can.
type loader struct {
	disk *disk
	end  int64 // the file's length in blocks

	lost     map[uint64]error // files left out
	survived []error          // damage that cost nothing
}

func newLoader(d *disk) (*loader, error) {
	info, err := d.file.Stat()
	if err != nil {
		return nil, err
	}
	return &loader{disk: d, end: (info.Size() + BlockSize - 1) / BlockSize, lost: map[uint64]error{}}, nil
}

func (l *loader) snapshot(m meta) (*snapshot, error) {
	s := &snapshot{meta: m, files: map[uint64]*frozenFile{}}
	dir, err := l.directory(s)
	if err != nil {
		return nil, err
	}
	for i, id := range dir.ids {
		f, err := l.file(dir.schemas[i])
		switch {
		case errors.Is(err, ErrDamaged):
			l.lost[id] = fmt.Errorf("schema or map of vector file %d: %w", id, err)
		case err != nil:
			return nil, err
		default:
			s.files[id] = f
		}
	}
	s.occupied = s.regionBlocks()
	return s, l.bitmap(s, dir.bitmap)
}

func (l *loader) directory(s *snapshot) (directory, error) {
	if s.meta.Directory == [2]ref{} {
		return directory{}, nil
	}
	var data []byte
	for i, head := range s.meta.Directory {
		c, err := l.disk.readChain(head)
		switch {
		case errors.Is(err, ErrDamaged):
			l.survived = append(l.survived, fmt.Errorf("directory: %w", err))
		case err != nil:
			return directory{}, err
		default:
			s.directories[i], data = c, c.data
		}
	}
	if data == nil && l.survived != nil {
		return directory{}, errors.Join(l.survived...)
	}
	return decodeDirectory(data)
}

func (l *loader) file(head ref) (f *frozenFile, err error) {
	f = new(frozenFile)
	if f.chain, err = l.disk.readChain(head); err != nil {
		return nil, err
	}
	if f.schema, err = decodeSchema(f.chain.data); err != nil {
		return nil, err
	}
	for kind, refs := range f.schema.maps {
		if f.maps[kind], err = l.blockMap(refs); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func (l *loader) blockMap(refs []ref) (blockMap, error) {
	m, page := make(blockMap, len(refs)), alignedBlock()
	for i, r := range refs {
		if r == 0 {
			continue
		}
		if err := l.disk.read(r, page); err != nil {
			return nil, err
		}
		m[i] = decodeMapBlock(page)
	}
	for _, r := range m.all() {
		if r.block() < metaBlocks || int64(r.block()) >= l.end {
			return nil, fmt.Errorf("%w: block %d is outside the file", ErrDamaged, r.block())
		}
	}
	return m, nil
}

// bitmap compares the bitmap blocks with the maps, which have the last word. A
// block that differs is forgotten, so that the next checkpoint writes it anew.
func (l *loader) bitmap(s *snapshot, refs []ref) error {
	s.bitmap = make([]ref, max(len(refs), s.occupied.blocks()))
	copy(s.bitmap, refs)
	page := alignedBlock()
	for i, r := range s.bitmap {
		err := l.disk.read(r, page)
		if err != nil && !errors.Is(err, ErrDamaged) {
			return err
		}
		if err == nil && slices.Equal(page, s.occupied.encodeBlock(i)) {
			continue
		}
		s.bitmap[i] = 0
		if err == nil && len(l.lost) == 0 {
			err = fmt.Errorf("%w: block %d disagrees with the maps", ErrDamaged, r.block())
		}
		if err != nil {
			l.survived = append(l.survived, fmt.Errorf("bitmap: %w", err))
		}
	}
	return nil
}
