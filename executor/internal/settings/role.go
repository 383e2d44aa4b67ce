package settings

import "yisql/internal/lang/types"

// Roles are those that a session has taken on. A zero stands for none.
type Roles struct {
	// Session is from SET SESSION AUTHORIZATION, and Current from SET ROLE.
	Session, Current types.OID
}

// WithRoles returns v with other roles. The caller has checked that they are allowed.
func (v *Values) WithRoles(roles Roles) *Values {
	if v.Roles == roles {
		return v
	}
	next := *v
	next.Roles = roles
	return &next
}

// SetRoles changes the roles: if local, only until the transaction ends.
func (s *State) SetRoles(local bool, change func(*Roles)) {
	_ = s.change(local, func(v *Values) (*Values, error) { // it has no error to pass on
		roles := v.Roles
		change(&roles)
		return v.WithRoles(roles), nil
	})
}
