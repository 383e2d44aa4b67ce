package settings

import "strings"

// State is one session's settings, as they change and are undone.
type State struct {
	// Values are in force.
	*Values
	// kept is what remains of them after a commit, which ends SET LOCAL.
	kept *Values
	// initial is what RESET returns to.
	initial *Values
	// invented are the custom names that the session has ever set. Nothing undoes that.
	invented map[string]bool
	changed  func(old *Values)
}

// NewState returns the state of a new session. It calls changed whenever other
// values have come into force.
func NewState(initial *Values, changed func(old *Values)) State {
	return State{Values: initial, kept: initial, initial: initial, changed: changed}
}

// Initial returns the values that the session began with.
func (s *State) Initial() *Values { return s.initial }

// Get is that of Values, except that a custom setting which was set once is then
// empty rather than unknown, as in PostgreSQL.
func (s *State) Get(name string) (spelling, text string, err error) {
	name = strings.ToLower(name)
	if s.invented[name] {
		return name, s.texts[name], nil
	}
	return s.Values.Get(name)
}

// invent notes a name, if it is a valid custom one.
func (s *State) invent(name string) {
	name = strings.ToLower(name)
	if name == "" || s.invented[name] || len(s.invented) >= maxCustom {
		return
	}
	if d, err := find(name); d != nil || err != nil {
		return
	}
	if s.invented == nil {
		s.invented = map[string]bool{}
	}
	s.invented[strings.Clone(name)] = true
}

// Set changes a setting: if local, only until the transaction ends.
func (s *State) Set(name, text string, local bool) error {
	s.invent(name)
	return s.change(local, func(v *Values) (*Values, error) { return v.With(name, text) })
}

// Reset gives a setting, or with "" all of them, its initial value.
func (s *State) Reset(name string, local bool) error {
	s.invent(name)
	return s.change(local, func(v *Values) (*Values, error) {
		if name == "" {
			return s.initial.WithRoles(v.Roles), nil
		}
		return v.Reset(name, s.initial)
	})
}

func (s *State) change(local bool, apply func(*Values) (*Values, error)) error {
	values, err := apply(s.Values)
	kept := s.kept
	switch {
	case err != nil || local:
	case kept == s.Values:
		kept = values
	default:
		kept, err = apply(kept)
	}
	if err == nil {
		s.Restore(Saved{values, kept})
	}
	return err
}

// Saved is a moment of a State.
type Saved struct{ values, kept *Values }

// Save returns what Restore needs to undo all later changes.
func (s *State) Save() Saved { return Saved{s.Values, s.kept} }

// Restore returns to an earlier moment.
func (s *State) Restore(saved Saved) {
	old := s.Values
	s.Values, s.kept = saved.values, saved.kept
	if s.Values != old {
		s.changed(old)
	}
}

// Withdraw ends the SET clauses of a function, each "name=value", which led from before
// to after. What its body has set stays, unless that was SET LOCAL of one of those names.
func (s *State) Withdraw(config []string, before, after Saved) {
	if s.Save() == after {
		s.Restore(before)
		return
	}
	values := s.Values
	for _, setting := range config {
		name, _, _ := strings.Cut(strings.ToLower(setting), "=")
		base := before.values
		if s.kept.texts[name] != after.kept.texts[name] {
			base = s.kept
		}
		// The value was in force once, so it cannot be refused.
		if reset, err := values.Reset(name, base); err == nil {
			values = reset
		}
	}
	s.Restore(Saved{values, s.kept})
}

// EndLocal undoes SET LOCAL.
func (s *State) EndLocal() { s.Restore(Saved{s.kept, s.kept}) }

// SetWidth sets the search width until the transaction ends. Unlike hnsw.ef_search it
// takes 0, for each index's own.
func (s *State) SetWidth(width int) {
	values := *s.Values
	values.Width = width
	s.Restore(Saved{&values, s.kept})
}
