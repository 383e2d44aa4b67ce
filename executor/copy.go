package executor

import (
	"cmp"
	"errors"
	"strconv"

	"yisql/internal/pgerr"
	"yisql/internal/plan"
)

func (s *Session) copy(p *Portal, c *plan.Copy) (result, error) {
	if err := s.authorize(c.Query); err != nil {
		return result{}, err
	}
	move := s.copyOut
	if c.In {
		move = s.copyIn
	}
	count, err := move(p, c)
	return done("COPY "+strconv.FormatInt(count, 10), err)
}

func (s *Session) copyIn(p *Portal, c *plan.Copy) (int64, error) {
	reader, err := s.client.CopyIn(c)
	if err != nil {
		return 0, err
	}
	e := s.execution(p.params)
	e.Copy = reader
	count, err := s.runWhole(p.prepared, e, nil)
	if refusal, ok := errors.AsType[*pgerr.Error](err); ok {
		located := *refusal
		located.Where = cmp.Or(located.Where, reader.Where())
		return 0, &located
	}
	return count, err
}

func (s *Session) copyOut(p *Portal, c *plan.Copy) (int64, error) {
	writer, err := s.client.CopyOut(c)
	if err != nil {
		return 0, err
	}
	count, err := s.runWhole(p.prepared, s.execution(p.params), writer.Write)
	if err != nil {
		return 0, err
	}
	return count, writer.Close()
}
