package harness

import (
	"io"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// StartArchived is Start for a server with an archive, and with metrics.
func StartArchived(t testing.TB, archive string, flags ...string) *Server {
	t.Helper()
	return Start(t, append([]string{"--archive", archive, "--metrics", FreeAddress(t)}, flags...)...)
}

// Metric returns a sample of a server that has --metrics, or NaN if it gives none.
func (s *Server) Metric(name string) float64 {
	response, err := http.Get("http://" + s.Flags[slices.Index(s.Flags, "--metrics")+1] + "/metrics")
	if err != nil {
		return math.NaN()
	}
	defer response.Body.Close()
	text, _ := io.ReadAll(response.Body) // what is cut short lacks the sample
	for line := range strings.Lines(string(text)) {
		if number, ok := strings.CutPrefix(strings.TrimSpace(line), name+" "); ok {
			if value, err := strconv.ParseFloat(number, 64); err == nil {
				return value
			}
		}
	}
	return math.NaN()
}

// AwaitArchive waits until the server's archive has all that it has committed. Nothing may write meanwhile.
func (s *Server) AwaitArchive() {
	s.t.Helper()
	Eventually(s.t, "the archive to catch up", func() bool {
		return s.Metric("yisql_archive_base_timestamp_seconds") > 0 && s.Metric("yisql_archive_lag_seconds") == 0
	})
}

// Pause stops the server's process for the length of a call.
func (s *Server) Pause(during func()) {
	s.t.Helper()
	if err := s.Process().Signal(syscall.SIGSTOP); err != nil {
		s.t.Fatal(err)
	}
	defer func() { _ = s.Process().Signal(syscall.SIGCONT) }() // it may be gone
	during()
}

// AwaitArchived waits until an archive that is being written to reaches past a moment.
func AwaitArchived(t testing.TB, archive string, moment time.Time) {
	t.Helper()
	Eventually(t, "the archive to reach a moment", func() bool {
		output, _ := Yisql(t, "restore", "--archive", archive, "--list")
		end, err := time.Parse(time.RFC3339, strings.TrimSpace(output[strings.LastIndex(output, " ")+1:]))
		return err == nil && end.After(moment)
	})
}

// Restore starts a server on a folder that "yisql restore" makes, with the given flags.
func Restore(t testing.TB, archive string, flags ...string) *Server {
	t.Helper()
	restored := New(t)
	if output, err := Yisql(t, append([]string{"restore", "--archive", archive, "--data", restored.Dir}, flags...)...); err != nil {
		t.Fatalf("yisql restore %v: %v: %s", flags, err, output)
	}
	restored.Start()
	return restored
}
