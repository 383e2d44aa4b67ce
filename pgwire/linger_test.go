package pgwire

import (
	"errors"
	"io"
	"net"
	"os"
	"testing"
	"time"
)

func TestCensusRemembersACrowdForOnePeriod(t *testing.T) {
	c := census{processors: 2}
	for period, step := range []struct {
		busy    int
		crowded bool
	}{{2, false}, {2, false}, {3, true}, {1, true}, {1, false}} {
		for range step.busy {
			c.count(int64(1 + period))
		}
		if c.isCrowded() != step.crowded {
			t.Errorf("in period %d, with %d busy, crowded is %v", period, step.busy, c.isCrowded())
		}
	}
}

func TestALingeringReadOutlastsItsPollAndKeepsItsDeadline(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	client, err := net.Dial("tcp", listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	defer client.Close()
	socket, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer socket.Close()
	l := newLingerer(socket, &census{processors: 2}).(*lingerer)
	read := func() (string, error) {
		l.quick, l.streak = true, time.Since(started)
		p := make([]byte, 8)
		n, err := l.Read(p)
		return string(p[:n]), err
	}

	time.AfterFunc(10*time.Millisecond, func() { _, _ = client.Write([]byte("late")) })
	if text, err := read(); text != "late" || err != nil {
		t.Errorf("read %q (%v)", text, err)
	}
	_ = l.SetReadDeadline(time.Now().Add(10 * time.Millisecond))
	if _, err := read(); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("past its deadline: %v", err)
	}
	_ = errors.Join(l.SetReadDeadline(time.Time{}), client.Close())
	if _, err := read(); !errors.Is(err, io.EOF) {
		t.Errorf("after the client left: %v", err)
	}
}
