package importer

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// All of these are refused before the command connects.
func TestWrongArguments(t *testing.T) {
	folder := t.TempDir()
	file := filepath.Join(folder, "a.csv")
	if err := os.WriteFile(file, []byte(clean), 0o600); err != nil {
		t.Fatal(err)
	}
	paths := strings.NewReplacer("FILE", file, "FOLDER", folder)
	const usual = "--dsn not-a-url --table t "
	for args, want := range map[string]string{
		"--table t FILE":                "--dsn is required",
		"--dsn not-a-url FILE":          "--table is required",
		usual:                           "at least one file",
		usual + "--index dot FILE":      "one of cosine, ip, l1, l2",
		usual + "--format xml FILE":     "one of bvecs, csv",
		usual + "--delimiter :: FILE":   "one ASCII character",
		usual + "--type id=int;-- FILE": "not the name of a type",
		usual + "--table a.b.c FILE":    "not of the form name",
		usual + "FILE FILE":             "is named twice",
		usual + "FOLDER":                "is a folder or a pipe",
		usual + "FOLDER/missing.csv":    "missing.csv: no such file",
		usual + "--delimiter tab FILE":  "cannot parse `not-a-url`",
	} {
		words := strings.Fields(args)
		for i, word := range words {
			words[i] = paths.Replace(word)
		}
		command := Command()
		command.SetArgs(words)
		command.SetOut(io.Discard)
		command.SetErr(io.Discard)
		if err := command.ExecuteContext(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", args, err, want)
		}
	}
}

func TestValuesForGivenTypes(t *testing.T) {
	given := func(typeName string) options { return options{types: map[string]string{"c": typeName}} }
	for _, c := range []struct{ typeName, value, want string }{
		{"bigint", `"12"`, "12"},
		{"jsonb", `"a\tb"`, `a\\tb`},
		{"jsonb", `"[1. 2.5]"`, `[1. 2.5]`},
		{"real[]", `"[1. 2.5]"`, "{1,2.5}"},
		{"int[]", `"{a}"`, "{a}"},
	} {
		expect(t, "t (c "+c.typeName+")\n"+c.want+"\n", "a.jsonl", `{"c": `+c.value+`}`, given(c.typeName))
	}
	expect(t, "t (c jsonb)\n[1,2.5]\n", "a.csv", "c\n[1. 2.5]\n", given("jsonb"))
	for _, c := range []struct{ typeName, value, want string }{
		{"bigint", "1.5", "not a whole number"},
		{"bigint", `"many"`, "not a number"},
		{"vector(2)", "7", "not a vector"},
		{"vector(2)", "[]", "the vector is empty"},
		{"timestamp", `"2024-01-02T03:04Z"`, "has a time zone"},
	} {
		expectRefusal(t, c.want, "a.jsonl", `{"c": `+c.value+`}`, given(c.typeName))
	}
	expectRefusal(t, "which the files do not have", "a.jsonl", `{"d": 1}`, given("text"))
	expectRefusal(t, "neither true nor false", "a.csv", "c\ntrue\nfalse\nmaybe\n", options{})
}
