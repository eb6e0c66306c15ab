package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/lingergraph/linger/internal/pipeline"
)

const (
	// Quick work shows no progress at all.
	barDelay  = 400 * time.Millisecond
	lineDelay = 2 * time.Second
	barPeriod = 100 * time.Millisecond
	// linePeriod keeps a log of long work short.
	linePeriod = 10 * time.Second
)

// progress shows what long work is doing: a bar on a terminal, and a line now and then elsewhere.
type progress struct {
	// stop clears the bar, and may be called again.
	stop func()

	mu     sync.Mutex
	latest pipeline.Progress
}

func (c console) startProgress(stage string) *progress {
	p := &progress{latest: pipeline.Progress{Stage: stage}}
	stopping, stopped := make(chan struct{}), make(chan struct{})
	p.stop = sync.OnceFunc(func() {
		close(stopping)
		<-stopped
	})
	go func() {
		defer close(stopped)
		if terminalWidth(c.err) > 0 {
			p.drawBars(c.err, stopping)
		} else {
			p.printLines(c.err, stopping)
		}
	}()
	return p
}

func (p *progress) set(latest pipeline.Progress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.latest = latest
}

// each calls show with the latest progress after a delay, and then periodically.
func (p *progress) each(delay, period time.Duration, stopping <-chan struct{}, show func(pipeline.Progress)) {
	for ; ; delay = period {
		select {
		case <-stopping:
			return
		case <-time.After(delay):
		}
		p.mu.Lock()
		latest := p.latest
		p.mu.Unlock()
		show(latest)
	}
}

func (p *progress) printLines(w io.Writer, stopping <-chan struct{}) {
	p.each(lineDelay, linePeriod, stopping, func(latest pipeline.Progress) {
		if latest.Total > 0 {
			fmt.Fprintf(w, "%s: %d%%\n", latest.Stage, 100*latest.Done/latest.Total)
		} else {
			fmt.Fprintf(w, "%s...\n", latest.Stage)
		}
	})
}

func (p *progress) drawBars(w io.Writer, stopping <-chan struct{}) {
	var bar *progressbar.ProgressBar
	var shown pipeline.Progress
	erase := func() {
		if bar != nil {
			_ = bar.Clear()
		}
	}
	defer erase()
	p.each(barDelay, barPeriod, stopping, func(latest pipeline.Progress) {
		if latest.Stage != shown.Stage || latest.Total != shown.Total {
			erase()
			total := latest.Total + 1 // the library ends a bar that is full
			if latest.Total == 0 {
				total = -1
			}
			bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(w), progressbar.OptionSetDescription(latest.Stage),
				progressbar.OptionSetWidth(24), progressbar.OptionSetPredictTime(false), progressbar.OptionSetSpinnerChangeInterval(0))
		}
		shown = latest
		_ = bar.Set(min(latest.Done, latest.Total))
	})
}

// terminalWidth is 0 for anything but a terminal.
func terminalWidth(w io.Writer) int {
	if file, is := w.(*os.File); is {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil {
			return width
		}
	}
	return 0
}
