package replica

import (
	"archive/tar"
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"yisql/internal/rowstore"
)

func TestJudge(t *testing.T) {
	peers := []string{"a", "b", "c"}
	// Each letter is a peer: empty, with data, joined, with other peers, or silent.
	for _, c := range []struct {
		self, peers string
		impatient   bool
		want        verdict
		fails       bool
	}{
		{self: "a", peers: "eee", want: found},
		{self: "b", peers: "eee", want: wait},
		{self: "a", peers: "ee-", want: wait},
		{self: "b", peers: "-ee", impatient: true, want: found},
		{self: "a", peers: "e--", impatient: true, want: wait},
		{self: "a", peers: "eed", impatient: true, want: wait},
		{self: "c", peers: "eed", want: found},
		{self: "c", peers: "e-d", impatient: true, want: wait},
		{self: "a", peers: "eeo", impatient: true, want: wait},
		{self: "a", peers: "e-j", want: join},
		{self: "a", peers: "dej", fails: true},
		{self: "a", peers: "dde", fails: true},
	} {
		statuses := make([]*status, len(peers))
		for i, letter := range c.peers {
			if letter != '-' {
				statuses[i] = &status{Address: peers[i], Peers: peers, HasData: letter == 'd', Joined: letter == 'j'}
			}
			if letter == 'o' {
				statuses[i].Peers = peers[1:]
			}
		}
		if got, err := judge(c.self, peers, statuses, c.impatient); got != c.want || (err != nil) != c.fails {
			t.Errorf("%+v: got %d, %v", c, got, err)
		}
	}
}

func TestBeyondLoopbackNeedsASecret(t *testing.T) {
	for _, c := range []Config{
		{Address: "db1.invalid:1", Peers: []string{"db1.invalid:1"}},
		{Address: "127.0.0.1:1", Peers: []string{"127.0.0.1:1", "db2.invalid:1"}},
		{Address: "127.0.0.1:1", Peers: []string{"127.0.0.1:1"}, Listen: ":1"},
	} {
		for secret, valid := range map[string]bool{"": false, "short": false, strings.Repeat("s", minSecret): true} {
			if c.Secret = secret; (c.Validate() == nil) != valid {
				t.Errorf("%+v: %v", c, c.Validate())
			}
		}
	}
}

// With no snapshot yet, the log would be replayed over rows that have gone their own way.
func TestRowsServedAloneCannotRejoin(t *testing.T) {
	must := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	dir := t.TempDir()
	rows := rowstore.Config{Dir: filepath.Join(dir, "rows"), Log: zerolog.Nop()}
	// A group of one dials nobody, so its address is only a name.
	config := Config{Address: "127.0.0.1:1", Peers: []string{"127.0.0.1:1"}, Listen: "127.0.0.1:0"}
	lead := func() error {
		m, err := Open(dir, config, zerolog.Nop(), nil)
		must(err)
		replicated := rows
		replicated.Replicated = true
		store, err := rowstore.Open(replicated)
		must(err)
		defer func() { must(errors.Join(m.Close(), store.Close())) }()
		leading := make(chan struct{}, 1)
		m.Start(store, func() { leading <- struct{}{} })
		select {
		case <-leading:
		case <-m.Stopped():
		}
		return m.Err()
	}
	must(lead())
	alone, err := rowstore.Open(rows)
	must(err)
	must(alone.Close())
	if err := lead(); !errors.Is(err, errParted) {
		t.Errorf("got %v", err)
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
	f.Add(protocol + " raft 127.0.0.1:7001\nrest")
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
