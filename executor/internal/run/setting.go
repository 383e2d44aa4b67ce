package run

import (
	"cmp"
	"strings"

	"yisql/executor/internal/settings"
)

// A liveSetting is a fact about the session or its transaction. Its set, if it
// has one, takes "" for the default.
type liveSetting struct {
	get func(*Runner) string
	set func(r *Runner, name, text string, local bool) error
}

var liveSettings = map[string]liveSetting{
	"transaction_isolation": {func(r *Runner) string { return isolationName(r.Txn.RepeatableRead()) }, (*Runner).setIsolation},
	"transaction_read_only": {func(r *Runner) string { return settings.OnOff(r.Txn.ReadOnly() || r.Server.IsStandby()) }, (*Runner).setReadOnly},
	// Only serializable transactions are ever deferred.
	"transaction_deferrable": {func(*Runner) string { return "off" }, func(*Runner, string, string, bool) error { return nil }},
	"in_hot_standby":         {get: func(r *Runner) string { return settings.OnOff(r.Server.IsStandby()) }},
	"is_superuser":           {get: func(r *Runner) string { return settings.OnOff(r.role(r.chosenRole()).Superuser) }},
	"session_authorization":  {func(r *Runner) string { return r.SessionUser().Name }, (*Runner).setAuthorization},
	"role":                   {(*Runner).roleSetting, (*Runner).setRole},
}

// Setting returns a setting's name as it is spelled, and its value.
func (r *Runner) Setting(name string) (spelling, text string, err error) {
	spelling, text, err = r.Settings.Get(name)
	if get := liveSettings[spelling].get; get != nil {
		text = get(r)
	}
	return spelling, text, err
}

// Set does what SET does.
func (r *Runner) Set(name, text string, local bool) error {
	if set := liveSettings[strings.ToLower(name)].set; set != nil {
		return set(r, name, text, local)
	}
	if err := r.Access().RequireSetting(name); err != nil {
		return err
	}
	return r.Settings.Set(name, text, local)
}

// Reset does what RESET does; "" stands for ALL.
func (r *Runner) Reset(name string, local bool) error {
	if set := liveSettings[strings.ToLower(name)].set; set != nil {
		return set(r, name, "", local)
	}
	if err := r.Access().RequireSetting(name); err != nil {
		return err
	}
	return r.Settings.Reset(name, local)
}

func (r *Runner) settingsChanged(old *settings.Values) {
	now := r.Settings.Values
	r.Types.Location, r.Types.ExtraFloatDigits = now.Location, now.ExtraFloatDigits
	r.Types.ISOIntervals = now.ISOIntervals
	r.Types.Search = &now.Search
	r.Backend.Locks.Timeout = now.LockTimeout
	if now.Roles != old.Roles || now.SearchPath != old.SearchPath || now.Location != old.Location || now.SeqScan != old.SeqScan || now.IndexScan != old.IndexScan {
		r.planning = nil
	}
}

func (r *Runner) setIsolation(name, text string, _ bool) error {
	repeatableRead, err := settings.ParseIsolation(name, cmp.Or(text, isolationName(r.Settings.RepeatableRead)))
	if err != nil {
		return err
	}
	return r.Txn.SetRepeatableRead(repeatableRead)
}

func isolationName(repeatableRead bool) string {
	if repeatableRead {
		return "repeatable read"
	}
	return "read committed"
}

func (r *Runner) setReadOnly(name, text string, _ bool) error {
	readOnly, err := settings.ParseBool(name, cmp.Or(text, settings.OnOff(r.Settings.ReadOnly)))
	if err != nil {
		return err
	}
	return r.Txn.SetReadOnly(readOnly)
}
