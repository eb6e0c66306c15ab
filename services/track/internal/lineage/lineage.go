// Package lineage gives communities ids that last across the versions of a
// graph, and tells what happened to them. It is pure and deterministic.
//
// A version's picks make poor things to follow: they nest, many are unions of
// groups, and the curve holds only one set of each size. So lineage follows
// disjoint groups in their own right. It carries each into the new graph, lets
// nodes join and leave, divides and merges groups, looks for new ones, and reads
// the events off the flow of members. A pick that is no such group has a lasting
// id too, but no events.
package lineage

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// DefaultLimit is the most communities followed at once unless [Options] says otherwise.
const DefaultLimit = 100

// The kinds of [Event].
const (
	Birth       = "birth"
	Growth      = "growth"
	Contraction = "contraction"
	Merge       = "merge"
	Split       = "split"
	Death       = "death"
	Resurgence  = "resurgence"
)

// Options says which communities may be followed.
type Options struct {
	// Anchor is a node that they must hold, or [graph.NoNode].
	Anchor int32
	// MinK and MaxK bound their size; 0 is no bound.
	MinK, MaxK int
	// Limit is the most that are followed at once; 0 is [DefaultLimit].
	Limit int
	// Fixed follows the picks as they are. They may overlap, and never merge or split.
	Fixed bool
}

// Community is a set with a lasting id.
type Community struct {
	ID  string
	Set community.Set
	// Pick is its index among the picks, or -1.
	Pick int
	// Followed says that events are published for this id.
	Followed bool
	// Parts lists, for a pick that is not followed, the followed communities that lie mostly inside it.
	Parts []string
}

// Event tells what happened to the community ID. To fold events into the
// followed communities: a death removes ID; a merge removes every id in From;
// and every event but a death sets ID to Members.
type Event struct {
	Kind string
	ID   string
	// Members is the community after the event, and empty after a death.
	// Joined and Left are the difference from what ID held before.
	Members, Joined, Left []string
	// A merge is one event, From all the ids that merged Into the one that goes on.
	// A split is one event for each part, From the parent Into all the parts.
	From, Into []string
	Score      community.Score
}

// group is a community in the numbering of the current graph.
type group struct {
	community.Set
	track    Track // all but its members; the ID is 0 until it has one
	forebear *forebear
}

// Advance takes the whole graph of a new version, which may be disconnected or
// empty, and its picks, best first. It returns every pick, unchanged and in
// order, and then the followed communities that are no picks. It changes none
// of its arguments.
func Advance(prev State, g *graph.Graph, picks []community.Set, o Options) (State, []Community, []Event) {
	o.Limit = cmp.Or(o.Limit, DefaultLimit)
	o.MaxK = cmp.Or(o.MaxK, g.Nodes()+1)
	next := prev
	next.Version++
	next.Labels, next.Marks, next.Scope = g.Labels(), marksOf(g), o.scope(g)
	past := recall(prev, next, g)

	var groups []*group
	var flow flow
	if o.Fixed {
		groups, flow = followPicks(past, picks, o.Limit)
	} else {
		groups = regroup(&next, past, picks, o)
		flow = trace(past, groups)
	}
	flow.revive(&next, g, groups)
	listed := identify(&next, past, groups, picks)
	events := flow.events(g, groups)
	next.bury(flow.ended(), max(o.Limit, DefaultLimit))

	next.Followed = make([]Track, len(groups))
	for i, group := range groups {
		next.Followed[i] = group.track
		next.Followed[i].Members = pack(group.Members)
	}
	return next, listed, events
}

// scope tells options apart, so that a change in them has everything looked at again.
func (o Options) scope(g *graph.Graph) string {
	anchor := "none"
	if o.Anchor != graph.NoNode {
		anchor = strconv.Quote(g.Label(o.Anchor))
	}
	if o.MaxK > g.Nodes() {
		o.MaxK = 0
	}
	return fmt.Sprintf("%s %d %d %d %t", anchor, o.MinK, o.MaxK, o.Limit, o.Fixed)
}

func (o Options) allows(members []int32) bool {
	_, anchored := slices.BinarySearch(members, o.Anchor)
	return len(members) >= o.MinK && len(members) <= o.MaxK && (anchored || o.Anchor == graph.NoNode)
}

func idOf(number int) string { return "c" + strconv.Itoa(number) }
