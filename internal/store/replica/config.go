package replica

import (
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
)

const (
	// DefaultLogBytes is the default of Config.LogBytes.
	DefaultLogBytes = 128 << 20
	// minSecret keeps a secret beyond guessing: whoever can connect can try guesses at home.
	minSecret = 32
)

// Config places a server in a group.
type Config struct {
	// Address is the HOST:PORT at which the others reach this member, and its name.
	Address string
	// Listen is where it takes their connections, if not at Address.
	Listen string
	// Peers lists the members' addresses, with this one. Only a new member reads it.
	Peers []string
	// Secret is what members prove to each other over TLS. Without one they stay on loopback.
	Secret string
	// SQLAddress is where clients reach this member.
	SQLAddress string
	// LogBytes is how much of the log is kept, at least, for members that fall behind.
	LogBytes int64
}

// Validate says, in terms of the server's flags, what is wrong with c.
func (c *Config) Validate() error {
	if err := c.checkAddress(c.Address); err != nil {
		return fmt.Errorf("--raft: %w", err)
	}
	for i, peer := range c.Peers {
		if err := c.checkAddress(peer); err != nil {
			return fmt.Errorf("--peers: %w", err)
		}
		if slices.Contains(c.Peers[:i], peer) {
			return fmt.Errorf("--peers lists %s twice", peer)
		}
	}
	if c.Listen != "" {
		if host, _, err := net.SplitHostPort(c.Listen); err != nil {
			return fmt.Errorf("--raft-listen must be HOST:PORT, not %q", c.Listen)
		} else if c.Secret == "" && !isLoopback(host) {
			return fmt.Errorf("--raft-listen: %w", needSecret(c.Listen))
		}
	}
	switch {
	case !slices.Contains(c.Peers, c.Address):
		return fmt.Errorf("--peers must list every member, including this one as %s", c.Address)
	case c.Secret != "" && len(c.Secret) < minSecret:
		return fmt.Errorf("the group's secret must have at least %d characters; make one with: openssl rand -hex 32", minSecret)
	case c.LogBytes < 0:
		return errors.New("--raft-log cannot be negative")
	}
	return nil
}

// checkAddress refuses what cannot be a member's address.
func (c *Config) checkAddress(address string) error {
	host, port, err := net.SplitHostPort(address)
	number, _ := strconv.ParseUint(port, 10, 32)
	unprintable := slices.ContainsFunc([]byte(host), func(b byte) bool { return b <= ' ' || b > '~' })
	switch {
	case err != nil || number == 0 || number > 65535 || unprintable || len(host) > 253:
		return fmt.Errorf("a member's address must be HOST:PORT, as in 127.0.0.1:7001, not %q", address)
	case host == "" || net.ParseIP(host).IsUnspecified():
		return fmt.Errorf("%s is not an address that other members can reach; to listen there, use --raft-listen", address)
	case c.Secret == "" && !isLoopback(host):
		return needSecret(address)
	}
	return nil
}

func isLoopback(host string) bool { return host == "localhost" || net.ParseIP(host).IsLoopback() }

func needSecret(address string) error {
	return fmt.Errorf("%s is beyond loopback, so members must authenticate each other: "+
		"give all of them the same YISQL_RAFT_SECRET or --raft-secret-file", address)
}
