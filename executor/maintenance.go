package executor

import (
	"yisql/internal/catalog"
	"yisql/internal/lock"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
)

func (s *Session) discard(_ *Portal, d *plan.Discard) (result, error) {
	switch d.What {
	case "ALL":
		if err := s.forbidBlock("DISCARD ALL"); err != nil {
			return result{}, err
		}
		s.portals.closeIf(func(*Portal) bool { return true })
		s.closeStatements()
		s.adopt(s.initial, s.initial)
		s.owner.ReleaseAllSession()
		s.sequences = sequenceMemory{}
	case "PLANS":
		s.planning = nil
	case "SEQUENCES":
		s.sequences = sequenceMemory{}
	}
	return done("DISCARD "+d.What, nil)
}

func (s *Session) lock(_ *Portal, l *plan.Lock) (result, error) {
	if err := s.needBlock("LOCK TABLE"); err != nil {
		return result{}, err
	}
	mode := lock.Mode(l.Mode)
	for _, table := range l.Tables {
		if err := s.mayUse(table, mode == lock.AccessShare, mode != lock.AccessShare); err != nil {
			return result{}, err
		}
		if !l.NoWait {
			if err := s.owner.Acquire(s.Context(), objectKey(table), mode); err != nil {
				return result{}, err
			}
		} else if object := s.catalog().Object(table); object != nil && !s.owner.TryAcquire(objectKey(table), mode) {
			return result{}, pgerr.New(pgerr.LockNotAvailable, `could not obtain lock on relation "%s"`, object.Head().Name)
		}
	}
	return done("LOCK TABLE", nil)
}

// vacuum only waits for work that goes on anyway. ANALYZE has none: row counts
// are always current, and a search measures its filter as it runs.
func (s *Session) vacuum(_ *Portal, v *plan.Vacuum) (result, error) {
	if v.AnalyzeOnly {
		return done("ANALYZE", nil)
	}
	if err := s.forbidBlock("VACUUM"); err != nil {
		return result{}, err
	}
	tables := v.Tables
	if len(tables) == 0 {
		tables = []*catalog.Table{nil}
	}
	for _, table := range tables {
		if err := s.engine.store.Settle(s.Context(), table); err != nil {
			return result{}, err
		}
	}
	return done("VACUUM", nil)
}

func (s *Session) checkpoint(*Portal, *plan.Checkpoint) (result, error) {
	if err := s.needSuperuser("do CHECKPOINT"); err != nil {
		return result{}, err
	}
	return done("CHECKPOINT", s.engine.store.Checkpoint(s.Context()))
}
