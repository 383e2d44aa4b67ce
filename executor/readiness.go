package executor

// Ready returns why the engine should get no traffic now, or nil if it should.
// Unlike a fault that Health reports, the cause may be one that no restart mends.
func (e *Engine) Ready() error {
	if err := e.Health(); err != nil {
		return err
	}
	if err := e.server.Store.Rows.Damage(); err != nil {
		return err
	}
	return e.memberReady()
}
