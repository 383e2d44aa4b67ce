package replica

import (
	"errors"
	"io"
	"time"

	"github.com/hashicorp/raft"
)

const (
	// receiveStall is how long a member waits for more of a copy. Raft does nothing
	// else meanwhile, not even vote.
	receiveStall = 4 * silence
	// sendStall is how long a leader waits for a member to take more of one, or to sync it.
	sendStall = time.Minute
)

var errNoVote = errors.New("this member may not vote now")

// transport stands between Raft and the network. It withholds the votes that
// this member may not cast, notes what leases and readiness rest on, and ends
// the transfer of a copy that has stalled.
type transport struct {
	*raft.NetworkTransport
	member   *Member
	requests chan raft.RPC
}

func newTransport(m *Member, config *raft.Config) *transport {
	return &transport{member: m, requests: make(chan raft.RPC), NetworkTransport: raft.NewNetworkTransportWithConfig(&raft.NetworkTransportConfig{
		Stream: m.network, MaxPool: 3, Timeout: rpcTimeout, Logger: config.Logger, MsgpackUseNewTimeFormat: true,
	})}
}

func (t *transport) Consumer() <-chan raft.RPC { return t.requests }

// forward passes Raft the requests that it may see, until the member stops.
func (t *transport) forward() {
	stopped := t.member.ctx.Done()
	for {
		select {
		case rpc := <-t.NetworkTransport.Consumer():
			if !t.screen(&rpc) {
				continue
			}
			select {
			case t.requests <- rpc:
			case <-stopped:
			}
		case <-stopped:
			return
		}
	}
}

// screen reports whether Raft should get a request, and otherwise answers it.
func (t *transport) screen(rpc *raft.RPC) bool {
	m := t.member
	r := m.raft.Load()
	switch request := rpc.Command.(type) {
	case *raft.AppendEntriesRequest:
		t.hear(request)
		fitToSnapshot(request, m.snapshots.latest())
	case *raft.InstallSnapshotRequest:
		rpc.Reader = &timedReader{Reader: rpc.Reader, stalled: func() { m.network.hangUp(string(request.Addr)) }}
	case *raft.RequestPreVoteRequest:
		if !t.mayVote(false) {
			rpc.Respond(&raft.RequestPreVoteResponse{Term: r.CurrentTerm()}, nil)
			return false
		}
	case *raft.RequestVoteRequest:
		if !t.mayVote(request.LeadershipTransfer) {
			rpc.Respond(&raft.RequestVoteResponse{Term: r.CurrentTerm()}, nil)
			return false
		}
		t.screenVote(rpc, request.LeadershipTransfer)
	case *raft.TimeoutNowRequest:
		leader, _ := r.LeaderWithID()
		if !m.caughtUp() || string(leader) != string(request.Addr) {
			rpc.Respond(&raft.TimeoutNowResponse{}, errNoVote)
			return false
		}
	}
	return true
}

// fitToSnapshot takes out of a request what this member's snapshot stands for,
// which is committed and so the same on any leader. Raft would look for it in the
// log, refuse the request, and be sent one copy after another.
func fitToSnapshot(request *raft.AppendEntriesRequest, latest *snapshot) {
	if latest == nil || request.PrevLogEntry > latest.Index {
		return
	}
	// What the log has after these entries need not be the leader's.
	sent := uint64(len(request.Entries))
	request.LeaderCommitIndex = min(request.LeaderCommitIndex, request.PrevLogEntry+sent)
	request.Entries = request.Entries[min(latest.Index-request.PrevLogEntry, sent):]
	request.PrevLogEntry, request.PrevLogTerm = 0, 0
}

// mayVote is asked for this member's own candidacy too. A leader that hands over
// has given up its lease, which frees the others of their promises.
func (t *transport) mayVote(handover bool) bool {
	return t.member.caughtUp() && (handover || !t.member.lease.binds())
}

// screenVote takes back a vote if a heartbeat was answered while Raft cast it.
func (t *transport) screenVote(rpc *raft.RPC, handover bool) {
	answer, candidate := make(chan raft.RPCResponse, 1), rpc.RespChan
	rpc.RespChan = answer
	t.member.running.Go(func() {
		select {
		case response := <-answer:
			if vote, ok := response.Response.(*raft.RequestVoteResponse); ok && !t.mayVote(handover) {
				vote.Granted = false
			}
			candidate <- response
		case <-t.member.ctx.Done():
		}
	})
}

// hear notes a leader's request, before Raft answers it.
func (t *transport) hear(request *raft.AppendEntriesRequest) {
	m := t.member
	r := m.raft.Load()
	if r != nil && request.Term < r.CurrentTerm() {
		return
	}
	m.lease.give()
	if request.LeaderCommitIndex > 0 {
		m.feed.announce(request.LeaderCommitIndex)
	}
}

func (t *transport) SetHeartbeatHandler(handle func(raft.RPC)) {
	t.NetworkTransport.SetHeartbeatHandler(func(rpc raft.RPC) {
		if request, ok := rpc.Command.(*raft.AppendEntriesRequest); ok {
			t.hear(request)
		}
		handle(rpc)
	})
}

func (t *transport) AppendEntries(id raft.ServerID, target raft.ServerAddress, request *raft.AppendEntriesRequest, response *raft.AppendEntriesResponse) error {
	sent := time.Now()
	err := t.NetworkTransport.AppendEntries(id, target, request, response)
	if err == nil && response.Success {
		t.member.lease.hold(target, promise{request.Term, sent})
	}
	return err
}

func (t *transport) RequestVote(id raft.ServerID, target raft.ServerAddress, request *raft.RequestVoteRequest, response *raft.RequestVoteResponse) error {
	if !t.mayVote(request.LeadershipTransfer) {
		return errNoVote
	}
	return t.NetworkTransport.RequestVote(id, target, request, response)
}

// InstallSnapshot gives up on a member that takes nothing. Raft would allow it
// eleven hours for each gigabyte, and the log is not trimmed meanwhile.
func (t *transport) InstallSnapshot(id raft.ServerID, target raft.ServerAddress, request *raft.InstallSnapshotRequest,
	response *raft.InstallSnapshotResponse, data io.Reader,
) error {
	timer := time.AfterFunc(sendStall, func() { t.member.network.hangUp(string(target)) })
	defer timer.Stop()
	t.member.snapshots.countSender(1, false)
	err := t.NetworkTransport.InstallSnapshot(id, target, request, response, io.TeeReader(data, timerReset{timer}))
	// A small copy fits in the buffers of a connection that is then refused.
	t.member.snapshots.countSender(-1, err == nil && response.Success)
	return err
}

// timerReset restarts a timer of sendStall at each write.
type timerReset struct{ timer *time.Timer }

func (w timerReset) Write(data []byte) (int, error) {
	w.timer.Reset(sendStall)
	return len(data), nil
}

// timedReader calls stalled, which must end the read, when one takes receiveStall.
type timedReader struct {
	io.Reader
	stalled func()
}

func (r *timedReader) Read(buffer []byte) (int, error) {
	timer := time.AfterFunc(receiveStall, r.stalled)
	defer timer.Stop()
	return r.Reader.Read(buffer)
}
