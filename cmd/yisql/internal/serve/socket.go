package serve

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"time"

	"github.com/spf13/pflag"
)

// defaultSocketMode admits every local user, as loopback does.
const defaultSocketMode = 0o777

// socketOptions describe the Unix socket, which exists only if dir is set.
type socketOptions struct {
	dir  string
	mode permissions
}

func (o *socketOptions) declare(f *pflag.FlagSet) {
	o.mode = defaultSocketMode
	f.StringVar(&o.dir, "socket-dir", "", "also take connections at a Unix socket in this `folder`")
	f.Var(&o.mode, "socket-mode", "the socket's permissions; 0700 admits only this user")
}

// listen makes the socket under the name that clients expect for the port.
// Closing the listener removes it.
func (o *socketOptions) listen(ctx context.Context, port int) (net.Listener, error) {
	path, err := filepath.Abs(filepath.Join(o.dir, ".s.PGSQL."+strconv.Itoa(port)))
	if err != nil {
		return nil, err
	}
	if longest := len(syscall.RawSockaddrUnix{}.Path) - 1; len(path) > longest {
		return nil, fmt.Errorf("%s is longer than the %d bytes that a socket's path may have; choose a shorter --socket-dir", path, longest)
	}
	if err := removeStaleSocket(path); err != nil {
		return nil, err
	}
	// Linux gives the file the socket's mode, so nobody gets in before the Chmod. Other systems refuse.
	config := net.ListenConfig{Control: func(_, _ string, raw syscall.RawConn) error {
		return raw.Control(func(fd uintptr) { _ = syscall.Fchmod(int(fd), uint32(o.mode)) })
	}}
	listener, err := config.Listen(ctx, "unix", path)
	if err != nil {
		return nil, fmt.Errorf("%w; choose a folder that exists, and that this user can write to, with --socket-dir", err)
	}
	if err := os.Chmod(path, fs.FileMode(o.mode)); err != nil {
		return nil, errors.Join(err, listener.Close())
	}
	return listener, nil
}

// removeStaleSocket removes what a killed server left, and nothing else.
func removeStaleSocket(path string) error {
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return fmt.Errorf("cannot use --socket-dir: %w", err)
	case info.Mode().Type() != fs.ModeSocket:
		return fmt.Errorf("%s exists and is not a socket: remove it, or choose another --socket-dir", path)
	}
	conn, err := net.DialTimeout("unix", path, time.Second)
	if errors.Is(err, syscall.ECONNREFUSED) {
		return os.Remove(path)
	}
	if err == nil {
		_ = conn.Close()
	}
	return fmt.Errorf("%s is in use: stop the program that has it, or choose another --socket-dir", path)
}

// permissions is a flag in octal, as chmod takes.
type permissions uint32

func (p *permissions) String() string { return fmt.Sprintf("%04o", uint32(*p)) }
func (p *permissions) Type() string   { return "mode" }

func (p *permissions) Set(text string) error {
	const bits = 9
	mode, err := strconv.ParseUint(text, 8, bits)
	if err != nil {
		return errors.New("expected permissions in octal, as in 0770")
	}
	*p = permissions(mode)
	return nil
}
