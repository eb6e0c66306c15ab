package follow

import (
	"cmp"
	"iter"
	"slices"

	"github.com/lingergraph/linger/internal/community"
)

// hubCount is how many of a group's best-connected members a [Summary] names.
const hubCount = 5

// Summary describes one group. Its weights are in the user's units.
type Summary struct {
	// Members are in the order of [graph.CompareLabels], and must not be changed.
	Members []string
	// Hubs are the members with the most weight inside the group, the best connected first.
	Hubs          []string
	Internal, Cut float64
	// Score, and Total for the whole graph, are in the tracker's units, for the ratios between them.
	Score                 community.Score
	Total                 int64
	Significant, Followed bool
}

// GroupOf is the id of a node's group at the last decision.
func (t *Tracker) GroupOf(label string) (id string, ok bool) {
	v, found := t.numberOf[label]
	if !found || t.groupOf[v] == unplaced {
		return "", false
	}
	return idOf(t.groups[t.groupOf[v]].id), true
}

// Group describes a group, in time proportional to its members' edges.
func (t *Tracker) Group(id string) (Summary, bool) {
	slot, found := t.slotOf[parseID(id)]
	if !found {
		return Summary{}, false
	}
	g, nodes := t.groups[slot], t.members(slot)
	t.sortByLabel(nodes)
	return Summary{
		Members: t.labelsOf(nodes), Hubs: t.hubsOf(nodes, slot),
		Internal: t.inUserUnits(g.score.Internal), Cut: t.inUserUnits(g.score.Cut), Score: g.score, Total: t.total,
		Significant: g.significant, Followed: g.followed(),
	}, true
}

// hubsOf gives ties to the earlier member.
func (t *Tracker) hubsOf(members []int32, slot int32) []string {
	var hubs []int32
	var links []int64 // falling
	for _, v := range members {
		link := t.tieTo(v, slot).link
		place, _ := slices.BinarySearchFunc(links, link, func(held, link int64) int { return cmp.Or(cmp.Compare(link, held), -1) })
		if place < hubCount {
			count := min(len(hubs)+1, hubCount)
			hubs, links = slices.Insert(hubs, place, v)[:count], slices.Insert(links, place, link)[:count]
		}
	}
	return t.labelsOf(hubs)
}

// Division is the groups at one moment. It shares nothing that the tracker changes.
type Division struct {
	// Groups are in rising order of id.
	Groups []Standing

	labels  []string
	slots   []int32
	indexOf []int32 // by slot
}

// Standing is a group without its members.
type Standing struct {
	ID                    string
	Significant, Followed bool
}

// Freeze copies the division as of the last decision, for another goroutine to read.
func (t *Tracker) Freeze() *Division {
	d := &Division{labels: slices.Clone(t.labels), slots: slices.Clone(t.groupOf), indexOf: make([]int32, len(t.groups))}
	for i, slot := range t.slotsByID() {
		g := t.groups[slot]
		d.Groups = append(d.Groups, Standing{idOf(g.id), g.significant, g.followed()})
		d.indexOf[slot] = int32(i)
	}
	return d
}

// Nodes yields each node's label and its index in Groups, in no set order. With grouping off it yields nothing.
func (d *Division) Nodes() iter.Seq2[string, int] {
	return func(yield func(string, int) bool) {
		for v, slot := range d.slots {
			if slot > unplaced && !yield(d.labels[v], int(d.indexOf[slot])) {
				return
			}
		}
	}
}

func (t *Tracker) slotsByID() []int32 {
	slots := make([]int32, 0, len(t.slotOf))
	for _, slot := range t.slotOf {
		slots = append(slots, slot)
	}
	slices.SortFunc(slots, func(a, b int32) int { return cmp.Compare(t.groups[a].id, t.groups[b].id) })
	return slots
}
