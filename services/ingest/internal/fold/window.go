package fold

import (
	"time"

	"github.com/lingergraph/linger/shared/wire"
)

// sighting is one listing of an edge, which leaves the graph when the window has passed it.
type sighting struct {
	at         int64
	slot       int32
	generation uint64
	count      tally
}

// tooLate reports whether the window has passed a time.
func (g *Graph) tooLate(at int64) bool {
	// Unsigned, since two valid times can be further apart than an int64 holds.
	return g.window > 0 && at <= g.clock && uint64(g.clock-at) >= uint64(g.window)
}

// countLate comes before an update moves the clock: edges that it outdates itself were in time.
func (g *Graph) countLate(u *wire.Update) {
	if !g.eventTime {
		return
	}
	at := nanosOr(u.Time, g.clock)
	for _, edges := range [][]wire.Edge{u.Set, u.Add} {
		for _, e := range edges {
			if g.outdated(&e, at) {
				g.late++
			}
		}
	}
	for row := 0; u.Table != nil && g.window > 0 && row < len(u.Table.Ends)/2; row++ {
		if _, seen := rowOf(u.Table, row, at); g.tooLate(seen) {
			g.late++
		}
	}
}

func (g *Graph) setWindow(window time.Duration) {
	hadWindow := g.window > 0
	if g.window = window; window == 0 {
		g.sightings = nil
	} else if !hadWindow {
		// Single listings were not kept, so all of an edge's count as seen with its last.
		g.eachWholeEdge(g.sightings.push)
	}
}

// eachWholeEdge gives all of each edge's listings, other than its spells, as one sighting.
func (g *Graph) eachWholeEdge(each func(sighting)) {
	inSpells := g.spellTallies()
	for slot := range int32(len(g.edges)) {
		e, count := &g.edges[slot], g.tally(slot)
		if part, has := inSpells[slot]; has {
			count = tally{count.forward - part.forward, count.backward - part.backward, count.weight.minus(part.weight)}
		}
		if count.forward+count.backward > 0 {
			each(sighting{e.lastSeen, slot, e.generation, count})
		}
	}
}

// advance moves the clock, never backwards, and expires what it leaves behind.
func (g *Graph) advance(eventTime int64, arrival time.Time) {
	switch {
	case eventTime != noTime && !g.eventTime:
		g.startEventTime(eventTime)
	case g.eventTime:
		g.clock = max(g.clock, eventTime)
	default:
		g.clock = max(g.clock, arrival.UnixNano())
	}
	for g.dropStale(); len(g.sightings) > 0 && g.tooLate(g.sightings[0].at); g.dropStale() {
		expired := g.sightings.pop()
		g.subtract(expired.slot, expired.count)
	}
	g.endSpells()
}

// stale reports whether a sighting's edge has been removed since.
func (g *Graph) stale(s *sighting) bool { return g.edges[s.slot].generation != s.generation }

func (g *Graph) dropStale() {
	for len(g.sightings) > 0 && g.stale(&g.sightings[0]) {
		g.sightings.pop()
	}
}

// NextExpiry is when something will expire even if no update arrives.
func (g *Graph) NextExpiry() (at time.Time, due bool) {
	if g.dropStale(); g.eventTime || len(g.sightings) == 0 {
		return time.Time{}, false
	}
	return time.Unix(0, g.sightings[0].at).Add(g.window), true
}

// sightingHeap has the oldest first. container/heap would allocate for every push.
type sightingHeap []sighting

func (h *sightingHeap) push(s sighting) {
	*h = append(*h, s)
	heap := *h
	for i := len(heap) - 1; i > 0 && heap[i].at < heap[(i-1)/2].at; i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
	}
}

func (h *sightingHeap) pop() sighting {
	heap, last := *h, len(*h)-1
	oldest := heap[0]
	heap[0], *h = heap[last], heap[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && heap[child+1].at < heap[child].at {
			child++
		}
		if heap[i].at <= heap[child].at {
			break
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
	return oldest
}
