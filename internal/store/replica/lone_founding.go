package replica

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/rs/zerolog"
)

// Found makes a stopped server the only voter of a new group, whose identity it
// returns. The group starts from all that the folder has, in its rows or its log.
// The other peers are listed, and vote once they have come empty and caught up.
//
// A folder that is in a group must name it as leave, so that the same call cannot
// succeed twice. hasRows says whether the row store has a history. Only a folder
// with no log is asked that.
func Found(ctx context.Context, dataDir string, config Config, leave string, hasRows func() (bool, error)) (group string, err error) {
	if err := config.Validate(); err != nil {
		return "", err
	}
	dir := filepath.Join(dataDir, Folder)
	h, err := peekHistory(dir, config.Address)
	if err != nil {
		return "", err
	}
	hasData := h.end.Index > 0
	if !hasData {
		if hasData, err = hasRows(); err != nil {
			return "", err
		}
	}
	if err := checkPeers(ctx, &config, hasData); err != nil {
		return "", err
	}
	if err := h.checkLeaving(leave); err != nil {
		return "", err
	}

	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", err
	}
	entries, err := openLog(dir, false)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, entries.Close()) }()
	// The member may have run while its peers were asked.
	if h, err = readHistory(dir, entries, config.Address); err != nil {
		return "", err
	}
	if err := entries.Set([]byte(addressKey), []byte(config.Address)); err != nil {
		return "", err
	}
	// The founding entry comes at the next start: under the old identity it would fork that group.
	id := identity{
		Group: rand.Text(), Founded: true, Founder: config.Address, Peers: slices.Sorted(slices.Values(config.Peers)), Alone: true,
		Start: h.end.Index + 1, Term: max(h.term, h.end.Term) + 1,
	}
	return id.Group, errors.Join(id.save(entries), syncPath(dir), syncPath(dataDir), syncPath(filepath.Dir(filepath.Clean(dataDir))))
}

func (h history) checkLeaving(leave string) error {
	id := h.identity
	switch {
	case !id.Founded && leave != "":
		return fmt.Errorf("this folder is not in the group %s", leave)
	case !id.Founded:
		return nil
	case h.end.Index < id.Goal || h.end.Index == 0 && id.Start == 0:
		return errors.New("this member never caught up with its group: found the new one on a member that has the data")
	case leave != id.Group:
		return fmt.Errorf("this folder is in the group %s: if most of its members are lost for good, add --leave %[1]s", id.Group)
	}
	return nil
}

// checkPeers refuses a founding that those peers which answer show to be a mistake.
func checkPeers(ctx context.Context, config *Config, hasData bool) error {
	network, err := newNetwork(config, zerolog.Nop())
	if err != nil {
		return err
	}
	defer network.stop()
	for _, s := range network.askAll(ctx, config.Peers) {
		switch {
		case s == nil:
		case s.Address == config.Address:
			return fmt.Errorf("%s is running: stop it first", s.Address)
		case s.Leader != "":
			return fmt.Errorf("%s is in a group that has a leader: to join that, start this member with an empty folder", s.Address)
		case !hasData && (s.inGroup() || s.HasData):
			return fmt.Errorf("%s has data, and this folder has none: found the group there", s.Address)
		}
	}
	return context.Cause(ctx)
}
