package serve

import (
	"context"
	"net"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/spf13/pflag"

	"yisql/pgwire"
)

// Embedded is a single server that another command runs within its own process.
// No YISQL_ variable configures it, since those describe the user's real server.
type Embedded struct{ options options }

// NewEmbedded returns a server that is not yet started, and adds its few flags to f.
func NewEmbedded(f *pflag.FlagSet) *Embedded {
	e := &Embedded{}
	all := pflag.NewFlagSet("", pflag.ContinueOnError)
	e.options.declare(all)
	f.AddFlag(all.Lookup("memory"))
	f.AddFlag(all.Lookup("max-connections"))
	f.StringVar(&e.options.logLevel, "log-level", "error", all.Lookup("log-level").Usage)
	return e
}

// Start opens a data folder and serves it. stop ends all connections, and closes
// the listener and the folder.
func (e *Embedded) Start(listener net.Listener, files vfs.FS, dir, password string) (stop func() error, err error) {
	o := &e.options
	o.engine.FS, o.engine.Dir, o.engine.Password = files, dir, password
	if err := o.resolveLimits(); err != nil {
		return nil, err
	}
	if err := o.resolveLog(); err != nil {
		return nil, err
	}
	engine, err := o.open()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		pgwire.NewServer(engine, o.wire).Serve(ctx, listener)
	}()
	return func() error {
		cancel()
		<-stopped
		return engine.Close()
	}, nil
}
