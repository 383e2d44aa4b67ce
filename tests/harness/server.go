package harness

import (
	"cmp"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// patience bounds every wait. It is long enough for a slow, busy machine.
const patience = 2 * time.Minute

// A Server is a yisql process and its data folder. Its fields may be changed
// whenever it is not running.
type Server struct {
	Endpoint
	Dir   string
	Flags []string // for "yisql serve"
	Env   []string
	// Program, if set, runs in place of this tree's yisql.
	Program string
	// SkipCheck is for a test that leaves the folder damaged on purpose.
	SkipCheck bool
	// ExpectDamage and ExpectPanic are for a test that causes one on purpose.
	// Without them, a server that logs damage or a panic fails the test.
	ExpectDamage, ExpectPanic bool

	logFile string
	process *exec.Cmd
	exited  chan struct{}
}

// Start runs a new server with the given flags.
func Start(t testing.TB, flags ...string) *Server {
	t.Helper()
	s := New(t, flags...)
	s.Start()
	return s
}

// New prepares a server without starting it.
func New(t testing.TB, flags ...string) *Server {
	dir := t.TempDir()
	s := &Server{
		Endpoint: Endpoint{t: t, Address: "127.0.0.1:0"},
		Dir:      filepath.Join(dir, "data"),
		Flags:    flags,
		logFile:  filepath.Join(dir, "log"),
	}
	t.Cleanup(s.finish)
	return s
}

var readyLine = regexp.MustCompile(`Connect with: psql -h (\S+) -p (\d+) `)

// Start runs the server and waits until it is ready. It keeps the port that
// it had before.
func (s *Server) Start() {
	s.t.Helper()
	before := len(s.Log())
	s.Launch()
	Eventually(s.t, "the server to start", func() bool {
		select {
		case <-s.exited:
			s.process = nil
			s.t.Fatal("the server did not start")
		default:
		}
		match := readyLine.FindStringSubmatch(s.Log()[before:])
		if match != nil && strings.HasSuffix(s.Address, ":0") {
			s.Address = net.JoinHostPort(match[1], match[2])
		}
		return match != nil
	})
}

// Launch is Start without the wait, for killing a server as it recovers.
func (s *Server) Launch() {
	s.t.Helper()
	log, err := os.OpenFile(s.logFile, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		s.t.Fatal(err)
	}
	defer log.Close()
	process := Command(cmp.Or(s.Program, Binary(s.t)), append([]string{"serve", "--data", s.Dir, "--listen", s.Address}, s.Flags...)...)
	process.Env = append(append(process.Env, "YISQL_MEMORY=1GB", "YISQL_PASSWORD="+s.Password), s.Env...)
	process.Stdout, process.Stderr = log, log
	if err := process.Start(); err != nil {
		s.t.Fatal(err)
	}
	exited := make(chan struct{})
	s.process, s.exited = process, exited
	go func() {
		_ = process.Wait() // Stop reads ProcessState
		close(exited)
	}()
}

// Process returns the running process.
func (s *Server) Process() *os.Process { return s.process.Process }

// Log returns all that the server has printed, over all its runs.
func (s *Server) Log() string {
	log, _ := os.ReadFile(s.logFile)
	return string(log)
}

// Stop ends the server with SIGTERM, and expects it to exit cleanly.
func (s *Server) Stop() {
	s.t.Helper()
	if state := s.end(syscall.SIGTERM); !state.Success() {
		s.t.Errorf("the server ended with %v", state)
	}
}

// Kill ends the server with SIGKILL.
func (s *Server) Kill() { s.end(syscall.SIGKILL) }

// Restart is Stop, then Start.
func (s *Server) Restart() {
	s.t.Helper()
	s.Stop()
	s.Start()
}

func (s *Server) end(signal syscall.Signal) *os.ProcessState {
	process := s.process
	s.process = nil
	_ = process.Process.Signal(signal)
	select {
	case <-s.exited:
	case <-time.After(patience):
		_ = process.Process.Signal(syscall.SIGQUIT) // prints its stacks
		<-s.exited
	}
	return process.ProcessState
}

func (s *Server) finish() {
	if s.process != nil {
		s.Stop()
	}
	if _, err := os.Stat(s.Dir); err == nil && !s.SkipCheck {
		if output, err := Yisql(s.t, "check", "--data", s.Dir); err != nil {
			s.t.Errorf("yisql check: %v\n%s", err, output)
		}
	}
	log := s.Log()
	for _, line := range s.faults(log) {
		s.t.Errorf("the server logged: %.500s", line)
	}
	if s.t.Failed() {
		s.t.Logf("the server's log:\n%s", log[:min(len(log), 32<<10)])
	}
}

// Eventually waits until done returns true.
func Eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for pause := time.Millisecond; !done(); pause = min(2*pause, 20*time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(pause)
	}
}

// FreeAddress returns a loopback address that is the test's own until it ends,
// even while nothing listens there. The port is below those that the system hands
// out, and other tests keep off it because this one holds its UDP twin.
func FreeAddress(t testing.TB) string {
	t.Helper()
	var address string
	Eventually(t, "a free port", func() bool {
		address = net.JoinHostPort("127.0.0.1", strconv.Itoa(12000+rand.IntN(20000)))
		twin, err := net.ListenPacket("udp", address)
		if err != nil {
			return false
		}
		t.Cleanup(func() { _ = twin.Close() })
		listener, err := net.Listen("tcp", address)
		return err == nil && listener.Close() == nil
	})
	return address
}
