package vecfs

import (
	"bytes"
	"fmt"
	"slices"
	"syscall"
)

// Kind names one of a file's regions.
type Kind uint8

// The kinds of block that a file consists of.
const (
	PQ      Kind = iota // the quantizer's codebook or centre
	Mapping             // vector ids and their codes
	Index               // neighbour lists
	Data                // raw vectors
	Values              // the distinct values of filter columns, in the files that have any
	// ValueEdges is the first of eight kinds, one for each filter column: neighbour lists within its values.
	ValueEdges

	kinds = ValueEdges + 8
)

func (k Kind) String() string {
	return [...]string{"PQ", "mapping", "index", "data", "values", "value edges"}[min(k, ValueEdges)]
}

// Region is a sparse array of blocks.
type Region struct {
	file *File
	kind Kind

	// Guarded by the file system's mutex.
	blocks blockMap
	shared blockMap // as last frozen: these map blocks are copied before they change
}

var zeroBlock [BlockSize]byte

// ReadBlock fills page, of BlockSize bytes, with block n.
func (r *Region) ReadBlock(n uint32, page []byte) error {
	at, err := r.lookup(n)
	switch {
	case err != nil:
	case at == 0:
		clear(page)
	default:
		err = r.file.fs.disk.read(at, page[:BlockSize])
	}
	return r.wrap(n, err)
}

// WriteBlock replaces block n with page, of BlockSize bytes, or leaves it as it
// was if it fails. The change lasts once a later checkpoint commits. A page of
// zeros takes no space.
func (r *Region) WriteBlock(n uint32, page []byte) error {
	fs := r.file.fs
	var at ref
	if !bytes.Equal(page, zeroBlock[:]) {
		if !fs.hasRoom() {
			return r.wrap(n, syscall.ENOSPC)
		}
		var err error
		if at, err = fs.store(page[:BlockSize]); err != nil {
			return r.wrap(n, err)
		}
	}
	return r.install(n, at)
}

// install makes a block that was just written, or none, the content of block n.
func (r *Region) install(n uint32, at ref) error {
	fs := r.file.fs
	fs.mu.Lock()
	defer fs.mu.Unlock()
	if r.file.dropped {
		if at != 0 {
			fs.blocks.free(at.block())
		}
		return r.wrap(n, errDropped)
	}
	r.remap(n, at)
	return nil
}

// Len returns one past the number of the last block that is not all zeros.
func (r *Region) Len() uint32 {
	r.file.fs.mu.Lock()
	defer r.file.fs.mu.Unlock()
	n := len(r.blocks) * refsPerBlock
	for n > 0 && r.blocks.lookup(uint32(n-1)) == 0 {
		n--
	}
	return uint32(n)
}

// ReadAt implements [io.ReaderAt]. A region has no end: it goes on as zeros.
func (r *Region) ReadAt(p []byte, off int64) (int, error) {
	return newBlockCursor(r).ReadAt(p, off)
}

func (r *Region) lookup(n uint32) (ref, error) {
	r.file.fs.mu.Lock()
	defer r.file.fs.mu.Unlock()
	if r.file.dropped {
		return 0, errDropped
	}
	return r.blocks.lookup(n), nil
}

// remap points block n at a new place, or none, and frees the old one. The caller holds the mutex.
func (r *Region) remap(n uint32, at ref) {
	old := r.blocks.lookup(n)
	if old == at {
		return
	}
	if old != 0 {
		r.file.fs.blocks.free(old.block())
		r.file.stored--
	}
	if at != 0 {
		r.file.stored++
	}
	i := int(n / refsPerBlock)
	if i >= len(r.blocks) {
		r.blocks = append(r.blocks, make(blockMap, i+1-len(r.blocks))...)
	}
	switch r.blocks[i] {
	case nil:
		r.blocks[i] = new(mapBlock)
	case r.shared.at(i):
		private := *r.blocks[i]
		r.blocks[i] = &private
	}
	r.blocks[i][n%refsPerBlock] = at
	if at == 0 && *r.blocks[i] == (mapBlock{}) {
		r.blocks[i] = nil
	}
}

// freeze returns a map that later writes leave alone. The caller holds the mutex.
func (r *Region) freeze() blockMap {
	r.shared = slices.Clone(r.blocks)
	return r.shared
}

func (r *Region) wrap(n uint32, err error) error { return blockError(r.file.id, r.kind, n, err) }

func blockError(id uint64, kind Kind, n uint32, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s block %d of vector file %d: %w", kind, n, id, err)
}
