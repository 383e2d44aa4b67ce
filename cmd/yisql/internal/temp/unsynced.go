package temp

import "github.com/cockroachdb/pebble/v2/vfs"

// unsyncedFS is a file system on which a sync does nothing.
type unsyncedFS struct{ vfs.FS }

func (u unsyncedFS) Unwrap() vfs.FS { return u.FS }

func (u unsyncedFS) Create(name string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return unsynced(u.FS.Create(name, category))
}

func (u unsyncedFS) Open(name string, options ...vfs.OpenOption) (vfs.File, error) {
	return unsynced(u.FS.Open(name, options...))
}

func (u unsyncedFS) OpenReadWrite(name string, category vfs.DiskWriteCategory, options ...vfs.OpenOption) (vfs.File, error) {
	return unsynced(u.FS.OpenReadWrite(name, category, options...))
}

func (u unsyncedFS) OpenDir(name string) (vfs.File, error) {
	return unsynced(u.FS.OpenDir(name))
}

func (u unsyncedFS) ReuseForWrite(oldName, newName string, category vfs.DiskWriteCategory) (vfs.File, error) {
	return unsynced(u.FS.ReuseForWrite(oldName, newName, category))
}

type unsyncedFile struct{ vfs.File }

func unsynced(file vfs.File, err error) (vfs.File, error) {
	if err != nil {
		return nil, err
	}
	return unsyncedFile{file}, nil
}

func (unsyncedFile) Sync() error     { return nil }
func (unsyncedFile) SyncData() error { return nil }

func (unsyncedFile) SyncTo(int64) (fullSync bool, err error) { return true, nil }
