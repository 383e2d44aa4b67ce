package executor

import (
	"cmp"
	"time"

	"yisql/internal/store/archive"
)

// Archive describes a continuous backup.
type Archive struct {
	// Place is a folder or an s3:// URL. If it is empty, there is no backup.
	Place string
	// Keep is how far back it reaches.
	Keep time.Duration
}

// DefaultArchiveKeep is what a Keep of zero means.
const DefaultArchiveKeep = 7 * 24 * time.Hour

// journalBytes is how much of its latest history an engine keeps for its archive. It
// comes out of the share that the memory plan leaves to connections and garbage.
func (e *Engine) journalBytes() int {
	if e.archive.Place == "" {
		return 0
	}
	return int(min(max(e.memory.rows/3, 2<<20), 1<<30))
}

func (e *Engine) startArchiver() error {
	if e.archive.Place == "" {
		return nil
	}
	target, err := archive.At(e.archive.Place)
	if err != nil {
		return err
	}
	config := archive.Config{
		Store: e.server.Store, JournalBytes: e.journalBytes(), Dir: e.config.Dir,
		Keep: cmp.Or(e.archive.Keep, DefaultArchiveKeep), Log: e.config.Log,
	}
	if e.server.Member != nil {
		config.Group = e.server.Member.GroupName
	}
	e.archiver, err = target.Start(config)
	return err
}

func (e *Engine) archiveMetrics() []Metric {
	if e.archiver == nil {
		return nil
	}
	status := e.archiver.Status()
	failing := Metric{Name: "yisql_archive_failing", Help: "Whether the last attempt to write to the archive failed."}
	if status.Failing {
		failing.Value = 1
	}
	all := []Metric{
		{Name: "yisql_archive_lag_seconds", Help: "Age of the oldest change that a restore would lack.", Value: status.Lag.Seconds()},
		failing,
	}
	if !status.LastBase.IsZero() {
		all = append(all, Metric{Name: "yisql_archive_base_timestamp_seconds", Help: "When the last base copy was taken.", Value: float64(status.LastBase.Unix())})
	}
	return all
}
