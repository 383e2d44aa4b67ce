package released

import (
	"context"
	"crypto/tls"
	"net"
	"time"

	"github.com/rs/zerolog"

	"yisql/executor"
	"yisql/pgwire"
)

var (
	_ time.Duration                                        = pgwire.DefaultLoginTimeout
	_ float64                                              = pgwire.DefaultMaxConnections // untyped
	_ float64                                              = pgwire.DefaultMaxMessage     // untyped
	_ time.Duration                                        = pgwire.DefaultWriteTimeout
	_ func(*executor.Engine, pgwire.Config) *pgwire.Server = pgwire.NewServer
	_                                                      = pgwire.Server{}
	_ func(*pgwire.Server, context.Context, net.Listener)  = (*pgwire.Server).Serve
)

var _ = struct {
	Certificate    *tls.Certificate
	TrustRemote    bool
	MaxConnections int
	MaxMessage     int
	LoginTimeout   time.Duration
	WriteTimeout   time.Duration
	Log            zerolog.Logger
}(pgwire.Config{})

func _() {
	const _ = pgwire.DefaultLoginTimeout
	constant([pgwire.DefaultMaxConnections - 500]struct{}{})
	constant([pgwire.DefaultMaxMessage - 268435456]struct{}{})
	const _ = pgwire.DefaultWriteTimeout
}
