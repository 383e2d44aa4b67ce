package replica

import (
	"archive/tar"
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBeyondLoopbackNeedsASecret(t *testing.T) {
	for _, c := range []Config{
		{Address: "db1.invalid:1", Peers: []string{"db1.invalid:1"}},
		{Address: "127.0.0.1:1", Peers: []string{"127.0.0.1:1", "db2.invalid:1"}},
		{Address: "127.0.0.1:1", Peers: []string{"127.0.0.1:1"}, Listen: ":1"},
	} {
		for secret, valid := range map[string]bool{"": false, "short": false, strings.Repeat("s", minSecret): true} {
			c.Secret = secret
			if (c.Validate() == nil) != valid {
				t.Errorf("%+v: %v", c, c.Validate())
			}
		}
	}
}

func TestArchive(t *testing.T) {
	from, to := t.TempDir(), t.TempDir()
	files := map[string]string{"empty": "", "block": strings.Repeat("b", tarBlock), "odd": strings.Repeat("o", 777)}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(from, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	var archive bytes.Buffer
	size, _ := archiveSize(from)
	if err := writeArchive(&archive, from); err != nil || int64(archive.Len()) != size {
		t.Fatalf("wrote %d bytes of %d: %v", archive.Len(), size, err)
	}
	if err := readArchive(&archive, to); err != nil {
		t.Fatal(err)
	}
	for name, want := range files {
		if got, err := os.ReadFile(filepath.Join(to, name)); string(got) != want || err != nil {
			t.Errorf("%s has %d bytes: %v", name, len(got), err)
		}
	}

	archive.Reset()
	if err := tar.NewWriter(&archive).WriteHeader(&tar.Header{Name: "../outside"}); err != nil {
		t.Fatal(err)
	}
	if readArchive(&archive, to) == nil {
		t.Error("a file was unpacked outside its folder")
	}
}

func FuzzGreeting(f *testing.F) {
	f.Add(protocol + " raft G 127.0.0.1:7001\nrest")
	f.Add(oldProtocol + " raft 127.0.0.1:7001\n")
	f.Add("GET / HTTP/1.1\r\n")
	f.Add(strings.Repeat("x", 2*maxGreeting))
	f.Fuzz(func(t *testing.T, input string) {
		r := strings.NewReader(input)
		_, err := readGreeting(r)
		if read := len(input) - r.Len(); read > maxGreeting || err == nil && read != strings.Index(input, "\n")+1 {
			t.Errorf("read %d bytes of %q: %v", read, input, err)
		}
	})
}
