package executor

import (
	"encoding/binary"

	"yisql/internal/pgerr"
	"yisql/internal/types"
	"yisql/sql"
)

// A session's cache is emptied when it passes either bound. A parse tree and a
// plan take some fifty times their text.
const (
	cachedStatements = 256
	cachedText       = 128 << 10
)

// planCache finds plans by their text, so that clients that never prepare a
// statement, or prepare it each time, do not pay for parsing it.
type planCache struct {
	// entries holds nil for a shape that cannot be planned.
	entries map[string]*prepared
	size    int

	key, shape []byte
	literals   []sql.Literal
}

// find leaves the key in c.key. Text never has a NUL.
func find[T string | []byte](c *planCache, text T, params []*types.Type) (p *prepared, known bool) {
	if c.key = c.key[:0]; len(text) > cachedText/2 {
		return nil, false
	}
	c.key = append(append(c.key, text...), 0)
	for _, t := range params {
		var oid types.OID
		if t != nil {
			oid = t.OID
		}
		c.key = binary.AppendUvarint(c.key, uint64(oid))
	}
	p, known = c.entries[string(c.key)]
	return p, known
}

// keep stores p under the key of the last find.
func (c *planCache) keep(p *prepared) {
	if len(c.key) == 0 || p != nil && p.timely {
		return
	}
	if c.size += len(c.key); c.entries == nil || c.size > cachedText || len(c.entries) >= cachedStatements {
		c.entries, c.size = map[string]*prepared{}, len(c.key)
	}
	c.entries[string(c.key)] = p
}

// cached returns the plan of a text with at most one statement.
func (s *Session) cached(text string, params []*types.Type) (*prepared, error) {
	p, _ := find(&s.cache, text, params)
	if p != nil {
		return s.refresh(p, params)
	}
	statements, err := s.parse(text)
	if err != nil {
		return nil, err
	}
	if len(statements) > 1 {
		return nil, pgerr.New(pgerr.SyntaxError, "cannot insert multiple commands into a prepared statement")
	}
	return s.prepareAndKeep(append(statements, nil)[0], params)
}

// refresh returns an entry that was just found or, as the types that it implies
// may have changed with the catalog, a new one in its place.
func (s *Session) refresh(p *prepared, params []*types.Type) (*prepared, error) {
	if p.env == s.environment() && s.txn.state != failed {
		return p, nil
	}
	return s.prepareAndKeep(p.statement, params)
}

func (s *Session) prepareAndKeep(statement *sql.Statement, params []*types.Type) (*prepared, error) {
	p, err := s.prepare(statement, params)
	if err == nil {
		s.cache.keep(p)
	}
	return p, err
}

// shaped returns the plan that text shares with others that differ only in their
// literals, and appends those to args. It returns nil if anything is amiss: the
// text itself then gives the right result or the right error.
func (s *Session) shaped(text string, args []types.Value) (*prepared, []types.Value) {
	c := &s.cache
	var ok bool
	// The NUL keeps shapes apart from the statements that clients prepare.
	c.shape, c.literals, ok = sql.Shape(text, !s.catalog().HasConditionalIndex(), append(c.shape[:0], 0), c.literals[:0])
	defer c.forgetLiterals()
	if !ok || s.txn.state == failed {
		return nil, nil
	}
	params := make([]*types.Type, len(c.literals))
	for i, literal := range c.literals {
		params[i] = literal.Type
	}
	p, known := find(c, c.shape, params)
	if known && p == nil {
		return nil, nil
	}
	if p == nil || p.env != s.environment() {
		var err error
		if p, err = s.prepareShape(p, params); err != nil {
			// A missing table may yet come; then this shape will do.
			if !pgerr.Is(err, pgerr.UndefinedTable) {
				c.keep(nil)
			}
			return nil, nil
		}
	}
	for i, literal := range c.literals {
		v, err := p.params[i].ParseText(&s.typeEnv, literal.Text)
		if err != nil {
			return nil, nil
		}
		args = append(args, v)
	}
	return p, args
}

// prepareShape plans the shape that was last looked for, in place of stale, which may be nil.
func (s *Session) prepareShape(stale *prepared, params []*types.Type) (*prepared, error) {
	if stale != nil {
		return s.prepareAndKeep(stale.statement, params)
	}
	statement, err := sql.ParseShape(string(s.cache.shape[1:]))
	if err != nil {
		return nil, err
	}
	return s.prepareAndKeep(statement, params)
}

func (c *planCache) forgetLiterals() {
	clear(c.literals)
	if cap(c.shape) > cachedText {
		c.shape, c.literals = nil, nil
	}
}
