package temp

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
)

const (
	folderPrefix = "yisql-temp-"
	// markerFile is made once its folder is locked. So a folder that has one and is
	// not locked was abandoned, and is neither new nor just named like ours.
	markerFile = "throwaway"
)

// folder is a temporary folder that only this user can enter.
type folder struct {
	path string
	// lock is the open folder, which holds a lock for as long as this process lives.
	lock *os.File
	// remover is nil if it could not be started.
	remover  *exec.Cmd
	sweeping sync.WaitGroup
}

func newFolder(parent string) (*folder, error) {
	path, err := os.MkdirTemp(parent, folderPrefix)
	if err != nil {
		return nil, fmt.Errorf("%w; set TMPDIR to a folder that this user can write to", err)
	}
	f := &folder{path: path, remover: startRemover(path)}
	// Where folders cannot be locked, this one stays unmarked, and no sweep takes it.
	f.lock, err = lockFolder(path)
	if err == nil {
		if err := os.WriteFile(filepath.Join(path, markerFile), nil, 0o600); err != nil {
			return nil, errors.Join(err, f.remove())
		}
	}
	f.sweeping.Go(func() { sweep(parent) })
	return f, nil
}

func (f *folder) data() string { return filepath.Join(f.path, "data") }

func (f *folder) remove() error {
	err := os.RemoveAll(f.path)
	if f.remover != nil {
		_ = f.remover.Process.Kill() // it may have been killed already
		_ = f.remover.Wait()
	}
	if f.lock != nil {
		err = errors.Join(err, f.lock.Close())
	}
	f.sweeping.Wait()
	return err
}

// startRemover starts a shell that removes the folder when its input ends, as it
// does however this process dies. It has a session of its own, so that it survives
// a kill of the whole process group. Without a shell, that is left to the next sweep.
func startRemover(path string) *exec.Cmd {
	remover := exec.Command("/bin/sh", "-c", `read -r line; command -p rm -rf -- "$1"`, "sh", path)
	remover.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if _, err := remover.StdinPipe(); err != nil { // remover keeps it open until Wait
		return nil
	}
	if err := remover.Start(); err != nil {
		return nil
	}
	return remover
}

func lockFolder(path string) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_RDONLY|syscall.O_DIRECTORY|syscall.O_NOFOLLOW, 0)
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}

// sweep removes this user's folders whose remover died too, as in a power cut.
// What it cannot remove is no reason to fail the present run.
func sweep(parent string) {
	entries, _ := os.ReadDir(parent)
	for _, entry := range entries {
		path := filepath.Join(parent, entry.Name())
		if !strings.HasPrefix(entry.Name(), folderPrefix) || !isOurs(path) {
			continue
		}
		if lock, err := lockFolder(path); err == nil {
			_ = os.RemoveAll(path)
			_ = lock.Close()
		}
	}
}

func isOurs(path string) bool {
	info, err := os.Lstat(path)
	if err != nil || !info.IsDir() || int(info.Sys().(*syscall.Stat_t).Uid) != os.Geteuid() {
		return false
	}
	_, err = os.Lstat(filepath.Join(path, markerFile))
	return err == nil
}
