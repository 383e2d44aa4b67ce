package executor

import (
	"cmp"
	"errors"
	"strconv"

	"yisql/executor/internal/run"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

func copyRows(s *Session, p *Portal, c *plan.Copy) (run.Result, error) {
	if err := s.runner.Authorize(s.Context(), c.Query); err != nil {
		return run.Result{}, err
	}
	move := copyOut
	if c.In {
		move = copyIn
	}
	count, err := move(s, p, c)
	return run.Done("COPY "+strconv.FormatInt(count, 10), err)
}

func copyIn(s *Session, p *Portal, c *plan.Copy) (int64, error) {
	if insert, ok := c.Query.Root.(*plan.Insert); ok && insert.Checks.Inserted != nil {
		return 0, pgerr.New(pgerr.FeatureNotSupported, "COPY FROM not supported with row-level security").WithHint("Use INSERT statements instead.")
	}
	reader, err := s.client.CopyIn(c)
	if err != nil {
		return 0, err
	}
	count, err := s.runner.RunQuery(s.Context(), p.prepared, run.Call{Args: p.params, Copy: reader}, nil)
	if refusal, ok := errors.AsType[*pgerr.Error](err); ok {
		located := *refusal
		located.Where = cmp.Or(located.Where, reader.Where())
		return 0, &located
	}
	return count, err
}

func copyOut(s *Session, p *Portal, c *plan.Copy) (int64, error) {
	writer, err := s.client.CopyOut(c)
	if err != nil {
		return 0, err
	}
	count, err := s.runner.RunQuery(s.Context(), p.prepared, run.Call{Args: p.params}, writer.Write)
	if err != nil {
		return 0, err
	}
	return count, writer.Close()
}
