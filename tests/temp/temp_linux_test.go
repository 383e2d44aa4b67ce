package temp

import (
	"fmt"
	"os"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

func TestAKillEndsTheCommandAndLeavesNothing(t *testing.T) { expectNothingAfterKill(t, 1) }

func TestCtrlCReachesTheCommandOnce(t *testing.T) {
	keyboard, terminal := openTerminal(t)
	p := prepare(t, "--", "sh", "-c", `
		trap 'echo INT' INT
		trap 'exit 9' TERM
		echo started
		while :; do sleep 0.02; done`)
	p.Stdin, p.SysProcAttr.Setctty = terminal, true
	p.start().line()

	// While yisql is stopped, a copy that it passes on cannot merge with the original.
	p.signal(syscall.SIGSTOP)
	if _, err := keyboard.WriteString("\x03"); err != nil {
		t.Fatal(err)
	}
	if got := p.line(); got != "INT" {
		t.Fatalf("the command printed %q", got)
	}
	p.signal(syscall.SIGCONT)
	p.signal(syscall.SIGTERM)
	if again := p.expectEnd(9); again != "" {
		t.Errorf("the command then printed %q", again)
	}
}

// openTerminal returns the two ends of a new pseudo-terminal.
func openTerminal(t *testing.T) (keyboard, terminal *os.File) {
	open := func(path string) *os.File {
		file, err := os.OpenFile(path, os.O_RDWR|syscall.O_NOCTTY, 0)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { _ = file.Close() })
		return file
	}
	keyboard = open("/dev/ptmx")
	if err := unix.IoctlSetPointerInt(int(keyboard.Fd()), unix.TIOCSPTLCK, 0); err != nil {
		t.Fatal(err)
	}
	number, err := unix.IoctlGetUint32(int(keyboard.Fd()), unix.TIOCGPTN)
	if err != nil {
		t.Fatal(err)
	}
	return keyboard, open(fmt.Sprintf("/dev/pts/%d", number))
}
