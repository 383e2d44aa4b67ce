package spill

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newOwner checks at the end that no file and no descriptor is left.
func newOwner(t *testing.T) *Owner {
	t.Helper()
	folder, err := Open(vfs.NewMem(), "data", func(int) bool { return true }, zerolog.Nop())
	must(t, err)
	t.Cleanup(func() {
		if names, _ := folder.fs.List(folder.dir); len(names) > 0 || folder.handles.Load() != 0 {
			t.Errorf("%v and %d descriptors are left", names, folder.handles.Load())
		}
	})
	return &Owner{Folder: folder, Context: t.Context}
}

func randomRow(random *rand.Rand) []types.Value {
	row := make([]types.Value, random.IntN(5))
	for i := range row {
		switch random.IntN(3) {
		case 0:
			row[i] = types.IntValue(int64(random.Uint64()) >> random.IntN(64))
		case 1:
			row[i] = types.TextValue(strings.Repeat(fmt.Sprint(random.IntN(100)), random.IntN(1<<random.IntN(17))))
		}
	}
	return row
}

func TestRowsComeBackWhileTheFileGrows(t *testing.T) {
	random, file := rand.New(rand.NewPCG(1, 2)), newOwner(t).NewFile()
	defer file.Close()
	inOrder, jumping := file.NewReader(0), file.NewReader(0)
	var rows [][]types.Value
	var offsets []int64
	expect := func(r *Reader, i int) {
		t.Helper()
		row, err := r.Row()
		must(t, err)
		if !slices.Equal(row, rows[i]) {
			t.Fatalf("row %d differs", i)
		}
	}
	for i := range 1500 {
		rows, offsets = append(rows, randomRow(random)), append(offsets, file.Size())
		must(t, file.AppendRow(rows[i]))
		if random.IntN(50) == 0 {
			must(t, file.Idle())
		}
		expect(inOrder, i)
		earlier := random.IntN(i + 1)
		jumping.Offset = offsets[earlier]
		expect(jumping, earlier)
	}
	if _, err := inOrder.Row(); !pgerr.Is(err, pgerr.DataCorrupted) {
		t.Errorf("past the end: %v", err)
	}
}

func TestTableAgreesWithAMap(t *testing.T) {
	random, table := rand.New(rand.NewPCG(3, 4)), newOwner(t).NewTable()
	defer table.Close()
	model := map[string]Entry{}
	for i := range int64(40_000) {
		n := random.IntN(15_000)
		key := strings.Repeat(fmt.Sprint(n, " "), n%9)
		entry, found, err := table.Find([]byte(key))
		must(t, err)
		if want, ok := model[key]; found != ok || entry != want {
			t.Fatalf("%q has %v, %t; want %v, %t", key, entry, found, want, ok)
		}
		if random.IntN(4) > 0 {
			model[key] = Entry{i, -i}
			must(t, table.Set([]byte(key), model[key]))
		}
	}
}

func TestManyFilesShareFewDescriptors(t *testing.T) {
	owner := newOwner(t)
	var files []*File
	for i := range 2 * mostHandles {
		files = append(files, owner.NewFile())
		must(t, files[i].AppendWord(int64(i)))
		must(t, files[i].flush())
	}
	if open := owner.Folder.handles.Load(); open > mostHandles {
		t.Errorf("%d are open", open)
	}
	for i, file := range files {
		if word, err := file.NewReader(0).Word(); word != int64(i) || err != nil {
			t.Errorf("file %d has %d, %v", i, word, err)
		}
		file.Close()
	}
}

func TestTransfersNoticeACancel(t *testing.T) {
	owner := newOwner(t)
	ctx, cancel := context.WithCancel(t.Context())
	owner.Context = func() context.Context { return ctx }
	file, block := owner.NewFile(), make([]byte, 2*BufferSize)
	defer file.Close()
	must(t, file.Append(block))
	cancel()
	for _, err := range []error{file.Read(block, 0), file.Append(block)} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func FuzzDecodeRow(f *testing.F) {
	f.Add([]byte{tagNull, tagWord, 3, tagBytes + 2, 'a', 'b'})
	f.Add([]byte{tagBytes + 9, 'a'})
	f.Fuzz(func(t *testing.T, body []byte) {
		row, err := decodeRow(nil, body)
		if err != nil {
			return
		}
		file := newOwner(t).NewFile()
		defer file.Close()
		must(t, file.AppendRow(row))
		if again, err := file.NewReader(0).Row(); err != nil || !slices.Equal(again, row) {
			t.Errorf("%v came back as %v, %v", row, again, err)
		}
	})
}
