package serve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"os"
	"runtime/debug"
	"syscall"

	"yisql/executor"
	"yisql/internal/base/simd"
	"yisql/internal/base/tasklet"
	"yisql/internal/base/version"
	"yisql/pgwire"
)

func (o *options) run(ctx context.Context, stdout io.Writer) error {
	listener, err := listen("--listen", o.listen)
	if err != nil {
		return err
	}
	defer listener.Close()
	address := listener.Addr().(*net.TCPAddr)
	// An old folder may hold a password, which only the engine can tell.
	if _, err := os.Stat(o.engine.Dir); err != nil {
		if err := o.checkExposure(address, o.engine.Password != ""); err != nil {
			return err
		}
	}
	var monitor *monitor
	if o.metrics != "" {
		if monitor, err = startMonitor(o.metrics, o.profile, o.engine.Log); err != nil {
			return err
		}
		defer monitor.close()
	}

	o.group.advertise(address)
	for {
		if err := o.serve(ctx, listener, monitor, stdout); !errors.Is(err, executor.ErrOutdated) {
			return err
		}
		if ctx.Err() != nil {
			return nil
		}
		o.engine.Log.Info().Msg("reopening on the leader's copy of the data")
		if listener, err = listen("--listen", address.String()); err != nil {
			return err
		}
	}
}

// serve runs an engine until ctx ends or the engine stops, and closes the listener.
func (o *options) serve(ctx context.Context, listener net.Listener, monitor *monitor, stdout io.Writer) error {
	defer listener.Close()
	address := listener.Addr().(*net.TCPAddr)
	listeners := []net.Listener{listener}
	if o.socket.dir != "" {
		socket, err := o.socket.listen(ctx, address.Port)
		if err != nil {
			return err
		}
		defer socket.Close()
		listeners = append(listeners, socket)
	}
	engine, err := o.open()
	if err != nil {
		return err
	}
	if err := o.checkExposure(address, engine.HasPassword()); err != nil {
		return errors.Join(err, engine.Close())
	}
	monitor.watch(engine)
	o.announce(stdout, address)
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go func() {
		select {
		case <-engine.Stopped():
			stop()
		case <-ctx.Done():
		}
	}()
	pgwire.NewServer(engine, o.wire).ServeAll(ctx, listeners...)

	o.engine.Log.Info().Msg("stopping")
	monitor.watch(nil)
	cause := engine.Err()
	if err := engine.Close(); err != nil {
		return err
	}
	return cause
}

func listen(flag, address string) (net.Listener, error) {
	if _, _, err := net.SplitHostPort(address); err != nil {
		return nil, fmt.Errorf("%s must be HOST:PORT, as in 127.0.0.1:5433, not %q", flag, address)
	}
	listener, err := net.Listen("tcp", address)
	switch {
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("%s is in use: stop the program that has it, or choose another port with %s", address, flag)
	case err != nil:
		return nil, fmt.Errorf("%w; choose another address with %s", err, flag)
	}
	return listener, nil
}

func (o *options) checkExposure(address *net.TCPAddr, hasPassword bool) error {
	if address.IP.IsLoopback() || hasPassword || o.wire.TrustRemote {
		return nil
	}
	return fmt.Errorf("%s can be reached from other machines, and postgres has no password: "+
		"set YISQL_PASSWORD or --password-file, or let anyone in with --insecure-no-password", o.listen)
}

func (o *options) open() (*executor.Engine, error) {
	engine, err := executor.OpenArchived(o.engine, o.archive)
	switch {
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS), errors.Is(err, syscall.ENOTDIR):
		return nil, fmt.Errorf("%w; choose a folder that this user can write to with --data", err)
	case err != nil:
		return nil, fmt.Errorf("cannot open %s: %w", o.engine.Dir, err)
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(engine.HeapLimit())
	}
	tasklet.AllowSpareProcessors()
	if o.engine.DirectIO {
		tasklet.AllowBlockingReads()
	}
	return engine, nil
}

// announce logs that the server is up, and prints how to reach it.
func (o *options) announce(stdout io.Writer, address *net.TCPAddr) {
	log := o.engine.Log
	log.Info().Str("version", version.String()).Str("data", o.engine.Dir).Stringer("listen", address).
		Stringer("memory", o.memory).Str("kernels", simd.Level()).Msg("ready")
	if !address.IP.IsLoopback() && o.wire.Certificate == nil {
		log.Warn().Msg("remote connections are not encrypted; set --tls-cert and --tls-key")
	}
	host := address.IP.String()
	if address.IP.IsUnspecified() {
		host = "127.0.0.1"
	}
	fmt.Fprintf(stdout, "Connect with: psql -h %s -p %d -U postgres\n", host, address.Port)
}
