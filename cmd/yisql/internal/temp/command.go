package temp

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/spf13/cobra"

	"yisql/cmd/yisql/internal/serve"
)

// Exit asks for the process to end with a status other than 0.
type Exit struct {
	Status int
	// Cause is what to report. It is nil if the program has spoken for itself.
	Cause error
}

func (e *Exit) Error() string { return fmt.Sprintf("exit status %d", e.Status) }

// Command returns the command.
func Command() *cobra.Command {
	command := &cobra.Command{
		Use:   "temp [flags] [-- COMMAND [ARGUMENT...]]",
		Short: "Run a command with a throwaway server",
		Long: `Start an empty server on a free loopback port, and run a command with DATABASE_URL and
the PG variables set for it. Signals are passed on to the command, and its exit status
becomes this one's. The server and its data are then removed.

With no command, print the server's URL and wait for SIGINT or SIGTERM.

The server has a random password, and never syncs its files.`,
		Example: "  yisql temp -- pytest\n  yisql temp -- go test ./...\n  yisql temp -- psql\n  yisql temp",

		DisableFlagsInUseLine: true,
	}
	command.Flags().SetInterspersed(false) // flags after the program's name are its own
	server := serve.NewEmbedded(command.Flags())
	command.RunE = func(command *cobra.Command, args []string) error {
		return run(command.Context(), server, args, command.OutOrStdout())
	}
	return command
}

func run(ctx context.Context, server *serve.Embedded, args []string, stdout io.Writer) error {
	// From here on no signal ends the process before it has cleaned up.
	signals := catchSignals()
	defer signal.Stop(signals)
	if ctx.Err() != nil {
		return errors.New("interrupted")
	}

	address, stop, err := start(server)
	if err != nil {
		return err
	}
	if len(args) == 0 {
		return errors.Join(announce(address, stdout, signals), stop())
	}
	exit := runProgram(args, address.environment(os.Environ()), signals)
	exit.Cause = errors.Join(exit.Cause, stop())
	if exit.Status == 0 {
		return exit.Cause
	}
	return &exit
}

// start runs the server in a new folder. stop ends it, and removes the folder.
func start(server *serve.Embedded) (address endpoint, stop func() error, err error) {
	listener, err := net.Listen("tcp", net.JoinHostPort(host, "0"))
	if err != nil {
		return endpoint{}, nil, err
	}
	folder, err := newFolder(os.TempDir())
	if err != nil {
		return endpoint{}, nil, errors.Join(err, listener.Close())
	}
	address = endpoint{port: listener.Addr().(*net.TCPAddr).Port, password: rand.Text()}
	stopServer, err := server.Start(listener, unsyncedFS{vfs.Default}, folder.data(), address.password)
	if err != nil {
		return endpoint{}, nil, errors.Join(err, listener.Close(), folder.remove())
	}
	return address, func() error { return errors.Join(stopServer(), folder.remove()) }, nil
}

// announce prints the URL, and waits for a signal.
func announce(address endpoint, stdout io.Writer, signals <-chan os.Signal) error {
	if _, err := fmt.Fprintln(stdout, address.url()); err != nil {
		return err
	}
	<-signals
	return nil
}
