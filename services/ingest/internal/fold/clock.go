package fold

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/lingergraph/linger/shared/wire"
)

// noTime is earlier than any valid time.
const noTime = math.MinInt64

func nanosOr(t time.Time, otherwise int64) int64 {
	if t.IsZero() {
		return otherwise
	}
	return t.UnixNano()
}

// timesOf yields every time that an update carries.
func timesOf(u *wire.Update) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		if !u.Time.IsZero() && !yield(u.Time.UnixNano()) {
			return
		}
		for _, edges := range [][]wire.Edge{u.Set, u.Add, u.Remove} {
			for i := range edges {
				if at := edges[i].Time; !at.IsZero() && !yield(at.UnixNano()) {
					return
				}
			}
		}
		if u.Table != nil {
			slices.Values(u.Table.Times)(yield)
		}
	}
}

func latestTime(u *wire.Update) int64 {
	latest := int64(noTime)
	for at := range timesOf(u) {
		latest = max(latest, at)
	}
	return latest
}

// setClock moves the clock either way. What was seen after the new time counts as seen at it.
func (g *Graph) setClock(to int64) {
	if !g.eventTime {
		g.startEventTime(to)
		return
	}
	g.clock = to
	for slot := range g.edges {
		g.edges[slot].lastSeen = min(g.edges[slot].lastSeen, to)
	}
	for i := range g.sightings {
		g.sightings[i].at = min(g.sightings[i].at, to) // which keeps the heap in order
	}
}

// startEventTime counts what is here as seen now, since arrival times mean nothing on the new clock.
func (g *Graph) startEventTime(now int64) {
	g.eventTime, g.clock = true, now
	for slot := range g.edges {
		g.edges[slot].lastSeen = now
	}
	for i := range g.sightings {
		g.sightings[i].at = now
	}
}

// Clock is the graph's time, or zero unless it is on event time.
func (g *Graph) Clock() time.Time {
	if !g.eventTime {
		return time.Time{}
	}
	return time.Unix(0, g.clock).UTC()
}

// StrayTimeError refuses an update for the earliest of its times that are too far ahead.
type StrayTimeError struct {
	Time  time.Time
	limit time.Duration
}

func (e *StrayTimeError) Error() string {
	return fmt.Sprintf(`the time %s is more than %s (--max-time-jump) ahead of both the server's clock and the graph's, `+
		`and would expire every edge; if it is right, first send it alone, as {"time": ...}`, e.Time.Format(time.RFC3339), wire.Duration(e.limit))
}

// admitTimes refuses a time far ahead of both the server's clock and the graph's. It would
// expire every edge, and make every later one late. An update that only moves the clock means to.
func (l gate) admitTimes(g *Graph, u *wire.Update, arrival time.Time) error {
	window := g.window
	if u.Window != nil {
		window = time.Duration(*u.Window)
	}
	onlyMovesClock := u.Table == nil && len(u.Add)+len(u.Set)+len(u.Remove)+len(u.AddNodes)+len(u.RemoveNodes) == 0
	if l.TimeJump == 0 || onlyMovesClock || window == 0 && !g.hasSpells(u) {
		return nil
	}
	// A feed of one batch a window, such as a year's edges at a time, makes no jump.
	isJump := func(from, to int64) bool {
		return to > from && to-from > int64(l.TimeJump) && (to-from)/2 > int64(window)
	}

	reached := max(arrival.UnixNano(), g.clockBefore(u))
	if !isJump(reached, latestTime(u)) {
		return nil
	}
	for _, at := range slices.Sorted(timesOf(u)) {
		if isJump(reached, at) {
			return &StrayTimeError{time.Unix(0, at).UTC(), l.TimeJump}
		}
		reached = max(reached, at)
	}
	return nil
}

// clockBefore is the graph's own time as an update begins. A graph without a past starts when its first update does.
func (g *Graph) clockBefore(u *wire.Update) int64 {
	switch {
	case !u.Clock.IsZero():
		return u.Clock.UnixNano()
	case u.Replace || !g.eventTime && len(g.nodeOf) == 0:
		earliest := int64(math.MaxInt64)
		for at := range timesOf(u) {
			earliest = min(earliest, at)
		}
		return earliest
	}
	return g.clock
}
