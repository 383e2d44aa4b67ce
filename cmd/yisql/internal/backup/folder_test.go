package backup

import (
	"os"
	"path/filepath"
	"testing"
)

func TestFolderAppearsOnlyWhenWhole(t *testing.T) {
	path := filepath.Join(t.TempDir(), "copy")
	f, err := newFolder(path)
	if err != nil {
		t.Fatal(err)
	}
	defer f.discard()
	for _, chunk := range [][2]string{{"rows/a", "one"}, {"rows/a", "two"}, {"empty", ""}} {
		if err := f.Append(chunk[0], []byte(chunk[1])); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("the folder appeared early")
	}
	if err := f.publish(); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"rows/a": "onetwo", "empty": ""} {
		if got, err := os.ReadFile(filepath.Join(path, name)); err != nil || string(got) != want {
			t.Errorf("%s holds %q, %v", name, got, err)
		}
	}
	if _, err := newFolder(path); err == nil {
		t.Error("would overwrite a backup")
	}
}

func TestNamesStayInsideTheFolder(t *testing.T) {
	parent := t.TempDir()
	f, err := newFolder(filepath.Join(parent, "copy"))
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"../outside", filepath.Join(parent, "outside"), ""} {
		if f.Append(name, nil) == nil {
			t.Errorf("wrote %q", name)
		}
	}
	f.discard()
	if left, _ := os.ReadDir(parent); len(left) > 0 {
		t.Errorf("left %v behind", left)
	}
}
