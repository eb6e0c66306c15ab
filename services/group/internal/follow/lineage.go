package follow

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// identity is what a group hands on to the group that continues it.
type identity struct {
	id int // 0 until the group is committed
	// told says that there have been events for the id.
	told bool
	// roll lists the members as subscribers know them. It is nil unless the
	// group is followed, and is replaced, never changed.
	roll []string
}

func (i identity) followed() bool { return i.roll != nil }

func idOf(number int) string { return "c" + strconv.Itoa(number) }

// parseID undoes idOf, and gives 0 for any other text.
func parseID(id string) int {
	number, err := strconv.Atoi(strings.TrimPrefix(id, "c"))
	if err != nil || number < 1 || idOf(number) != id {
		return 0
	}
	return number
}

// forebear is a group from before the step, or one that ended earlier.
type forebear struct {
	identity
	size int
	// traffic is nil for a group that ended earlier.
	traffic *traffic
	// heir takes its id. Without one, absorber may have taken most of its members.
	heir, absorber *successor
	// dispersed says that no group has most of its members.
	dispersed bool
}

// successor is a group after the step.
type successor struct {
	*traffic
	size int
	identity
	// forebear gives it its id. Unless that one was alive, parent may have given it most of its members.
	forebear, parent *forebear
}

// overlap counts the members that a forebear and a successor share.
type overlap struct {
	old    *forebear
	new    *successor
	shared int
}

func (o overlap) jaccard() float64 {
	return float64(o.shared) / float64(max(o.old.size, o.shared)+o.new.size-o.shared)
}

func (o overlap) wentInto() bool  { return 2*o.shared > o.old.size }
func (o overlap) cameOutOf() bool { return 2*o.shared > o.new.size }

// continues reports whether the successor may take the forebear's id.
func (o overlap) continues() bool {
	return o.jaccard() >= kinship || o.wentInto() || o.cameOutOf() && o.old.dispersed
}

// returns reports whether the successor is an ended group come back. One
// that fades away or back in is last or first seen as a part of itself.
func (o overlap) returns() bool {
	nested := float64(o.shared) >= community.NearCopy*float64(min(o.old.size, o.new.size))
	return o.jaccard() >= likeness || nested && o.jaccard() >= kinship
}

// lineage says which groups of a step continue which. It reads that off the
// flow of members, whatever moves the optimiser took to get there.
type lineage struct {
	*step
	forebears  []*forebear // by id
	successors []*successor
	overlaps   []overlap
}

// trace gives every touched group its id.
func (s *step) trace(touched []*traffic) *lineage {
	l := &lineage{step: s}
	l.gather(touched)
	l.match(l.overlaps)
	if returns := l.returns(); len(returns) > 0 {
		l.match(append(returns, l.overlaps...))
	}
	l.remember()
	l.name()
	return l
}

func (l *lineage) gather(touched []*traffic) {
	forebearIn := map[int32]*forebear{}
	for _, t := range touched {
		if t.before.id != 0 {
			size := int(l.groups[t.slot].Size) - len(t.arrivals) + len(t.departures)
			forebearIn[t.slot] = &forebear{identity: t.before, size: size, traffic: t, dispersed: true}
			l.forebears = append(l.forebears, forebearIn[t.slot])
		}
	}
	for _, t := range touched {
		size := int(l.groups[t.slot].Size)
		if size == 0 {
			continue
		}
		next := &successor{traffic: t, size: size}
		next.roll = l.rollOf(t)
		l.successors = append(l.successors, next)

		shared := map[int32]int{t.slot: size - len(t.arrivals)}
		for _, v := range t.arrivals {
			shared[l.originOf(v)]++
		}
		for slot, count := range shared {
			if old := forebearIn[slot]; old != nil && count > 0 {
				o := overlap{old, next, count}
				old.dispersed = old.dispersed && !o.wentInto()
				l.overlaps = append(l.overlaps, o)
			}
		}
	}
}

// rollOf lists the labels in a slot if it is to be followed. It sorts only what is new.
func (l *lineage) rollOf(t *traffic) []string {
	switch {
	case !l.follows(t.slot):
		return nil
	case !t.before.followed():
		return l.sortedLabels(l.members(t.slot))
	case len(t.arrivals)+len(t.departures) == 0:
		return t.before.roll
	}
	roll := append(make([]string, 0, len(t.before.roll)+len(t.arrivals)), t.before.roll...)
	roll = removeAt(roll, placesOf(roll, l.sortedLabels(t.departures)))
	joined := l.sortedLabels(t.arrivals)
	return insertAt(roll, placesOf(roll, joined), joined)
}

// placesOf finds where each label is, or belongs, in a sorted list.
func placesOf(sorted, labels []string) []int {
	places := make([]int, len(labels))
	for i, label := range labels {
		places[i], _ = slices.BinarySearchFunc(sorted, label, graph.CompareLabels)
	}
	return places
}

// match pairs forebears with successors, one to one and the most alike first. Of what is left, a forebear
// that went mostly into one group has merged, and a group that came mostly out of one forebear has split off.
func (l *lineage) match(overlaps []overlap) {
	place := make(map[*successor]int, len(l.successors))
	for i, next := range l.successors {
		place[next], next.forebear, next.parent = i, nil, nil
	}
	for _, old := range l.forebears {
		old.heir, old.absorber = nil, nil
	}
	// An id that subscribers know stays with a group that they will hear of.
	rank := func(o overlap) float64 {
		if o.old.told && o.new.followed() && o.jaccard() >= kinship {
			return 1 + o.jaccard()
		}
		return o.jaccard()
	}
	slices.SortFunc(overlaps, func(a, b overlap) int {
		return cmp.Or(cmp.Compare(rank(b), rank(a)), cmp.Compare(a.old.id, b.old.id), cmp.Compare(place[a.new], place[b.new]))
	})
	for _, o := range overlaps {
		if o.old.heir == nil && o.new.forebear == nil && (o.old.traffic == nil || o.continues()) {
			o.old.heir, o.new.forebear = o.new, o.old
		}
	}
	for _, o := range l.overlaps {
		switch {
		case o.old.heir == nil && o.wentInto():
			o.old.absorber = o.new
		case o.old.heir != nil && !o.new.goesOn() && o.cameOutOf():
			o.new.parent = o.old
		}
	}
}

// goesOn reports whether it continues a group that was alive before the step.
func (s *successor) goesOn() bool { return s.forebear != nil && s.forebear.traffic != nil }

// returns finds the ended groups that successors resemble. The heir of a group that has
// split is asked too, so that groups that merge and part again each get their own id back.
func (l *lineage) returns() (found []overlap) {
	parted := map[*forebear]bool{}
	for _, next := range l.successors {
		if next.parent != nil {
			parted[next.parent] = true
		}
	}
	ended := map[int]*forebear{}
	for _, next := range l.successors {
		old := next.forebear
		if old != nil && (!parted[old] || float64(next.size) > community.NearCopy*float64(old.size)) {
			continue
		}
		for id, shared := range l.formerGroups(next.slot) {
			ending, isEnded := l.memory.endingOf(id)
			if !isEnded {
				continue
			}
			if ended[id] == nil {
				ended[id] = &forebear{identity: identity{id: id, told: ending.told}, size: ending.size}
			}
			if o := (overlap{ended[id], next, shared}); o.returns() {
				found = append(found, o)
			}
		}
	}
	return found
}

// formerGroups counts a slot's members by the ids in their trails.
func (l *lineage) formerGroups(slot int32) map[int]int {
	counts := map[int]int{}
	for v := l.groups[slot].first; v != graph.NoNode; v = l.next[v] {
		for _, id := range l.memory.trailOf(l.labels[v]) {
			if id != 0 {
				counts[id]++
			}
		}
	}
	return counts
}

// remember notes the groups that have ended, and the nodes that have left the graph.
func (l *lineage) remember() {
	for _, old := range l.forebears {
		delete(l.slotOf, old.id)
		if old.heir == nil && old.size > 1 {
			stayed := slices.DeleteFunc(l.members(old.traffic.slot), func(v int32) bool { return l.originOf(v) != old.traffic.slot })
			l.memory.end(old.id, l.labelsOf(append(stayed, old.traffic.departures...)), old.told)
			continue
		}
		for _, v := range old.traffic.departures {
			if l.groupOf[v] == outside && old.heir != nil {
				l.memory.leave(l.labels[v], old.id)
			}
		}
	}
}

// name hands out the ids. New ones go first to the groups that are followed, and to the larger.
func (l *lineage) name() {
	followedFirst := func(s *successor) int { return -min(len(s.roll), 1) }
	slices.SortStableFunc(l.successors, func(a, b *successor) int {
		return cmp.Or(cmp.Compare(followedFirst(a), followedFirst(b)), cmp.Compare(b.size, a.size))
	})
	for _, next := range l.successors {
		if old := next.forebear; old != nil {
			next.id, next.told = old.id, old.told
			l.memory.revive(old.id)
		} else {
			l.lastID++
			next.id = l.lastID
		}
		next.told = next.told || next.followed()
		l.groups[next.slot].identity, l.slotOf[next.id] = next.identity, next.slot
	}
	slices.SortFunc(l.successors, func(a, b *successor) int { return cmp.Compare(a.id, b.id) })
}
