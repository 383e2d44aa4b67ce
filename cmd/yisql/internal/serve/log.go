package serve

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/term"
)

func newLogger(file *os.File, levelName, format string) (zerolog.Logger, error) {
	level, err := zerolog.ParseLevel(levelName)
	if err != nil || level < zerolog.DebugLevel || level > zerolog.ErrorLevel {
		return zerolog.Nop(), fmt.Errorf("--log-level must be debug, info, warn or error, not %q", levelName)
	}
	var out io.Writer = file
	switch terminal := term.IsTerminal(int(file.Fd())); {
	case format == "text", format == "auto" && terminal:
		out = zerolog.ConsoleWriter{Out: file, NoColor: !terminal || os.Getenv("NO_COLOR") != "", TimeFormat: time.DateTime}
	case format != "json" && format != "auto":
		return zerolog.Nop(), fmt.Errorf("--log-format must be text, json or auto, not %q", format)
	}
	return zerolog.New(out).Level(level).With().Timestamp().Logger(), nil
}
