package bus

import (
	"fmt"
	"sync"
	"time"
)

const (
	// troubleAfter lets a reconnection or a quick election pass without an alarm.
	troubleAfter = 3 * time.Second
	// warnEvery holds for all of a process's waits together.
	warnEvery = 10 * time.Second
)

// waits are the calls that have been failing for some time, so that none is retried in silence.
type waits struct {
	mu      sync.Mutex
	failing map[*wait]error
	warned  time.Time
}

// wait is one call's attempts.
type wait struct {
	bus   *Bus
	began time.Time
	// listed saves a call that succeeds at once the lock.
	listed bool
}

func (b *Bus) newWait() *wait { return &wait{bus: b, began: time.Now()} }

func (w *wait) duration() time.Duration { return time.Since(w.began) }

// failed notes why the latest attempt failed.
func (w *wait) failed(err error) {
	if w.began.IsZero() {
		w.began = time.Now()
	}
	if w.duration() < troubleAfter {
		return
	}
	all := &w.bus.waits
	all.mu.Lock()
	defer all.mu.Unlock()
	if all.failing == nil {
		all.failing = map[*wait]error{}
	}
	all.failing[w], w.listed = err, true
	if time.Since(all.warned) >= warnEvery {
		all.warned = time.Now()
		w.bus.config.Log.Warn("waiting for NATS", "error", err, "waited", w.duration().Round(time.Second), "calls", len(all.failing))
	}
}

// end says that the call has got through, or been given up.
func (w *wait) end() {
	if !w.listed {
		return
	}
	all := &w.bus.waits
	all.mu.Lock()
	defer all.mu.Unlock()
	delete(all.failing, w)
	w.listed = false
	if len(all.failing) == 0 && all.warned.After(w.began) {
		w.bus.config.Log.Info("no longer waiting for NATS", "waited", w.duration().Round(time.Second))
	}
}

// restart is end for a loop that goes on. Its next wait counts from its next failure.
func (w *wait) restart() {
	w.end()
	w.began = time.Time{}
}

// Trouble describes the call that has been failing longest, or is nil if none has for more than a moment.
func (b *Bus) Trouble() error {
	b.waits.mu.Lock()
	defer b.waits.mu.Unlock()
	var oldest *wait
	for w := range b.waits.failing {
		if oldest == nil || w.began.Before(oldest.began) {
			oldest = w
		}
	}
	if oldest == nil {
		return nil
	}
	return fmt.Errorf("waiting for NATS for %s: %w", oldest.duration().Round(time.Second), b.waits.failing[oldest])
}
