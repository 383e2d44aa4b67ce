package temp

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestSweepTakesOnlyAbandonedFolders(t *testing.T) {
	parent := t.TempDir()
	live, err := newFolder(parent)
	if err != nil {
		t.Fatal(err)
	}
	live.sweeping.Wait()
	abandoned := filepath.Join(parent, folderPrefix+"1")
	unmarked := filepath.Join(parent, folderPrefix+"notes")
	renamed := filepath.Join(parent, "kept")
	link := filepath.Join(parent, folderPrefix+"link")
	err = errors.Join(
		os.MkdirAll(filepath.Join(abandoned, "data"), 0o700),
		os.WriteFile(filepath.Join(abandoned, markerFile), nil, 0o600),
		os.Mkdir(unmarked, 0o700),
		os.Mkdir(renamed, 0o700),
		os.WriteFile(filepath.Join(renamed, markerFile), nil, 0o600),
		os.Symlink(renamed, link),
	)
	if err != nil {
		t.Fatal(err)
	}

	next, err := newFolder(parent)
	if err != nil {
		t.Fatal(err)
	}
	if err := next.remove(); err != nil {
		t.Fatal(err)
	}
	for path, kept := range map[string]bool{live.path: true, unmarked: true, renamed: true, link: true, abandoned: false, next.path: false} {
		if _, err := os.Lstat(path); (err == nil) != kept {
			t.Errorf("%s: kept should be %t: %v", path, kept, err)
		}
	}
	if err := live.remove(); err != nil {
		t.Fatal(err)
	}
}
