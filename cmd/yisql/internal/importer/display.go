package importer

import (
	"fmt"
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// A display shows notes and, on a terminal, a progress bar. Failing to show
// them is no reason to stop.
type display struct {
	out      io.Writer
	terminal bool
	noted    map[string]bool

	bar           *progressbar.ProgressBar
	before, shown int64 // bytes of the files that are done, and of the one in hand
}

func newDisplay(out io.Writer) *display {
	file, ok := out.(*os.File)
	return &display{out: out, terminal: ok && term.IsTerminal(int(file.Fd())), noted: map[string]bool{}}
}

// start begins a stage of so many bytes, or of unknown length for -1.
func (d *display) start(stage string, bytes int64) {
	d.finish()
	d.before, d.shown = 0, 0
	if d.terminal && bytes != 0 {
		d.bar = progressbar.NewOptions64(bytes, progressbar.OptionSetWriter(d.out), progressbar.OptionSetDescription(stage),
			progressbar.OptionShowBytes(bytes > 0), progressbar.OptionThrottle(time.Second/10), progressbar.OptionClearOnFinish())
	}
}

func (d *display) advance(bytes int64) {
	if d.bar != nil && bytes != d.shown {
		d.shown = bytes
		_ = d.bar.Set64(d.before + bytes)
	}
}

func (d *display) endFile(size int64) { d.before, d.shown = d.before+size, 0 }

func (d *display) finish() {
	if d.bar != nil {
		_ = d.bar.Finish()
		d.bar = nil
	}
}

// note says something once, though both passes come upon it.
func (d *display) note(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if d.noted[text] {
		return
	}
	d.noted[text] = true
	if d.bar != nil {
		_ = d.bar.Clear()
	}
	fmt.Fprintln(d.out, "Note:", text)
}
