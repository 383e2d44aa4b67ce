package executor

import (
	"bytes"
	"errors"

	"yisql/internal/types"
)

func init() {
	tableFunction("yi_backup() (path text, data bytea)", (*Session).backup)
}

// backup streams a copy of the data folder. A file is the data of its rows, in order.
func (s *Session) backup(_ []types.Value, emit func([]types.Value) bool) error {
	if err := s.needSuperuser("take a backup"); err != nil {
		return err
	}
	return s.engine.store.Backup(s.Context(), func(path string, chunk []byte) error {
		if !emit(row(path, types.BytesValue(bytes.Clone(chunk)))) {
			return errors.New("the rest of the backup is not wanted")
		}
		return s.Context().Err()
	})
}
