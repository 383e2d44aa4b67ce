package replica

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/raft"
	"github.com/rs/zerolog"
)

// patience is how long a member waits for one reason before it logs that.
const patience = 3 * silence

// delay is why a member cannot go on, if it cannot.
type delay struct {
	log zerolog.Logger

	mu     sync.Mutex
	reason string
	logAt  time.Time
}

func (d *delay) set(reason string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if reason != d.reason {
		d.reason, d.logAt = reason, time.Now().Add(patience)
	}
	if reason != "" && time.Now().After(d.logAt) {
		d.logAt = time.Now().Add(logRepeat)
		d.log.Warn().Msg(reason)
	}
}

func (d *delay) get() string {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.reason
}

// diagnoseRegularly finds out why, whenever this member hears from no leader.
func (m *Member) diagnoseRegularly() {
	for m.sleep(silence / 2) {
		if m.lease.binds() {
			m.delay.set("")
			continue
		}
		var voters []string
		for _, server := range m.servers() {
			if server.Suffrage == raft.Voter {
				voters = append(voters, string(server.Address))
			}
		}
		if len(voters) == 0 || !m.caughtUp() {
			m.delay.set("this member is catching up, and cannot vote yet; it hears from no leader. Start the members that have the data")
			continue
		}
		end, err := logEnd(m.recent, m.snapshots.latest())
		if err == nil { // or else Raft has just cut the log
			m.delay.set(diagnose(m.status(), end, voters, m.askAll(m.ctx, voters), m.foundCommand()))
		}
	}
}

// foundCommand returns what founds a new group on this member's data.
func (m *Member) foundCommand() string {
	return fmt.Sprintf("yisql found --data %s --raft %s --peers %s --leave %s",
		shellWord(m.dataDir), shellWord(m.config.Address), shellWord(strings.Join(m.config.Peers, ",")), m.identity.Load().Group)
}

func shellWord(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./:,"
	if strings.Trim(text, plain) == "" {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// diagnose says why a member has no leader, given the voters' statuses.
func diagnose(own *status, end position, voters []string, statuses []*status, foundCommand string) string {
	var silent, empty, foreign []string
	for i, s := range statuses {
		switch {
		case s == nil:
			silent = append(silent, voters[i])
		case s.Identity.Founded && s.Identity.Group != own.Identity.Group:
			foreign = append(foreign, s.Address)
		case !s.votesIn(own.Identity.Group):
			empty = append(empty, s.Address)
		case s.Leader != "" && !slices.Contains(s.Members, own.Address):
			return notListed(own.Address)
		}
	}
	reason := fmt.Sprintf("this member hears from no leader, and its log ends at term %d, entry %d", end.Term, end.Index)
	if len(silent) > 0 {
		reason += "; no answer from " + list(silent)
	}
	if len(empty) > 0 {
		reason += "; empty, and so without a vote: " + list(empty)
	}
	if len(foreign) > 0 {
		reason += "; in another group: " + list(foreign)
	}
	if len(voters)-len(empty)-len(foreign) > len(voters)/2 {
		return reason + ". Start the missing members; if most are lost for good, see yisql found --help"
	}
	reason += ". No majority is left, and this member may have the last copy of the data. To go on from it, "
	if len(foreign) > 0 {
		return reason + "stop all members, empty the others' folders, run `" + foundCommand + "`, and start them. " +
			"To give it up and join the other group, start this member with an empty folder"
	}
	return reason + "stop this member, run `" + foundCommand + "`, and start it again"
}
