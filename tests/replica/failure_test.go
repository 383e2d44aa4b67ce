package replica

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/anishathalye/porcupine"
	"github.com/jackc/pgx/v5"

	"yisql/tests/harness"
)

var seed = flag.Uint64("seed", 1, "what chooses the failures in TestFailuresUnderClients")

const (
	writers   = 4
	registers = 3
	// unknown is the output of a swap that may or may not have happened.
	unknown = int64(-1)
	// clientPatience is how long a client waits for a leader that may be paused.
	clientPatience = 3 * time.Second
)

// swap puts a new value in a register, and returns the one before. Without a
// value it only reads.
type swap struct {
	register int
	value    int64
}

var swapModel = porcupine.Model{
	Partition: func(history []porcupine.Operation) [][]porcupine.Operation {
		parts := make([][]porcupine.Operation, registers)
		for _, op := range history {
			parts[op.Input.(swap).register] = append(parts[op.Input.(swap).register], op)
		}
		return parts
	},
	Init: func() any { return int64(0) },
	Step: func(state, input, output any) (bool, any) {
		if input.(swap).value == 0 {
			return output == state, state
		}
		return output == unknown || output == state, input.(swap).value
	},
}

// workload swaps registers, and in the same transaction inserts an item named
// after the new value.
type workload struct {
	g            *group
	began        time.Time
	values       atomic.Int64
	acknowledged atomic.Int64
	// lastCall is when the latest of the acknowledged swaps began.
	lastCall atomic.Int64

	mu      sync.Mutex
	history []porcupine.Operation // of the swaps
	reads   []porcupine.Operation
}

func (w *workload) now() int64 { return int64(time.Since(w.began)) }

func (w *workload) run(ctx context.Context, client int) {
	for ; ctx.Err() == nil; time.Sleep(20 * time.Millisecond) {
		conn, err := pgx.Connect(ctx, w.g.dsn("read-write"))
		if err != nil {
			continue
		}
		for ctx.Err() == nil && w.swap(conn, client) == nil && w.readSoon(conn, client) == nil {
			time.Sleep(5 * time.Millisecond)
		}
		_ = conn.Close(context.Background())
	}
}

func (w *workload) swap(conn *pgx.Conn, client int) error {
	value := w.values.Add(1)
	input, call, previous := swap{int(value % registers), value}, w.now(), unknown
	var batch pgx.Batch
	batch.Queue("INSERT INTO items (name, embedding) VALUES ($1, $2::text::vector)",
		fmt.Sprint("item ", value), fmt.Sprintf("[%d,%d,%d]", value, value%7, value%11))
	batch.Queue("UPDATE registers SET previous = value, value = $2 WHERE id = $1 RETURNING previous", input.register, value).
		QueryRow(func(row pgx.Row) error { return row.Scan(&previous) })
	ctx, cancel := context.WithTimeout(context.Background(), clientPatience)
	defer cancel()
	err := conn.SendBatch(ctx, &batch).Close()
	op := porcupine.Operation{ClientId: client, Input: input, Call: call, Output: previous, Return: w.now()}
	switch code := harness.Code(err); {
	case err == nil:
		w.lastCall.Store(call)
		w.acknowledged.Add(1)
	case code == "25006" || code == "40001":
		return err // and it must have left no trace
	case code == "" || code == "08007" || code == "57P01":
		op.Output, op.Return = unknown, math.MaxInt64
	default:
		w.g.t.Errorf("a writer got %v", err)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	w.history = append(w.history, op)
	return err
}

func (w *workload) readSoon(conn *pgx.Conn, client int) error {
	ctx, cancel := context.WithTimeout(context.Background(), clientPatience)
	defer cancel()
	return w.read(ctx, conn, client)()
}

// read asks for a register now, and returns what waits for the answer.
func (w *workload) read(ctx context.Context, conn *pgx.Conn, client int) func() error {
	input, call := swap{register: client % registers}, w.now()
	answer := send(ctx, conn, fmt.Sprint("SELECT value FROM registers WHERE id = ", input.register))
	return func() error {
		text, err := answer()
		if err != nil {
			return err
		}
		value, err := strconv.ParseInt(text, 10, 64)
		w.mu.Lock()
		defer w.mu.Unlock()
		w.reads = append(w.reads, porcupine.Operation{ClientId: client, Input: input, Call: call, Output: value, Return: w.now()})
		return err
	}
}

// awaitProgress waits for swaps that begin after the call.
func (w *workload) awaitProgress(after string) {
	w.g.t.Helper()
	since := w.now()
	harness.Eventually(w.g.t, "writes to resume after "+after, func() bool { return w.lastCall.Load() > since })
	w.g.t.Logf("writes resumed %v after %s", time.Duration(w.now()-since).Round(time.Millisecond), after)
	goal := w.acknowledged.Load() + 40
	harness.Eventually(w.g.t, "more writes after "+after, func() bool { return w.acknowledged.Load() >= goal })
}

// failures each break the group in one way, see writes resume, and mend it.
var failures = []func(*workload, *switchboard, *rand.Rand){
	func(w *workload, _ *switchboard, _ *rand.Rand) {
		leader, _ := w.g.roles()
		leader.Kill()
		w.awaitProgress("the leader was killed")
		leader.Start()
	},
	func(w *workload, _ *switchboard, random *rand.Rand) {
		follower := w.g.anyFollower(random)
		follower.Kill()
		w.awaitProgress("a follower was killed")
		follower.Start()
	},
	func(w *workload, board *switchboard, _ *rand.Rand) {
		leader, _ := w.g.roles()
		board.cut.Store(leader)
		if _, err := try(leader.DSN(), "INSERT INTO items (id, name, embedding) VALUES (-1, 'cut off', '[0,0,0]')"); err == nil {
			w.g.t.Error("a leader that is cut off acknowledged a write")
		}
		w.awaitProgress("the leader was cut off")
		w.g.await(leader, "t", "SELECT pg_is_in_recovery()")
		board.heal()
	},
	func(w *workload, _ *switchboard, _ *rand.Rand) {
		for _, m := range w.g.members {
			m.Kill()
		}
		w.g.start()
		w.awaitProgress("all were killed and restarted")
	},
	func(w *workload, _ *switchboard, _ *rand.Rand) {
		leader, _ := w.g.roles()
		leader.Stop()
		w.awaitProgress("the leader was stopped")
		leader.Start()
	},
	func(w *workload, _ *switchboard, _ *rand.Rand) {
		leader, conn := w.g.connectToLeader()
		leader.pause()
		w.awaitProgress("the leader was paused")
		answer := w.read(w.g.t.Context(), conn, writers)
		leader.resume()
		_ = answer() // a refusal is right too
	},
	func(w *workload, _ *switchboard, random *rand.Rand) {
		follower := w.g.anyFollower(random)
		follower.pause()
		w.awaitProgress("a follower was paused")
		time.Sleep(time.Duration(random.IntN(1500)) * time.Millisecond)
		follower.resume()
	},
	func(w *workload, _ *switchboard, _ *rand.Rand) {
		leader, _ := w.g.roles()
		leader.empty()
		leader.Start()
		w.awaitProgress("the leader was emptied")
	},
	// Of the two that have the latest commits, one forgets them and one is paused.
	func(w *workload, _ *switchboard, random *rand.Rand) {
		behind := w.g.anyFollower(random)
		behind.Kill()
		w.awaitProgress("a follower was left behind")
		leader, followers := w.g.roles()
		emptied := followers[0]
		if emptied == behind {
			emptied = followers[1]
		}
		leader.pause()
		emptied.empty()
		emptied.Start()
		behind.Start()
		time.Sleep(time.Duration(2000+random.IntN(1000)) * time.Millisecond)
		leader.resume()
		w.awaitProgress("a follower was emptied while the leader was paused")
	},
}

func (g *group) anyFollower(random *rand.Rand) *member {
	_, followers := g.roles()
	return followers[random.IntN(len(followers))]
}

func TestFailuresUnderClients(t *testing.T) {
	t.Parallel()
	g := newGroup(t, "--raft-log", "64kB")
	board := wire(g)
	g.start()
	g.write(schema + `;
		CREATE TABLE registers (id int PRIMARY KEY, value bigint, previous bigint);
		INSERT INTO registers SELECT i, 0, 0 FROM generate_series(0, ` + strconv.Itoa(registers-1) + `) i`)
	w := &workload{g: g, began: time.Now()}
	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	for client := range writers {
		running.Go(func() { w.run(ctx, client) })
	}
	w.awaitProgress("the start")

	random := rand.New(rand.NewPCG(*seed, 0))
	for _, i := range random.Perm(len(failures)) {
		g.awaitReady() // or two could be without the data
		failures[i](w, board, random)
	}
	stop()
	running.Wait()

	g.write("UPDATE registers SET previous = value") // decides whatever was in doubt
	w.verify(g.awaitEqual("SELECT name FROM items ORDER BY id"), g.awaitEqual("SELECT value FROM registers ORDER BY id"))
	g.awaitEqual(digest)
	for _, m := range g.members {
		for _, op := range w.history {
			if op.Output != unknown {
				g.awaitSearch(m, int(op.Input.(swap).value))
				break
			}
		}
	}
}

// verify checks the history against what the group ended with. A transaction's
// item says whether its swap happened, so none can be half there.
func (w *workload) verify(items, finalValues string) {
	t, stored := w.g.t, map[string]bool{}
	for name := range strings.SplitSeq(items, "\n") {
		stored[name] = true
	}
	history := w.reads
	end := w.now()
	for _, op := range w.history {
		switch name := fmt.Sprint("item ", op.Input.(swap).value); {
		case stored[name]:
			delete(stored, name)
			op.Return = min(op.Return, end)
			history = append(history, op)
		case op.Output != unknown:
			t.Errorf("%s was acknowledged, and is lost", name)
		}
	}
	if len(stored) > 0 {
		t.Errorf("writes that were refused are there: %v", stored)
	}
	for register, text := range strings.Split(finalValues, "\n") {
		value, _ := strconv.ParseInt(text, 10, 64)
		history = append(history, porcupine.Operation{Input: swap{register, 0}, Call: end + 1, Output: value, Return: end + 2})
	}
	if !porcupine.CheckOperations(swapModel, history) {
		t.Errorf("with seed %d, the history of %d reads and swaps is not linearizable", *seed, len(history))
	}
}
