package pipeline

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/lingergraph/linger/internal/bus"
)

const (
	// backlogLasts is how long one sight of a long queue counts.
	backlogLasts = 250 * time.Millisecond
	// longestGivingWay keeps a process that is always behind from never proving anything.
	longestGivingWay = 30 * time.Second
)

// backlog knows whether this process is behind with the work for first reports.
type backlog struct{ until atomic.Pointer[time.Time] }

// see is told how many jobs wait behind one that was taken. Those of one version alone are no backlog.
func (b *backlog) see(waiting uint64) {
	if waiting > JobWindow {
		b.until.Store(new(time.Now().Add(backlogLasts)))
	}
}

// giveWay waits until the backlog is over, or a job queued at this time has waited long enough.
func (b *backlog) giveWay(ctx context.Context, queued time.Time) {
	// The broker's clock may be ahead of this one.
	ctx, cancel := context.WithTimeout(ctx, longestGivingWay-max(time.Since(queued), 0))
	defer cancel()
	for {
		until := b.until.Load()
		if until == nil || !time.Now().Before(*until) || bus.Pause(ctx, time.Until(*until)) != nil {
			return
		}
	}
}
