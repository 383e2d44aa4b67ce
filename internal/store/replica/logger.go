package replica

import (
	"encoding/json"
	"fmt"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/rs/zerolog"
)

// logRepeat is how often one complaint is logged. Raft repeats itself many times
// a second while a member is down.
const logRepeat = 30 * time.Second

// raftLogger passes Raft's warnings on to the server's log.
type raftLogger struct {
	log  zerolog.Logger
	mu   sync.Mutex
	last map[string]time.Time // by message, of which Raft has a fixed set
}

func newRaftLogger(log zerolog.Logger) hclog.Logger {
	output := &raftLogger{log: log, last: map[string]time.Time{}}
	return hclog.New(&hclog.LoggerOptions{Level: hclog.Warn, JSONFormat: true, DisableTime: true, Output: output})
}

func (l *raftLogger) Write(line []byte) (int, error) {
	var fields map[string]any
	if err := json.Unmarshal(line, &fields); err != nil {
		return 0, err
	}
	message := fmt.Sprint(fields["@message"])
	delete(fields, "@message")
	delete(fields, "@level")
	l.mu.Lock()
	defer l.mu.Unlock()
	level := zerolog.DebugLevel
	if time.Since(l.last[message]) > logRepeat {
		level, l.last[message] = zerolog.WarnLevel, time.Now()
	}
	l.log.WithLevel(level).Fields(fields).Msg("raft: " + message)
	return len(line), nil
}
