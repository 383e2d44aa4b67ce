package replica

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/rs/zerolog"
)

// Upgrade gives an identity to a member whose group was made without one, and
// does nothing to any other folder. Until every member is known to run a version
// with identities it waits, tells waiting why, and writes nothing, so that the
// older version can still take the folder back.
func Upgrade(ctx context.Context, dataDir string, config Config, log zerolog.Logger, waiting func(reason string) error) error {
	if err := config.Validate(); err != nil {
		return err
	}
	dir := filepath.Join(dataDir, Folder)
	exists, err := hasLog(dir)
	if err != nil || !exists {
		return err
	}
	id, err := agreeOnUpgrade(ctx, dir, &config, log, waiting)
	if err != nil || id == nil {
		return err
	}
	entries, err := openLog(dir, false)
	if err != nil {
		return err
	}
	log.Info().Str("group", id.Group).Msg("all members have been upgraded; the group now has an identity")
	return errors.Join(id.save(entries), entries.Close())
}

// CheckUpgraded refuses a member's folder that [Upgrade] has yet to see through.
// Opening its rows would shut out the version that its peers may still run.
func CheckUpgraded(dataDir string) error {
	dir := filepath.Join(dataDir, Folder)
	h, err := peekHistory(dir, "")
	if err == nil && h.needsUpgrade() {
		return fmt.Errorf("this member's group has not been upgraded: use the yisql that wrote the folder, "+
			"or first start all members with this one; to make it a single server for good, delete %s", dir)
	}
	return err
}

// agreeOnUpgrade returns the identity to record, or nil if the folder needs none.
func agreeOnUpgrade(ctx context.Context, dir string, config *Config, log zerolog.Logger, waiting func(string) error) (_ *identity, err error) {
	entries, err := openLog(dir, true)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, entries.Close()) }()
	h, err := readHistory(dir, entries, config.Address)
	if err != nil || !h.needsUpgrade() {
		return nil, err
	}
	members, err := h.members(entries)
	if err != nil {
		return nil, err
	}
	if len(members) == 0 {
		members = slices.Clone(config.Peers)
	}
	others := slices.DeleteFunc(members, func(address string) bool { return address == config.Address })

	network, err := listen(config, log)
	if err != nil {
		return nil, err
	}
	defer network.Close()
	own := &status{Address: config.Address, Role: "joining", Upgrading: &h.end}
	network.serve(func(context.Context, question) *status { return own })
	delay := delay{log: log}
	for {
		id, reason := judgeUpgrade(own, others, network.askAll(ctx, others))
		if id != nil {
			return id, nil
		}
		delay.set(reason)
		if err := waiting(reason); err != nil {
			return nil, err
		}
		select {
		case <-time.After(pollInterval):
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}

// judgeUpgrade returns the identity that a member should record, or why it must
// wait. The member with the longest log, which knows best who the others are,
// chooses it once all have answered.
func judgeUpgrade(own *status, others []string, statuses []*status) (*identity, string) {
	ends := map[string]position{own.Address: *own.Upgrading}
	chooser := own
	var silent []string
	for i, s := range statuses {
		if s == nil {
			silent = append(silent, others[i])
			continue
		}
		if end, seen := s.Identity.Upgraded[own.Address]; seen && end == *own.Upgrading {
			return &identity{Group: s.Identity.Group, Founded: true, Upgraded: s.Identity.Upgraded}, ""
		}
		if s.Upgrading == nil {
			continue
		}
		ends[s.Address] = *s.Upgrading
		order := s.Upgrading.compare(*chooser.Upgrading)
		if order > 0 || order == 0 && s.Address < chooser.Address {
			chooser = s
		}
	}
	switch {
	case len(silent) > 0:
		return nil, fmt.Sprintf("this folder was written by an older yisql, and stays untouched until every member runs this one: "+
			"no answer from %s. Stop all members, upgrade them, and start them; start one that is lost with an empty folder", list(silent))
	case chooser != own:
		return nil, "waiting for " + chooser.Address + " to give the upgraded group its identity"
	}
	return &identity{Group: rand.Text(), Founded: true, Upgraded: ends}, ""
}
