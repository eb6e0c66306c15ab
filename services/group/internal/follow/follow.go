// Package follow keeps a changing graph's division into groups up to date, gives the
// groups ids that last, and tells what happens to them. It is deterministic.
//
// A decision maximises the objective of a cold division, less a charge for each node that
// leaves its group. It looks only near what changed. A group, or the whole graph, is
// reviewed from scratch once a set share of it has changed, so work follows the change.
//
// The files, in the order of a step: change.go applies changes; plan.go, unrest.go and review.go
// move nodes; verdict.go judges groups; lineage.go reads ids off the net moves; events.go tells.
package follow

import (
	"context"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/group/internal/divide"
)

// Options say how the graph is divided, and which groups are followed.
type Options struct {
	Divide divide.Params
	// MinK and MaxK bound the size of a followed group. 0 is no bound.
	MinK, MaxK int
	// Containing, unless empty, is a node that a followed group must hold.
	Containing string
	// Off makes no groups.
	Off bool
	// Fixed keeps the groups but follows none: only the sets given to [Tracker.Pin].
	Fixed bool
}

// stored leaves out what cannot change a result.
func (o Options) stored() Options {
	o.Divide.Threads = 0
	return o
}

// Tracker holds one graph and its groups. It is not safe for concurrent use.
// Its answers about groups are right only while no change waits for a decision.
type Tracker struct {
	partition
	pending
	options Options
	slotOf  map[int]int32 // by id
	lastID  int
	memory  memory
	// steps counts the decisions that followed a change, and wear the changes since the whole graph was reviewed.
	steps, wear int
	// losses counts the edges that went or grew lighter, and fades with each such review.
	losses int

	pins []PinnedSet
	// unpinned lists the ids of the last sets to be pinned no longer.
	unpinned []string

	scratch
}

// scratch is working memory that lasts between steps, so that a step need not allocate by the size of the graph.
type scratch struct {
	// origin holds, for each node that the step has moved, its slot before.
	origin nodeMap
	// marks is for one function at a time.
	marks nodeMap
	// links takes slots below linkRoom.
	links    graph.Links
	linkRoom int
}

// New returns a tracker of the empty graph.
func New() *Tracker {
	t := &Tracker{slotOf: map[int]int32{}}
	t.allocate(nil, false, nil)
	t.groups = []*group{unplaced: {first: graph.NoNode}}
	return t
}

// LastID is the number of the last id that was given out.
func (t *Tracker) LastID() int { return t.lastID }

// MayReviewAll reports whether a decision after this many more changed edges, under the same options, may divide the whole graph afresh.
func (t *Tracker) MayReviewAll(changes int) bool {
	return t.wear+changes >= (t.edges()-changes)/wholeReview
}

// Forget drops all but the last id, as for a graph that has been deleted. It tells nothing.
func (t *Tracker) Forget() {
	lastID := t.lastID
	*t = *New()
	t.lastID = lastID
}

// Inherit takes over from another tracker, of which only this is known: the last id's number, the sets
// that subscribers are following, and those that have ended, the latest first. With pinned, the sets
// are those of [Tracker.Pin]. The next Load and Decide keep each id on the group most like its set.
func Inherit(lastID int, followed, ended []PinnedSet, pinned bool) *Tracker {
	t := New()
	t.lastID, t.options.Fixed = lastID, pinned
	for i := range ended {
		set := ended[len(ended)-1-i]
		if pinned {
			t.unpinned = append(t.unpinned, set.ID)
		} else if id := parseID(set.ID); id != 0 {
			t.memory.end(id, set.Members, true)
			t.lastID = max(t.lastID, id)
		}
	}
	if pinned {
		t.Pin(followed)
		return t
	}
	for _, set := range followed {
		t.inherit(set)
	}
	t.pending, t.wear = pending{}, overdue
	return t
}

// overdue is more wear than any graph can bear without a review.
const overdue = 1 << 30

// inherit makes a followed group of nodes that have no edges yet. A node that two sets hold stays with the first.
func (t *Tracker) inherit(set PinnedSet) {
	id := parseID(set.ID)
	free := slices.DeleteFunc(slices.Clone(set.Members), func(label string) bool { return t.find(label) != graph.NoNode })
	if _, taken := t.slotOf[id]; taken || id == 0 || len(free) == 0 {
		return
	}
	slot := t.newSlot()
	for _, label := range free {
		t.put(t.admit(label), slot)
	}
	t.memory.revive(id)
	g := t.groups[slot]
	g.identity = identity{id: id, told: true, roll: t.sortedLabels(t.members(slot))}
	g.verdict = verdict{significant: true, sound: true}
	t.slotOf[id], t.lastID = slot, max(t.lastID, id)
}

// Decide brings the groups up to date with the graph and the options. It returns what it
// decided, for [Tracker.Adopt], and what subscribers must be told. After an error the tracker is unusable.
func (t *Tracker) Decide(ctx context.Context, o Options) (Decision, []Event, error) {
	s := t.begin()
	if err := s.plan(ctx, o); err != nil {
		return nil, nil, err
	}
	decision := s.record(o.stored()).encode()
	return decision, s.commit(o.stored()), nil
}

// follows reports whether a slot's group is to be followed.
func (t *Tracker) follows(slot int32) bool {
	g, o := t.groups[slot], t.options
	if o.Containing != "" {
		if v := t.find(o.Containing); v == graph.NoNode || t.groupOf[v] != slot {
			return false
		}
	}
	return g.sound && !o.Fixed && int(g.Size) >= o.MinK && (o.MaxK == 0 || int(g.Size) <= o.MaxK)
}
