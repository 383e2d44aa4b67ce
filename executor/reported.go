package executor

import (
	"yisql/executor/internal/run"
	"yisql/executor/internal/settings"
)

// reported is what the client was last told of the settings.
type reported struct {
	values  *settings.Values
	standby bool
	primary bool // it has been told so, at any time
	texts   map[string]string
}

// update tells the client what has changed.
func (last *reported) update(r *run.Runner, client Client) {
	standby := r.Server.IsStandby()
	if last.values == r.Settings.Values && last.standby == standby {
		return
	}
	last.values, last.standby = r.Settings.Values, standby
	last.primary = last.primary || !standby
	if last.texts == nil {
		last.texts = map[string]string{}
	}
	for setting := range r.Settings.All() {
		if !setting.Reported {
			continue
		}
		_, text, _ := r.Setting(setting.Name)
		if old, told := last.texts[setting.Name]; !told || old != text {
			last.texts[setting.Name] = text
			client.ParameterStatus(setting.Name, text)
		}
	}
}
