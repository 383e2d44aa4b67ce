package bench

import (
	"context"
	"net"
	"syscall"

	"github.com/jackc/pgx/v5/pgconn"
	"golang.org/x/sys/unix"
)

// blockingSocket waits for a reply on its own thread, as libpq does. Go's poller
// would add a hand-over between threads to each round trip, on either server.
type blockingSocket struct {
	net.Conn
	raw syscall.RawConn
	fds [1]unix.PollFd
}

// withBlockingSockets returns a copy of config whose connections have them.
func withBlockingSockets(config *pgconn.Config) *pgconn.Config {
	blocking := config.Copy()
	blocking.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := config.DialFunc(ctx, network, address)
		if socket, ok := conn.(syscall.Conn); ok {
			if raw, err := socket.SyscallConn(); err == nil {
				return &blockingSocket{Conn: conn, raw: raw}, nil
			}
		}
		return conn, err
	}
	return blocking
}

func (s *blockingSocket) Read(p []byte) (int, error) {
	_ = s.raw.Control(func(fd uintptr) {
		const milliseconds = 50 // after which the poller takes over, and honours deadlines
		s.fds[0] = unix.PollFd{Fd: int32(fd), Events: unix.POLLIN}
		_, _ = unix.Poll(s.fds[:], milliseconds) // whatever it finds, the read will too
	})
	return s.Conn.Read(p)
}
