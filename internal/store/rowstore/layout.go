package rowstore

import (
	"bytes"

	"github.com/cockroachdb/pebble/v2"
)

// A table of this many rows has files of its own.
const ownFilesRows = 4096

// fileSpan tells Pebble where a file that starts at a key must end.
//
// A table grows at the end of its heads, and of each detached column. Cut there,
// one flush's files overlap no earlier ones, so they sink through the tree by
// renaming and a load writes its vectors once. Small tables share files, or each
// flush would make thousands.
func (s *Store) fileSpan(start []byte) (_ pebble.SpanPolicy, end []byte, _ error) {
	consider := func(cut []byte) {
		if bytes.Compare(cut, start) > 0 && (end == nil || bytes.Compare(cut, end) < 0) {
			end = cut
		}
	}
	consider([]byte{dataPrefix})
	s.counts.mu.RLock()
	defer s.counts.mu.RUnlock()
	for space, count := range s.counts.counts {
		if count.rows < ownFilesRows {
			continue
		}
		vectors := partKey(nil, space, vectorPart)
		consider(partKey(nil, space, headPart))
		consider(vectors)
		consider(partKey(nil, space, vectorPart+1))
		if column := len(vectors) + 2; bytes.HasPrefix(start, vectors) && len(start) >= column {
			consider(PrefixEnd(start[:column]))
		}
	}
	return pebble.SpanPolicy{}, end, nil
}
