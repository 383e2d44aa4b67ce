package executor

import (
	"yisql/internal/catalog"
	"yisql/internal/lock"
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
	mode, locked := lock.Mode(l.Mode), map[catalog.OID]bool{}
	for _, table := range l.Tables {
		if err := s.mayUse(table, mode == lock.AccessShare, mode != lock.AccessShare); err != nil {
			return result{}, err
		}
		if err := s.lockRelation(table, l, locked); err != nil {
			return result{}, err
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
