package replica

import "errors"

// Ready returns why the member should get no traffic, or nil if it should.
func (m *Member) Ready() error {
	r := m.raft.Load()
	if r == nil {
		return errors.New("this member has not joined a group")
	}
	if leader, _ := r.LeaderWithID(); leader == "" {
		return errors.New("this member hears from no leader")
	}
	return nil
}
