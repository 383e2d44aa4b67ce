// Package replica makes a row store a member of a Raft group.
//
// Consensus is hashicorp/raft's, and what the log's entries mean is the row
// store's. This package joins the two: it ships a leader's outbox, applies what
// the group commits, and lets members find and trust each other.
//
// # Snapshots
//
// The row store is itself durable, and knows the last entry that it applied. So
// taking a snapshot copies nothing: it syncs the store and notes the index, and
// the log before it can go. Files move only when a member is too far behind.
// The leader then sends a checkpoint of its store as it is at that moment, which
// may be past the snapshot's index; the receiver skips the entries in between.
// The receiver puts the copy aside and stops with [ErrOutdated]. The next [Open]
// moves it into place, so a crash and a catch-up take the same path.
//
// # Identity
//
// Raft assumes that whoever answers at a member's address is that member, with
// all that it ever stored. A lost disk breaks that, and the rest of this essay
// restores it. We assume one process to an address, and that a disk is either
// kept or lost, never put back as it was at an earlier time.
//
// A group has a random name, which a member stores in the file that has its log
// and votes. Raft runs only on a member with a name, and takes connections only
// from members with the same. So no group can overwrite another's data. There are
// four ways to get a name: founding, admission, [Found] and [Upgrade].
//
// # Founding
//
// The founder is the one peer with a single server's data, or else the first by
// address. When every peer has answered that it is in no group, and lists the same
// peers:
//
//  1. The founder records a name, as a proposal.
//  2. Each peer that sees the proposal in the founder's own status records it.
//  3. The founder, seeing it recorded by all, records that the group is founded.
//  4. Each peer that sees its recorded name founded, by anybody, records that too.
//
// Every step is one write, chosen from statuses alone, so a crash only delays it.
// Nobody votes before step 3, and after it the proposal is no longer on offer. So
// whoever has recorded the name has kept its disk since before the first vote, and
// may vote. A disk lost any later leaves a member that must be admitted.
//
// Raft's first entry is written afterwards, and again at the next start if that was
// cut short. A founder with data writes a snapshot instead, and its peers nothing:
// they know of no voters, and so call no election, until they have a copy.
//
// # Admission
//
// An empty member E may have voted, confirmed entries, and promised to ignore old
// terms. It runs no Raft, and asks the leader to admit it. The leader, in term T,
// then writes an entry B, and answers once that is committed. E's old disk was
// gone before B existed, and its new one takes nothing yet, so a majority Q that
// does not include E has B. E records T and B's index. It starts Raft in term T, and
// neither votes nor stands until its log reaches B. That covers all it forgot:
//
//   - Its term. Leaders before T are refused, as by any member in term T. Nor did it
//     know of a leader after T: that one's voters would have included a member of Q,
//     which would then have refused B.
//   - Its votes. A candidate that it voted for asked before B existed, so its log
//     lacks B. It needs a vote from Q. Either it had that before B came, and then
//     its term is at most T, or it is refused for its log. So a forgotten vote
//     elects nobody after T, and up to T, E votes only for those who have B.
//   - Its entries. All that it confirmed, and that can still be committed, come
//     before B, and it has them again before it votes.
//   - What the leader remembers of it. That match index is below B, and Q has
//     committed up to B, so it decides nothing any more. Raft never lowers it, but
//     does go back to send what E lacks. E can confirm an entry after B only with
//     all before it, so it counts toward a commit only once it has caught up.
//
// Without such a majority there is no admission, and the group waits. The
// configuration never changes for an emptied member, so no crash of a leader can
// leave that half done.
//
// # Founding alone
//
// [Found] gives a stopped member a new name. At its next start it adds to its own
// log a configuration in which only it votes, and so commits all that it had. The
// name comes first, so that the old group never sees that entry. The other peers
// are listed without a vote, come by admission, and are promoted like any new member.
//
// # Upgrade
//
// Groups from before there were names speak another protocol, so the two versions
// never talk. [Upgrade] only reads until every member of the latest configuration
// has answered in the new one. The member with the longest log then records a name,
// with the end of each member's log. Another takes that name if its own log ends
// just there, which shows it to be the folder that answered, with its votes intact.
//
// # Lease
//
// A member that answers a leader promises to vote for nobody, itself included, for
// a silence; one that starts behaves as if it had just promised. A leader that a
// majority answered, to requests sent at time t or later, therefore knows that no
// other is elected before t plus a silence. It answers as the primary until a
// little before that. The store compares with the clock at each statement, so a
// leader that wakes from a pause need not notice anything first. Only a handover
// overrides the promises, and a leader hands over only when it has no clients.
// Commits never rest on clocks; only the freshness of the primary's reads does.
package replica
