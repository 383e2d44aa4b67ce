package run

import (
	"encoding/binary"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// A cache is emptied when it passes either bound. A parse tree and a plan take
// some fifty times their text.
const (
	cachedStatements = 256
	// CachedText is in bytes.
	CachedText = 128 << 10
)

// Cache finds statements by their text and parameter types. The zero value is empty.
type Cache struct {
	entries map[string]*Statement
	size    int
	key     []byte
}

// Find looks a statement up, and remembers its key for Keep. It may know a text
// and yet have nil for it.
func Find[T string | []byte](c *Cache, text T, params []*types.Type) (s *Statement, known bool) {
	c.key = c.key[:0]
	if len(text) > CachedText/2 {
		return nil, false
	}
	c.key = append(append(c.key, text...), 0) // SQL never has a NUL
	for _, t := range params {
		var oid types.OID
		if t != nil {
			oid = t.OID
		}
		c.key = binary.AppendUvarint(c.key, uint64(oid))
	}
	s, known = c.entries[string(c.key)]
	return s, known
}

// Keep stores s, which may be nil, under the key of the last Find.
func (c *Cache) Keep(s *Statement) {
	if len(c.key) == 0 || s != nil && s.timely {
		return
	}
	c.size += len(c.key)
	if c.entries == nil || c.size > CachedText || len(c.entries) >= cachedStatements {
		c.entries, c.size = map[string]*Statement{}, len(c.key)
	}
	c.entries[string(c.key)] = s
}

// Prepare returns the statement of a text, for running within another. A text that
// was seen lately is neither parsed nor, if its plan is current, planned.
func (r *Runner) Prepare(text string, params []*types.Type) (*Statement, error) {
	s, _ := Find(&r.nested, text, params)
	if s != nil && r.IsCurrent(s) {
		return s, nil
	}
	var source *sql.Statement
	if s != nil {
		source = s.Source
	} else {
		sources, err := sql.Parse(text)
		if err != nil {
			return nil, err
		}
		if len(sources) != 1 {
			return nil, pgerr.New(pgerr.SyntaxError, "expected one statement, not %d", len(sources))
		}
		source = sources[0]
	}
	s, err := Plan(r.Environment(), source, params)
	if err == nil {
		r.nested.Keep(s)
	}
	return s, err
}
