package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// listed is a package as "go list" describes it.
type listed struct {
	ImportPath, Dir, Export            string
	GoFiles, CgoFiles, IgnoredGoFiles  []string
	TestGoFiles, XTestGoFiles          []string
	Imports, TestImports, XTestImports []string
}

func list(dir string, args ...string) ([]listed, error) {
	command := exec.Command("go", append([]string{"list", "-json"}, args...)...)
	command.Dir, command.Stderr = dir, os.Stderr
	output, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	var packages []listed
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var p listed
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		packages = append(packages, p)
	}
	return packages, nil
}

// load notes every package of the module, with its tests.
func (s *survey) load(dir, tags string) error {
	packages, err := list(dir, "-tags", tags, "./...")
	if err != nil {
		return err
	}
	imports, err := s.importerFor(dir, tags, packages)
	if err != nil {
		return err
	}
	unchecked, err := filepath.Glob(filepath.Join(dir, "tests/outside/released/*.go"))
	if err != nil {
		return err
	}
	for _, p := range packages {
		if err := s.check(p.ImportPath, p.paths(p.GoFiles, p.CgoFiles, p.TestGoFiles), imports); err != nil {
			return err
		}
		if err := s.check(p.ImportPath+"_test", p.paths(p.XTestGoFiles), imports); err != nil {
			return err
		}
		unchecked = append(unchecked, p.paths(p.IgnoredGoFiles)...)
	}
	return s.noteSelectors(unchecked)
}

func (p listed) paths(lists ...[]string) (paths []string) {
	for _, name := range slices.Concat(lists...) {
		paths = append(paths, filepath.Join(p.Dir, name))
	}
	return paths
}

// importerFor compiles what the packages import, and reads it from the build cache.
func (s *survey) importerFor(dir, tags string, packages []listed) (types.Importer, error) {
	var paths []string
	for _, p := range packages {
		paths = slices.Concat(paths, p.Imports, p.TestImports, p.XTestImports)
	}
	paths = slices.DeleteFunc(paths, func(path string) bool { return path == "C" })
	slices.Sort(paths)
	compiled, err := list(dir, append([]string{"-tags", tags, "-export"}, slices.Compact(paths)...)...)
	if err != nil {
		return nil, err
	}
	exports := map[string]string{}
	for _, p := range compiled {
		exports[p.ImportPath] = p.Export
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }
	return importer.ForCompiler(s.files, "gc", open), nil
}

func (s *survey) parse(paths []string) (files []*ast.File, err error) {
	for _, path := range paths {
		file, err := parser.ParseFile(s.files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}

func (s *survey) check(importPath string, paths []string, imports types.Importer) error {
	files, err := s.parse(paths)
	if err != nil {
		return err
	}
	info := &types.Info{
		Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}, Types: map[ast.Expr]types.TypeAndValue{},
	}
	// The compiler reports errors. Here an external test has some, since it does
	// not see what its package's own tests declare.
	config := types.Config{Importer: imports, FakeImportC: true, Error: func(error) {}}
	pkg, _ := config.Check(importPath, s.files, files, info)
	s.note(pkg, info)
	return nil
}

func (s *survey) noteSelectors(paths []string) error {
	files, err := s.parse(paths)
	if err != nil {
		return err
	}
	for _, file := range files {
		for node := range ast.Preorder(file) {
			if selector, ok := node.(*ast.SelectorExpr); ok {
				s.selected[selector.Sel.Name] = true
			}
		}
	}
	return nil
}
