package executor

import (
	"context"
	"errors"

	"github.com/cockroachdb/pebble/v2/vfs"

	"yisql/internal/store"
	"yisql/internal/store/replica"
)

// Group places an engine in a group of replicas. If a version that gave groups no
// identity wrote the folder, Open waits until every member is being opened.
type Group struct {
	// Address is the HOST:PORT at which the other members reach this one, and its name.
	Address string
	// Listen is where it takes their connections, if not at Address.
	Listen string
	// Peers lists the members' addresses, with this one. Only a new member reads it.
	Peers []string
	// Secret is what members prove to each other over TLS. Without one they stay on loopback.
	Secret string
	// SQLAddress is what followers tell their clients while this member leads.
	SQLAddress string
	// LogBytes is how much of the group's log is kept for members that fall behind.
	LogBytes int64
}

// ErrOutdated stops a member that had fallen too far behind, and has received a
// copy of the leader's data. Close the engine and open it again.
var ErrOutdated = replica.ErrOutdated

func (e *Engine) openMember() (err error) {
	c := &e.config
	if c.Group == nil && c.FS == vfs.Default && e.inGroup() {
		return replica.CheckUpgraded(c.Dir)
	}
	if c.Group == nil {
		return nil
	}
	if c.FS != vfs.Default {
		return errors.New("a member of a group must be on the operating system's files")
	}
	if err := replica.Upgrade(context.Background(), c.Dir, replica.Config(*c.Group), c.Log, func(string) error { return nil }); err != nil {
		return err
	}
	e.server.Member, err = replica.Open(c.Dir, replica.Config(*c.Group), c.Log, func(copyDir string) error {
		return store.ReplaceRows(c.FS, c.Dir, copyDir)
	})
	return err
}

func (e *Engine) closeMember() error {
	if e.server.Member == nil {
		return nil
	}
	return e.server.Member.Close()
}

func (e *Engine) memberReady() error {
	if e.server.Member == nil {
		return nil
	}
	return e.server.Member.Ready()
}

func (e *Engine) inGroup() bool {
	_, err := e.config.FS.Stat(e.config.FS.PathJoin(e.config.Dir, replica.Folder))
	return err == nil
}

// Stopped closes when a member of a group can go no further, for the reason that
// Err gives. A single server's never does.
func (e *Engine) Stopped() <-chan struct{} {
	if e.server.Member == nil {
		return nil
	}
	return e.server.Member.Stopped()
}

// Err returns why the engine has stopped, or nil.
func (e *Engine) Err() error {
	if e.server.Member == nil {
		return nil
	}
	return e.server.Member.Err()
}
