// Command unused lists the exported names of internal packages that nothing in the
// module refers to, and fails if there are any. "make lint" runs it.
//
// The linter's own check sees one package at a time, so it takes every exported name
// for used. golang.org/x/tools/cmd/deadcode sees only functions, and takes a type's
// exported methods for used as soon as a value of it is put in an interface.
package main

import (
	"flag"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

func main() {
	tags := flag.String("tags", "", "build tags, separated by commas")
	flag.Parse()
	log.SetFlags(0)
	found, err := find(".", *tags)
	if err != nil {
		log.Fatal(err)
	}
	for _, line := range found {
		fmt.Println(line)
	}
	if len(found) > 0 {
		os.Exit(1)
	}
}

// place identifies a declaration, whether it was read from source or from a
// compiled package.
type place struct {
	pkg, file string
	line      int
	name      string
}

type survey struct {
	files    *token.FileSet
	declared map[place]types.Object
	used     map[place]bool
	// selected has the names after a dot in files that are not type-checked: those
	// for other platforms, and those of the module outside.
	selected map[string]bool
	// inInterface has the methods that may be called through an interface.
	inInterface map[string]bool
}

// find returns a line for each unused name of the module in dir.
func find(dir, tags string) ([]string, error) {
	s := &survey{
		files: token.NewFileSet(), declared: map[place]types.Object{}, used: map[place]bool{}, selected: map[string]bool{},
		// Package errors asks for these through interfaces that have no name.
		inInterface: map[string]bool{"Error": true, "Unwrap": true, "Is": true, "As": true},
	}
	if err := s.load(dir, tags); err != nil {
		return nil, err
	}
	var found []string
	for p, object := range s.declared {
		if !s.used[p] && !s.selected[p.name] && !s.mayImplement(object) {
			found = append(found, fmt.Sprintf("%s/%s:%d: %s is unused", p.pkg, p.file, p.line, p.name))
		}
	}
	slices.Sort(found)
	return found, nil
}

func (s *survey) mayImplement(object types.Object) bool {
	function, ok := object.(*types.Func)
	return ok && function.Signature().Recv() != nil && s.inInterface[function.Name()]
}

func (s *survey) placeOf(object types.Object) place {
	position := s.files.Position(object.Pos())
	return place{object.Pkg().Path(), filepath.Base(position.Filename), position.Line, object.Name()}
}

// note records what a type-checked package declares and uses.
func (s *survey) note(pkg *types.Package, info *types.Info) {
	for _, object := range info.Uses {
		if object.Pkg() != nil {
			s.used[s.placeOf(object)] = true
		}
	}
	for expr, typed := range info.Types {
		switch expr.(type) {
		case *ast.InterfaceType:
			s.noteInterface(typed.Type)
		case *ast.StructType:
			s.noteImplicitFields(typed.Type)
		}
	}
	for _, imported := range pkg.Imports() {
		for _, name := range imported.Scope().Names() {
			s.noteInterface(imported.Scope().Lookup(name).Type())
		}
	}
	if !strings.Contains(pkg.Path(), "/internal/") {
		return
	}
	for _, object := range info.Defs {
		if object == nil || !object.Exported() {
			continue
		}
		isLocal := object.Parent() != nil && object.Parent() != pkg.Scope()
		if p := s.placeOf(object); !isLocal && !strings.HasSuffix(p.file, "_test.go") {
			s.declared[p] = object
		}
	}
}

func (s *survey) noteInterface(t types.Type) {
	if methods, ok := t.Underlying().(*types.Interface); ok {
		for method := range methods.Methods() {
			s.inInterface[method.Name()] = true
		}
	}
}

// noteImplicitFields counts the fields that are used without being named: embedded
// ones, and those with a tag for an encoder.
func (s *survey) noteImplicitFields(t types.Type) {
	fields, ok := t.(*types.Struct)
	if !ok {
		return
	}
	for i := range fields.NumFields() {
		if field := fields.Field(i); field.Embedded() || fields.Tag(i) != "" {
			s.used[s.placeOf(field)] = true
		}
	}
}
