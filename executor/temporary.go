package executor

import (
	"time"

	"yisql/executor/internal/ddl"
	"yisql/executor/internal/settings"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/catalog"
)

// dropTemporary drops the temporary schema of a session that is closing.
func (s *Session) dropTemporary() {
	// It is given up first: a member that is just becoming the leader then finds it abandoned.
	if schema := s.runner.Backend.Temporary.Swap(0); schema != 0 {
		s.engine.dropTemporary(catalog.OID(schema))
	}
}

// dropAbandoned drops the temporary schemas that no session of this server has. A crash
// leaves them, and so does a change of leader, and a backup holds them.
func (e *Engine) dropAbandoned() {
	schemas := e.server.Catalogs.Committed().TemporarySchemas()
	inUse := map[catalog.OID]bool{}
	for _, backend := range e.server.Backends.All() {
		inUse[catalog.OID(backend.Temporary.Load())] = true
	}
	for _, schema := range schemas {
		if !inUse[schema] {
			e.dropTemporary(schema)
		}
	}
}

// dropTemporary works in a session of its own, whose role and settings no client has touched.
func (e *Engine) dropTemporary(schema catalog.OID) {
	c := e.server.Catalogs.Committed()
	database := catalog.Get[*catalog.Database](c, c.DatabaseOf(schema))
	if database == nil || e.server.Store.Rows.Writable() != nil {
		return // it is gone already, or is the leader's to drop
	}
	s := newSession(e, &maintenanceClient{}, Login{Database: database.Name}, e.firstSuperuser(), database, settings.Defaults())
	defer s.Close()
	err := s.dropSchema(schema)
	for pgerr.Is(err, pgerr.DeadlockDetected) {
		s.rollback()
		err = s.dropSchema(schema)
	}
	if err != nil {
		e.config.Log.Warn().Err(err).Str("database", database.Name).Str("schema", c.SchemaName(schema)).
			Msg("could not drop a session's temporary objects; the next start or leader will")
	}
}

func (s *Session) dropSchema(schema catalog.OID) (err error) {
	s.task.Start(tasklet.Write)
	defer s.task.Stop()
	defer s.contain(&err)
	s.begin(time.Now())
	if err := ddl.DropTemporary(s.Context(), s.runner, schema); err != nil {
		return err
	}
	return s.commit()
}
