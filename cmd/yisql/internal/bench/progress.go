package bench

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress says what the run is doing: on one line of a terminal, or else as a log.
type progress struct {
	out     io.Writer
	start   time.Time
	spinner *progressbar.ProgressBar
}

func newProgress(out io.Writer) *progress {
	p := &progress{out: out, start: time.Now()}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.spinner = progressbar.NewOptions(-1, progressbar.OptionSetWriter(out), progressbar.OptionSpinnerType(14),
			progressbar.OptionSetSpinnerChangeInterval(time.Second/4), progressbar.OptionClearOnFinish())
	}
	return p
}

func (p *progress) show(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if p.spinner != nil {
		p.spinner.Describe(text)
	} else {
		fmt.Fprintf(p.out, "%6.1fs %s\n", time.Since(p.start).Seconds(), text)
	}
}

func (p *progress) finish() {
	if p.spinner != nil {
		_ = p.spinner.Finish() // only a display
	}
}
