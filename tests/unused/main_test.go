package main

import (
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func TestFind(t *testing.T) {
	dir := t.TempDir()
	err := os.CopyFS(dir, fstest.MapFS{
		"go.mod": {Data: []byte("module m\ngo 1.26\n")},
		"main.go": {Data: []byte(`package main
			import ("fmt"; "m/internal/a")
			func main() { fmt.Println(a.New().Read) }`)},
		"other_plan9.go": {Data: []byte(`package main
			import "m/internal/a"
			var _ = a.Elsewhere`)},
		"internal/a/a.go": {Data: []byte(`package a
			const DeadConstant = 1
			const Elsewhere = 2
			type T struct{ Read, DeadField int }
			func New() T { return T{} }
			func (T) String() string { return "" }
			func (T) DeadMethod() {}
			func DeadFunction() {}`)},
	})
	if err != nil {
		t.Fatal(err)
	}
	found, err := find(dir, "")
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, line := range found {
		words := strings.Fields(line)
		names = append(names, words[len(words)-3])
	}
	if want := []string{"DeadConstant", "DeadField", "DeadMethod", "DeadFunction"}; !slices.Equal(names, want) {
		t.Errorf("found %q, want %q", found, want)
	}
}
