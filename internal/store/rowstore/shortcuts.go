package rowstore

import (
	"maps"
	"sync"
)

const (
	// shortWalk is how many versions a snapshot may pass without noting where it ended.
	shortWalk    = 2
	maxShortcuts = 8192
)

// shortcuts remembers where a snapshot's long walks down rows' versions ended.
//
// An index has an entry for each of a row's unpurged versions, and a join may ask
// for one row many times. Walking from the head each time would cost the square of
// the number of versions. When there are too many rows, the longest walks are kept.
type shortcuts struct {
	mu    sync.Mutex
	byRow map[rowName]shortcut
	// tooShort is the length up to which walks were dropped for want of room.
	tooShort int
}

type rowName struct {
	space Space
	id    RowID
}

// shortcut names the oldest version of a row that is too new for the snapshot.
type shortcut struct {
	Version
	number uint64
	length int
}

func (s *shortcuts) find(row rowName) (shortcut, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	found, ok := s.byRow[row]
	return found, ok
}

func (s *shortcuts) note(row rowName, end shortcut) {
	if end.length <= shortWalk {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.byRow) >= maxShortcuts && end.length > s.tooShort {
		s.tooShort = 2 * max(s.tooShort, shortWalk)
		maps.DeleteFunc(s.byRow, func(_ rowName, kept shortcut) bool { return kept.length <= s.tooShort })
	}
	if end.length <= s.tooShort {
		return
	}
	if s.byRow == nil {
		s.byRow = map[rowName]shortcut{}
	}
	s.byRow[row] = end
}
