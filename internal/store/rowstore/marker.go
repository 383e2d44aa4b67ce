package rowstore

import (
	"strings"

	"github.com/cockroachdb/pebble/v2/vfs"
)

// orderedMarkers is the file system as Pebble gets it. To change manifests,
// Pebble creates the new one, creates a marker that names it and removes the old
// marker, and only then syncs the folder. A power cut could keep a later step
// without an earlier one, so here the folder is synced between them.
type orderedMarkers struct{ vfs.FS }

func (m orderedMarkers) Unwrap() vfs.FS { return m.FS }

func (m orderedMarkers) Create(path string, category vfs.DiskWriteCategory) (vfs.File, error) {
	if err := m.syncBefore(path); err != nil {
		return nil, err
	}
	return m.FS.Create(path, category)
}

func (m orderedMarkers) Remove(path string) error {
	if err := m.syncBefore(path); err != nil {
		return err
	}
	return m.FS.Remove(path)
}

func (m orderedMarkers) syncBefore(path string) error {
	if !strings.HasPrefix(m.PathBase(path), "marker.") {
		return nil
	}
	return syncDir(m.FS, m.PathDir(path))
}
