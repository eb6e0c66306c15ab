// Package fold applies updates to a graph. A graph is a pure function of its
// updates and their arrival times, so any replica that reads the same log
// holds the same graph.
package fold

import (
	"cmp"
	"time"

	"github.com/lingergraph/linger/internal/limits"
	"github.com/lingergraph/linger/shared/wire"
)

// rememberedIDs is how many updates later a retry is still recognised.
const rememberedIDs = 4096

// Graph is the state of one evolving graph. It is not safe for concurrent use.
type Graph struct {
	options wire.Options
	window  time.Duration
	// clock is in Unix nanoseconds: the latest event time once an update has
	// carried one, and the latest arrival until then.
	clock     int64
	eventTime bool
	// late counts the edges that came after their window had passed, since the last replacement.
	late    uint64
	recent  recentIDs
	cursors map[string]uint64

	edgeSet
	sightings sightingHeap // empty without a window
	spells    sightingHeap
}

// New returns an empty graph with the default options.
func New() *Graph { return &Graph{edgeSet: newEdgeSet(0, 0), clock: noTime} }

// Options are the graph's analysis options, with their defaults.
func (g *Graph) Options() wire.Options { return g.options.WithDefaults() }

// Late counts the edges that came after their window had passed, since the last replacement.
func (g *Graph) Late() uint64 { return g.late }

// Nodes is the number of nodes.
func (g *Graph) Nodes() int { return len(g.nodeOf) }

// Edges counts the pairs of nodes that are listed, a node with itself included.
func (g *Graph) Edges() int { return g.index.count }

// LabelBytes is the length of all the nodes' labels.
func (g *Graph) LabelBytes() int64 { return g.labelBytes }

// Has reports whether there is a node with this label.
func (g *Graph) Has(label string) bool {
	_, exists := g.nodeOf[label]
	return exists
}

// Time is the graph's clock, whether that runs on event time or on arrivals.
func (g *Graph) Time() time.Time { return time.Unix(0, g.clock).UTC() }

// Seen reports whether an update with this id was applied lately.
func (g *Graph) Seen(id string) bool { return g.recent.has(id) }

// Apply applies a valid update whole, or returns the reason to reject it and changes nothing.
func (g *Graph) Apply(u *wire.Update, arrival time.Time, within limits.Limits) error {
	if g.repeats(u) {
		if g.admitCursor(u.Cursor) == nil {
			g.moveCursor(u.Cursor) // a source may itself repeat an id
		}
		return nil
	}
	if err := cmp.Or(g.admitCursor(u.Cursor), gate(within).admit(g, u), gate(within).admitTimes(g, u, arrival)); err != nil {
		return err
	}
	g.recent.add(u.ID)
	g.moveCursor(u.Cursor)

	if u.Replace {
		g.spells = nil
		g.edgeSet, g.sightings, g.eventTime, g.clock, g.late = newEdgeSet(0, len(u.Add)), nil, false, noTime, 0
	}
	if u.Options != nil {
		// Subscribers could not read on if a change of some other option reset the encoding.
		encoding := cmp.Or(u.Options.Encoding, g.options.Encoding)
		g.options = *u.Options
		g.options.Encoding = encoding
	}
	if u.Window != nil {
		g.setWindow(time.Duration(*u.Window))
	}
	if !u.Clock.IsZero() {
		g.setClock(u.Clock.UnixNano())
	}
	g.countLate(u)
	g.advance(latestTime(u), arrival)

	for _, e := range u.Remove {
		g.removeBetween(e.Source, e.Target)
	}
	for _, label := range u.RemoveNodes {
		g.removeNode(label)
	}
	g.addAll(u)
	return nil
}

func (g *Graph) addAll(u *wire.Update) {
	at := nanosOr(u.Time, g.clock)
	for _, label := range u.AddNodes {
		g.seeBetween(label, label, declaration, at)
	}
	for _, e := range u.Set {
		if !g.outdated(&e, at) {
			g.removeBetween(e.Source, e.Target)
			g.list(&e, at)
		}
	}
	for _, e := range u.Add {
		if !g.outdated(&e, at) {
			g.list(&e, at)
		}
	}
	if u.Table != nil {
		g.addTable(u.Table, at)
	}
}

func (g *Graph) seeBetween(source, target string, count tally, at int64) {
	if !g.tooLate(at) {
		g.see(g.node(source), g.node(target), count, at)
	}
}

// see records that an edge from u to v was listed.
func (g *Graph) see(u, v int32, count tally, at int64) {
	if u > v {
		u, v, count = v, u, count.reversed()
	}
	slot := g.add(u, v, count, at)
	if g.window > 0 {
		g.sightings.push(sighting{at, slot, g.edges[slot].generation, count})
	}
}

// recentIDs is a bounded set that forgets its oldest member first.
type recentIDs struct {
	order []string
	set   map[string]bool
}

func (r *recentIDs) has(id string) bool { return r.set[id] }

func (r *recentIDs) add(id string) {
	if id == "" {
		return
	}
	if r.set == nil {
		r.set = map[string]bool{}
	}
	if len(r.order) == rememberedIDs {
		delete(r.set, r.order[0])
		r.order = r.order[1:]
	}
	r.order, r.set[id] = append(r.order, id), true
}
