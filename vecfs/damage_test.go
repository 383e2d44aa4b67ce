package vecfs

import (
	"bytes"
	"errors"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// sample returns two files after a few checkpoints, the blocks that they need,
// and an image of the disk from before the last.
func sample(t testing.TB) (m model, needed bitmap, image, older []byte) {
	on := vfs.NewMem()
	fs, m := open(t, on), newModel()
	for round := range uint64(3) {
		older = imageOf(t, on)
		for file := range uint64(2) {
			for kind := range kinds {
				must(t, m.write(fs, address{file, kind, 0}, 1+100*round+10*file+uint64(kind)))
			}
		}
		m.commit(t, fs)
	}
	return m, fs.last.blocks(), imageOf(t, on), older
}

func TestOneBadBlockCostsAtMostOneFile(t *testing.T) {
	m, needed, image, older := sample(t)
	block := func(image []byte, n uint32) []byte { return image[n*BlockSize:][:BlockSize] }
	for name, spoil := range map[string]func(page []byte, n uint32){
		"flipped bit": func(page []byte, n uint32) { page[n*37%BlockSize] ^= 4 },
		"zeroed":      func(page []byte, _ uint32) { clear(page) },
		"stale":       func(page []byte, n uint32) { copy(page, block(older, n)) },
		"misdirected": func(page []byte, n uint32) { copy(page, block(image, max(n, 4)-2)) },
	} {
		for n := range needed.all() {
			spoiled := bytes.Clone(image)
			spoil(block(spoiled, n), n)
			if bytes.Equal(spoiled, image) {
				continue
			}
			on := fromImage(t, spoiled)
			fs, rest := open(t, on), m.clone()
			if err := fs.Check(t.Context()); n >= metaBlocks && !errors.Is(err, ErrDamaged) {
				t.Errorf("%s block %d: check says %v", name, n, err)
			}
			lost := m.lost(t, fs)
			if len(lost) > 1 {
				t.Fatalf("%s block %d cost %v", name, n, lost)
			}
			for file := range lost {
				rest.drop(fs, file)
			}
			rest.commit(t, fs)
			rest.verify(t, open(t, on))
		}
	}
}

func TestLosingBothMetaBlocksIsReported(t *testing.T) {
	_, _, image, _ := sample(t)
	clear(image[:metaBlocks*BlockSize])
	if _, err := Open(Config{FS: fromImage(t, image), Path: testPath}); !errors.Is(err, ErrDamaged) {
		t.Errorf("open: %v", err)
	}
}

// FuzzImage spoils and cuts a file: it must give the right blocks, or say that it cannot.
func FuzzImage(f *testing.F) {
	m, _, image, _ := sample(f)
	f.Add(uint32(0), []byte("yi.vecfs\x02"), uint32(0))
	f.Add(uint32(5*BlockSize), bytes.Repeat([]byte{0xff}, 2*BlockSize), uint32(0))
	f.Add(uint32(0), []byte{}, uint32(20*BlockSize+1))
	f.Fuzz(func(t *testing.T, offset uint32, patch []byte, cut uint32) {
		spoiled := bytes.Clone(image[:len(image)-int(cut)%(len(image)-metaBlocks*BlockSize)])
		copy(spoiled[int(offset)%len(spoiled):], patch)
		fs, err := Open(Config{FS: fromImage(t, spoiled), Path: testPath})
		if errors.Is(err, ErrDamaged) {
			return
		}
		must(t, err)
		if lost := m.lost(t, fs); len(lost) > 0 && fs.Check(t.Context()) == nil {
			t.Errorf("check missed %v", lost)
		}
	})
}

// FuzzBlocks feeds the decoders what no checksum has vetted.
func FuzzBlocks(f *testing.F) {
	f.Add(meta{Sequence: 1}.encode())
	f.Add(directory{bitmap: []ref{2}, ids: []uint64{1}, schemas: []ref{3}}.encode())
	f.Add(schema{maps: [kinds][]ref{Index: {4, 0, 5}}, description: []byte("index")}.encode())
	f.Add([]byte{0xff, 0xff, 0xff, 0xff})
	f.Fuzz(func(t *testing.T, data []byte) {
		if d, err := decodeDirectory(data); err == nil && !bytes.Equal(d.encode(), data) {
			t.Error("the directory changed")
		}
		if s, err := decodeSchema(data); err == nil && !bytes.Equal(s.encode(), data) {
			t.Error("the schema changed")
		}
		page := make([]byte, BlockSize)
		copy(page, data)
		if !bytes.Equal(decodeMapBlock(page).encode(), page) {
			t.Error("the map block changed")
		}
		_, metaErr := decodeMeta(page)
		fs := open(t, vfs.NewMem())
		at, err := fs.store(page)
		must(t, err)
		l, err := newLoader(fs.disk)
		must(t, err)
		_, fileErr := l.file(at)
		_, mapErr := l.blockMap([]ref{at})
		for _, err := range []error{metaErr, fileErr, mapErr} {
			if err != nil && !errors.Is(err, ErrDamaged) && !errors.Is(err, ErrNewerFormat) {
				t.Error(err)
			}
		}
	})
}
