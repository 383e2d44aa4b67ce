package executor

import (
	"yisql/executor/internal/ddl"
	"yisql/executor/internal/run"
	"yisql/internal/lang/plan"
)

func discard(s *Session, _ *Portal, d *plan.Discard) (run.Result, error) {
	r := s.runner
	switch d.What {
	case "ALL":
		if err := s.txn.ForbidBlock("DISCARD ALL"); err != nil {
			return run.Result{}, err
		}
		if err := r.Reset("session_authorization", false); err != nil {
			return run.Result{}, err
		}
		s.portals.closeAll()
		s.statements.clear()
		s.txn.Locks.ReleaseAllSession()
		r.Sequences = run.Sequences{}
		if err := r.Reset("", false); err != nil {
			return run.Result{}, err
		}
		return run.Done("DISCARD ALL", ddl.DiscardTemporary(s.Context(), r))
	case "TEMP":
		return run.Done("DISCARD TEMP", ddl.DiscardTemporary(s.Context(), r))
	case "PLANS":
		r.ForgetPlans()
	case "SEQUENCES":
		r.Sequences = run.Sequences{}
	}
	return run.Done("DISCARD "+d.What, nil)
}
