package vecfs

// File is one vector index.
type File struct {
	fs      *FileSystem
	id      uint64
	schema  []byte
	regions [kinds]Region

	// Guarded by the file system's mutex.
	stored  int64 // blocks in the regions
	dropped bool
}

func newFile(fs *FileSystem, id uint64) *File {
	f := &File{fs: fs, id: id}
	for kind := range kinds {
		f.regions[kind] = Region{file: f, kind: kind}
	}
	return f
}

// ID returns the number that the file was created with.
func (f *File) ID() uint64 { return f.id }

// Schema returns the file's description in the checkpoint that was opened, and
// nil for a file created since. It must not be changed.
func (f *File) Schema() []byte { return f.schema }

// Region returns the file's blocks of one kind.
func (f *File) Region(kind Kind) *Region { return &f.regions[kind] }

// Bytes returns the size of the blocks in the file's regions.
func (f *File) Bytes() int64 {
	f.fs.mu.Lock()
	defer f.fs.mu.Unlock()
	return f.stored * BlockSize
}

// Free gives up the blocks of a file that was unlinked, and fails every later
// access to it. It leaves any other file alone.
func (f *File) Free() {
	f.fs.mu.Lock()
	defer f.fs.mu.Unlock()
	if f.fs.files[f.id] == f {
		return
	}
	f.dropped, f.stored = true, 0
	for kind := range f.regions {
		r := &f.regions[kind]
		for _, at := range r.blocks.all() {
			f.fs.blocks.free(at.block())
		}
		r.blocks, r.shared = nil, nil
	}
}
