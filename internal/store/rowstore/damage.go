package rowstore

import (
	"time"

	"github.com/cockroachdb/pebble/v2"

	"yisql/internal/base/pgerr"
)

const (
	damageHint = "Reads of other blocks go on. Restore a backup or, in a group, restart this member with an empty folder."
	// damagePause follows background work that met damage, and so will fail again.
	damagePause = time.Minute
)

// Damage returns the first bad block that was met since the store opened, or else
// why its files cannot be compacted, or nil. Reads go on, but for those of a bad
// block. Writes go on until a compaction meets one, and then fail with the cause.
func (s *Store) Damage() error {
	if err := s.damage.Load(); err != nil {
		return *err
	}
	return s.compactor.refusal()
}

// corruption strips what Pebble adds for its own use from such an error.
func corruption(err error) error {
	if info := pebble.ExtractDataCorruptionInfo(err); info != nil {
		return info.Details
	}
	return err
}

// foundDamage logs each damaged file once. By default Pebble would end the process.
func (s *Store) foundDamage(info pebble.DataCorruptionInfo) {
	var err error = pgerr.New(pgerr.DataCorrupted, "the row store is damaged: %v", info.Details).WithHint(damageHint)
	s.damage.CompareAndSwap(nil, &err)
	if _, known := s.damagedFiles.LoadOrStore(info.Path, nil); !known {
		s.config.Log.Error().Err(info.Details).Str("file", info.Path).Msg("the row store is damaged")
	}
}

// backgroundFailed hears of Pebble's failed flushes, compactions and statistics.
func (s *Store) backgroundFailed(err error) {
	s.config.Log.Error().Err(corruption(err)).Msg("background work of the row store failed")
	// A flush reads no file, so this is the job that reads each file's statistics. It
	// would start again at once, and unlike the other two it holds no lock here.
	if pebble.IsCorruptionError(err) && !s.compactor.failedWith(err) {
		s.pause(damagePause)
	}
}

// pauseAfter spaces the attempts at background work that has failed.
func (s *Store) pauseAfter(err error) {
	if pgerr.Is(err, pgerr.DataCorrupted) {
		s.pause(damagePause)
	} else {
		s.pause(failurePause)
	}
}
