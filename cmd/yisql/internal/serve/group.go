package serve

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"yisql/executor"
	"yisql/internal/store/replica"
)

// groupOptions are the flags that make a server a replica.
type groupOptions struct {
	config     executor.Group
	secretFile string
	log        size
}

func (g *groupOptions) declare(f *pflag.FlagSet) {
	g.log = replica.DefaultLogBytes
	g.declareMembers(f)
	f.StringVar(&g.config.Listen, "raft-listen", "", "where to take the members' connections, as `HOST:PORT` (default --raft)")
	f.Var(&g.log, "raft-log", "how much of the group's log to keep for members that fall behind")
}

func (g *groupOptions) declareMembers(f *pflag.FlagSet) {
	f.StringVar(&g.config.Address, "raft", "", "be a member of a group of replicas, which the others reach at `HOST:PORT`")
	f.StringSliceVar(&g.config.Peers, "peers", nil, "the --raft `addresses` of all members, with this one, separated by commas")
	f.StringVar(&g.secretFile, "raft-secret-file", "", "a `file` with the group's secret, needed beyond loopback (or set YISQL_RAFT_SECRET)")
}

// upgradeGroup returns once a member's folder may be opened, or ctx has ended. It
// comes before the server listens: clients would wait there, and not try the next member.
func (o *options) upgradeGroup(ctx context.Context) error {
	if o.engine.Group == nil {
		return nil
	}
	var monitor *monitor
	defer func() {
		if monitor != nil {
			monitor.close()
		}
	}()
	err := replica.Upgrade(ctx, o.engine.Dir, replica.Config(*o.engine.Group), o.engine.Log, func(reason string) (err error) {
		if monitor == nil && o.metrics != "" {
			monitor, err = startMonitor(o.metrics, o.profile, o.engine.Log)
		}
		monitor.explain(reason)
		return err
	})
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// resolve returns nil for a single server.
func (g *groupOptions) resolve(dataDir string) (_ *executor.Group, err error) {
	c := &g.config
	if c.Address == "" {
		if len(c.Peers) > 0 || c.Listen != "" || g.secretFile != "" {
			return nil, errors.New("--peers, --raft-listen and --raft-secret-file need --raft, with this member's address")
		}
		if state := filepath.Join(dataDir, replica.Folder); exists(state) {
			return nil, fmt.Errorf("%s belongs to a group of replicas: start it with its --raft and --peers, "+
				"or, to make it a single server for good, delete %s", dataDir, state)
		}
		return nil, nil
	}
	for i, peer := range c.Peers {
		c.Peers[i] = strings.TrimSpace(peer)
	}
	if c.Secret, err = readSecret("YISQL_RAFT_SECRET", "--raft-secret-file", g.secretFile); err != nil {
		return nil, err
	}
	c.LogBytes = int64(g.log)
	return c, (*replica.Config)(c).Validate()
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// advertise notes where clients reach this member.
func (g *groupOptions) advertise(listening *net.TCPAddr) {
	host := listening.IP.String()
	if listening.IP.IsUnspecified() {
		host, _, _ = net.SplitHostPort(g.config.Address)
	}
	g.config.SQLAddress = net.JoinHostPort(host, strconv.Itoa(listening.Port))
}
