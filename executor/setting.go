package executor

import (
	"strings"

	"yisql/internal/charset"
	"yisql/internal/pgerr"
	"yisql/internal/plan"
	"yisql/internal/settings"
	"yisql/internal/types"
)

// A liveSetting is a fact about the session or its transaction. Its set, if it
// has one, takes "" for the default.
type liveSetting struct {
	get func(*Session) string
	set func(s *Session, name, text string) error
}

var liveSettings = map[string]liveSetting{
	"transaction_isolation": {func(s *Session) string { return isolationName(s.txn.repeatableRead) }, (*Session).setIsolation},
	"transaction_read_only": {func(s *Session) string { return settings.OnOff(s.txn.readOnly || s.engine.isStandby()) }, (*Session).setReadOnly},
	// Only serializable transactions are ever deferred.
	"transaction_deferrable": {func(*Session) string { return "off" }, func(*Session, string, string) error { return nil }},
	"in_hot_standby":         {get: func(s *Session) string { return settings.OnOff(s.engine.isStandby()) }},
	"is_superuser":           {get: func(s *Session) string { return settings.OnOff(s.user().Superuser) }},
	"session_authorization": {func(s *Session) string { return s.user().Name }, func(s *Session, _, text string) error {
		if text != "" && text != s.user().Name {
			return pgerr.Unsupported("SET SESSION AUTHORIZATION").WithHint("Connect as that role.")
		}
		return nil
	}},
}

func init() {
	fact("pg_client_encoding() name", func(s *Session) any {
		_, name, _ := s.setting("client_encoding")
		return name
	})
}

// Encoding returns the client's, or nil if its text needs no conversion. The
// session itself takes and gives only UTF-8.
func (s *Session) Encoding() *charset.Encoding { return s.values.Encoding }

// setting returns a setting's name as it is spelled, and its value.
func (s *Session) setting(name string) (spelling, text string, err error) {
	if spelling, text, err = s.values.Get(name); liveSettings[spelling].get != nil {
		text = liveSettings[spelling].get(s)
	}
	return spelling, text, err
}

func (s *Session) set(name, text string, local bool) error {
	if live := liveSettings[strings.ToLower(name)]; live.set != nil {
		return live.set(s, name, text)
	}
	return s.change(local, func(v *settings.Values) (*settings.Values, error) { return v.With(name, text) })
}

func (s *Session) reset(name string, local bool) error {
	if live := liveSettings[strings.ToLower(name)]; live.set != nil {
		return live.set(s, name, "")
	}
	return s.change(local, func(v *settings.Values) (*settings.Values, error) {
		if name == "" {
			return s.initial, nil
		}
		return v.Reset(name, s.initial)
	})
}

func (s *Session) change(local bool, apply func(*settings.Values) (*settings.Values, error)) error {
	values, err := apply(s.values)
	kept := s.kept
	switch {
	case err != nil || local:
	case kept == s.values:
		kept = values
	default:
		kept, err = apply(kept)
	}
	if err == nil {
		s.adopt(values, kept)
	}
	return err
}

// adopt puts values in force.
func (s *Session) adopt(values, kept *settings.Values) {
	old := s.values
	if s.values, s.kept = values, kept; values == old {
		return
	}
	s.typeEnv.Location, s.typeEnv.ExtraFloatDigits, s.owner.Timeout = values.Location, values.ExtraFloatDigits, values.LockTimeout
	if values.SearchPath != old.SearchPath || values.Location != old.Location || values.SeqScan != old.SeqScan || values.IndexScan != old.IndexScan {
		s.planning = nil
	}
}

// reported is what the client was last told.
type reported struct {
	values  *settings.Values
	standby bool
	primary bool // it has been told so, at any time
	texts   map[string]string
}

func (s *Session) reportSettings() {
	r, standby := &s.reported, s.engine.isStandby()
	if r.values == s.values && r.standby == standby {
		return
	}
	r.primary = r.primary || !standby
	if r.values, r.standby = s.values, standby; r.texts == nil {
		r.texts = map[string]string{}
	}
	for setting := range s.values.All() {
		if !setting.Reported {
			continue
		}
		_, text, _ := s.setting(setting.Name)
		if old, told := r.texts[setting.Name]; !told || old != text {
			r.texts[setting.Name] = text
			s.client.ParameterStatus(setting.Name, text)
		}
	}
}

func (s *Session) runSet(_ *Portal, set *plan.Set) (result, error) {
	if set.Local && !s.txn.isBlock() {
		s.warn(pgerr.NoActiveSQLTransaction, "SET LOCAL can only be used in transaction blocks")
	}
	if set.Reset {
		return done(set.Tag, s.reset(set.Name, set.Local))
	}
	return done(set.Tag, s.set(set.Name, set.Value, set.Local))
}

func (s *Session) showColumns(show *plan.Show) ([]Column, error) {
	if show.Name == "all" {
		return columnsOf(types.Text, "name", "setting", "description"), nil
	}
	spelling, _, err := s.setting(show.Name)
	return columnsOf(types.Text, spelling), err
}

func (s *Session) show(_ *Portal, show *plan.Show) (result, error) {
	if show.Name != "all" {
		_, text, err := s.setting(show.Name)
		return result{tag: "SHOW", rows: &listedRows{rows: [][]types.Value{textRow(text)}}}, err
	}
	var all listedRows
	for setting := range s.values.All() {
		_, text, _ := s.setting(setting.Name)
		all.rows = append(all.rows, textRow(setting.Name, text, setting.Description))
	}
	return result{tag: "SHOW", rows: &all}, nil
}
