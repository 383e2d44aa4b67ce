package temp

import (
	"errors"
	"net"
	"sync/atomic"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"
	"github.com/jackc/pgx/v5"
	"github.com/spf13/pflag"

	"yisql/cmd/yisql/internal/serve"
)

func TestNoSyncReachesTheDisk(t *testing.T) {
	if got := countSyncs(t, func(files vfs.FS) vfs.FS { return files }); got == 0 {
		t.Error("no sync was counted on an ordinary file system")
	}
	if got := countSyncs(t, func(files vfs.FS) vfs.FS { return unsyncedFS{files} }); got != 0 {
		t.Errorf("%d syncs reached the disk", got)
	}
}

// syncCounter counts the syncs of the file systems that it is injected into.
type syncCounter struct{ atomic.Int64 }

func (*syncCounter) String() string { return "sync counter" }

func (c *syncCounter) MaybeError(op errorfs.Op) error {
	if op.Kind == errorfs.OpFileSync || op.Kind == errorfs.OpFileSyncData || op.Kind == errorfs.OpFileSyncTo {
		c.Add(1)
	}
	return nil
}

func countSyncs(t *testing.T, wrap func(vfs.FS) vfs.FS) int64 {
	listener, err := net.Listen("tcp", net.JoinHostPort(host, "0"))
	if err != nil {
		t.Fatal(err)
	}
	address := endpoint{port: listener.Addr().(*net.TCPAddr).Port, password: "secret"}
	var syncs syncCounter
	server := serve.NewEmbedded(pflag.NewFlagSet("", pflag.ContinueOnError))
	stop, err := server.Start(listener, wrap(errorfs.Wrap(vfs.Default, &syncs)), t.TempDir(), address.password)
	if err != nil {
		t.Fatal(err)
	}
	conn, err := pgx.Connect(t.Context(), address.url())
	if err != nil {
		t.Fatal(errors.Join(err, stop()))
	}
	_, writeErr := conn.Exec(t.Context(), `CREATE EXTENSION vector; CREATE TABLE t (v vector(1));
		CREATE INDEX ON t USING yi (v); INSERT INTO t VALUES ('[1]')`)
	_, checkpointErr := conn.Exec(t.Context(), "CHECKPOINT")
	if err := errors.Join(writeErr, checkpointErr, conn.Close(t.Context()), stop()); err != nil {
		t.Fatal(err)
	}
	return syncs.Load()
}
