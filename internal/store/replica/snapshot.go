package replica

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/raft"

	"yisql/internal/store/rowstore"
)

// Within the member's folder.
const (
	snapshotFile = "snapshot.json"
	// receivedCopy is a whole copy of a leader's rows, which the next Open installs.
	receivedCopy = "received"
	// scratchFolder holds the copies that are being sent or received.
	scratchFolder = "scratch"
)

// catchUpTime is how long the log is left alone after a member has taken a copy.
const catchUpTime = 30 * time.Second

// snapshot is all that is stored of one.
type snapshot struct {
	raft.SnapshotMeta
	// Applied is an index that the store had durably reached. For a received copy
	// all that is known is that it has reached the first.
	Applied uint64
}

// snapshotStore is a raft.SnapshotStore that keeps the latest, and no data with it.
type snapshotStore struct {
	dir   string
	store *rowstore.Store

	mu       sync.Mutex
	current  *snapshot
	senders  int
	lastSent time.Time
}

func openSnapshots(dir string, install func(copyDir string) error) (*snapshotStore, error) {
	s := &snapshotStore{dir: dir}
	if s.received() {
		if err := install(s.path(receivedCopy)); err != nil {
			return nil, fmt.Errorf("cannot install the leader's copy of the data: %w", err)
		}
	}
	if err := errors.Join(os.RemoveAll(s.path(scratchFolder)), os.Mkdir(s.path(scratchFolder), 0o700)); err != nil {
		return nil, err
	}
	var err error
	s.current, err = readSnapshot(dir)
	return s, err
}

// readSnapshot returns nil if a member's folder has none.
func readSnapshot(dir string) (latest *snapshot, err error) {
	path := filepath.Join(dir, snapshotFile)
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err == nil {
		err = json.Unmarshal(data, &latest)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return latest, nil
}

func (s *snapshotStore) path(name string) string { return filepath.Join(s.dir, name) }

func (s *snapshotStore) received() bool {
	_, err := os.Stat(s.path(receivedCopy))
	return err == nil
}

func (s *snapshotStore) latest() *snapshot {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.current
}

// save replaces the latest snapshot, unless that is newer.
func (s *snapshotStore) save(next *snapshot) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.current != nil && s.current.Index > next.Index {
		return nil
	}
	data, err := json.Marshal(next)
	if err != nil {
		return err
	}
	draft := filepath.Join(s.path(scratchFolder), snapshotFile)
	if err := errors.Join(os.WriteFile(draft, data, 0o600), syncPath(draft)); err != nil {
		return err
	}
	if err := errors.Join(os.Rename(draft, s.path(snapshotFile)), syncPath(s.dir)); err != nil {
		return err
	}
	s.current = next
	return nil
}

func (s *snapshotStore) List() ([]*raft.SnapshotMeta, error) {
	if current := s.latest(); current != nil {
		meta := current.SnapshotMeta
		return []*raft.SnapshotMeta{&meta}, nil
	}
	return nil, nil
}

// Open returns the store as it is now, for sending. After a receipt, Raft opens
// the snapshot only to pass it to Restore, which needs no data.
func (s *snapshotStore) Open(string) (*raft.SnapshotMeta, io.ReadCloser, error) {
	meta := s.latest().SnapshotMeta
	if s.received() {
		meta.Size = 1 // so that no member could take this for a copy
		return &meta, io.NopCloser(strings.NewReader("")), nil
	}
	scratch, err := os.MkdirTemp(s.path(scratchFolder), "")
	if err != nil {
		return nil, nil, err
	}
	s.countSender(1, false)
	done := func() {
		_ = os.RemoveAll(scratch) // or else the next Open does
		s.countSender(-1, false)
	}
	dir := filepath.Join(scratch, "rows")
	if err = s.store.Backup(dir); err == nil {
		meta.Size, err = archiveSize(dir)
	}
	if err != nil {
		done()
		return nil, nil, err
	}
	reader, writer := io.Pipe()
	go func() {
		_ = writer.CloseWithError(writeArchive(writer, dir))
		done()
	}()
	return &meta, reader, nil
}

func (s *snapshotStore) countSender(delta int, sent bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.senders += delta
	if sent {
		s.lastSent = time.Now()
	}
}

// sending reports whether another member is catching up from a copy.
func (s *snapshotStore) sending() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.senders > 0 || time.Since(s.lastSent) < catchUpTime
}

func (s *snapshotStore) Create(version raft.SnapshotVersion, index, term uint64, members raft.Configuration,
	membersIndex uint64, _ raft.Transport,
) (raft.SnapshotSink, error) {
	return &sink{snapshots: s, snapshot: snapshot{Applied: s.store.Applied(), SnapshotMeta: raft.SnapshotMeta{
		Version: version, ID: fmt.Sprint(term, "-", index), Index: index, Term: term,
		Configuration: members, ConfigurationIndex: membersIndex,
	}}}, nil
}

// sink takes a snapshot. One that is written to is a leader's copy.
type sink struct {
	snapshots *snapshotStore
	snapshot  snapshot
	closed    bool

	dir      string
	archive  *io.PipeWriter
	unpacked chan error
}

func (s *sink) ID() string { return s.snapshot.ID }

func (s *sink) Write(data []byte) (_ int, err error) {
	if s.archive == nil {
		if s.dir, err = os.MkdirTemp(s.snapshots.path(scratchFolder), ""); err != nil {
			return 0, err
		}
		reader, writer := io.Pipe()
		s.archive, s.unpacked = writer, make(chan error, 1)
		go func() {
			err := readArchive(reader, s.dir)
			_ = reader.CloseWithError(err)
			s.unpacked <- err
		}()
	}
	return s.archive.Write(data)
}

// Close puts a copy in place before it records the snapshot: rows that are ahead
// of the log do no harm.
func (s *sink) Close() error {
	if s.closed {
		return nil
	}
	s.closed = true
	if s.archive != nil {
		defer os.RemoveAll(s.dir)
		if err := errors.Join(s.archive.Close(), <-s.unpacked); err != nil {
			return err
		}
		if err := errors.Join(os.Rename(s.dir, s.snapshots.path(receivedCopy)), syncPath(s.snapshots.dir)); err != nil {
			return err
		}
		s.snapshot.Applied = 1
	}
	return s.snapshots.save(&s.snapshot)
}

func (s *sink) Cancel() error {
	if s.closed || s.archive == nil {
		s.closed = true
		return nil
	}
	s.closed = true
	_ = s.archive.CloseWithError(io.ErrUnexpectedEOF)
	<-s.unpacked //nolint:errcheck // it fails, as it was just told to
	return os.RemoveAll(s.dir)
}
