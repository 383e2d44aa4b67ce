package temp

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"syscall"

	"golang.org/x/sys/unix"
)

// The statuses that a shell gives.
const (
	statusCannotRun = 126
	statusNotFound  = 127
	statusSignalled = 128 // plus the signal's number
)

var forwarded = []os.Signal{syscall.SIGHUP, syscall.SIGINT, syscall.SIGQUIT, syscall.SIGTERM, syscall.SIGUSR1, syscall.SIGUSR2}

func catchSignals() chan os.Signal {
	signals := make(chan os.Signal, len(forwarded))
	for _, s := range forwarded {
		// What nohup made this process ignore, the program must ignore too.
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	return signals
}

// runProgram runs a program to its end. It stays in this process's group, so that
// it can use the terminal, and the shell's job control treats the two as one.
func runProgram(args, environment []string, signals <-chan os.Signal) Exit {
	if len(signals) > 0 { // it came while the server was starting
		return Exit{Status: statusSignalled + int((<-signals).(syscall.Signal))}
	}
	program := exec.Command(args[0], args[1:]...)
	program.Env = environment
	program.Stdin, program.Stdout, program.Stderr = os.Stdin, os.Stdout, os.Stderr
	program.SysProcAttr = diesWithParent()

	// To Linux the parent is the thread, which therefore must not end before the program.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	switch err := program.Start(); {
	case errors.Is(err, exec.ErrNotFound), errors.Is(err, fs.ErrNotExist):
		return Exit{Status: statusNotFound, Cause: err}
	case err != nil:
		return Exit{Status: statusCannotRun, Cause: err}
	}
	ended := make(chan error, 1)
	go func() { ended <- program.Wait() }()
	for {
		select {
		case s := <-signals:
			if !sentByTerminal(s) {
				_ = program.Process.Signal(s) // it may just have ended
			}
		case err := <-ended:
			return exitOf(program.ProcessState, err)
		}
	}
}

func exitOf(state *os.ProcessState, err error) Exit {
	if state == nil {
		return Exit{Status: 1, Cause: err}
	}
	if status := state.Sys().(syscall.WaitStatus); status.Signaled() {
		return Exit{Status: statusSignalled + int(status.Signal())}
	}
	return Exit{Status: state.ExitCode()}
}

// sentByTerminal reports whether a signal is taken for Ctrl-C or Ctrl-\, which reach
// the program directly. Many programs skip their cleanup if they get a second one.
func sentByTerminal(s os.Signal) bool {
	if s != syscall.SIGINT && s != syscall.SIGQUIT {
		return false
	}
	terminal, err := os.Open("/dev/tty")
	if err != nil {
		return false
	}
	defer terminal.Close()
	foreground, err := unix.IoctlGetInt(int(terminal.Fd()), unix.TIOCGPGRP)
	return err == nil && foreground == syscall.Getpgrp()
}
