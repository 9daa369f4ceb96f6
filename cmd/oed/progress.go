package main

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// isTerminal reports whether w is a terminal that can redraw a line.
func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// A bar shows the current stage of the work on one line of a terminal. Its
// errors are dropped: a terminal that is gone must not stop the work.
type bar struct {
	terminal io.Writer

	mu    sync.Mutex
	stage string
	total int
	shown *progressbar.ProgressBar
}

// report is a progress.Reporter.
func (b *bar) report(stage string, done, total int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.shown == nil || stage != b.stage || total != b.total || done == 0 {
		b.erase()
		b.stage, b.total = stage, total
		b.shown = progressbar.NewOptions(max(total, 1),
			progressbar.OptionSetWriter(b.terminal),
			progressbar.OptionSetDescription(stage),
			progressbar.OptionSetWidth(24),
			progressbar.OptionShowCount(),
			progressbar.OptionThrottle(80*time.Millisecond),
			progressbar.OptionSetRenderBlankState(true),
			progressbar.OptionClearOnFinish())
	}
	_ = b.shown.Set(min(done, total))
}

// clear frees the line for other output. A nil bar has none to free.
func (b *bar) clear() {
	if b == nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.erase()
}

func (b *bar) erase() {
	if b.shown != nil {
		_ = b.shown.Clear()
		b.shown = nil
	}
}
