package lineage

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/lingergraph/linger/internal/community"
)

const (
	// A pick that drops out keeps its id for pickMemory versions, if it is among the last maxDormant to do so.
	pickMemory = 20
	maxDormant = 10
	// rivals is how many earlier sets, the nearest in size, a set is compared
	// with. It keeps the cost linear when thousands of peaks are picked.
	rivals = 32
)

// followPicks makes groups of the picks as they are.
func followPicks(past *past, picks []community.Set, limit int) ([]*group, flow) {
	picks = picks[:min(len(picks), limit)]
	groups, f := make([]*group, len(picks)), newFlow(past.followed)
	for i, old := range match(past.followed, picks, past.g.Nodes(), func(int) bool { return false }) {
		if groups[i] = (&group{Set: picks[i]}); old != nil {
			f.inherit(old, groups[i])
		}
	}
	return groups, f
}

// identify gives ids to the picks, and then to the groups that still have none.
// It sorts the groups by id and lists both.
func identify(s *State, past *past, groups []*group, picks []community.Set) []Community {
	same, unnamed := make([]*group, len(picks)), slices.Clone(picks)
	isPick := map[*group]bool{}
	for i, pick := range picks {
		if at := slices.IndexFunc(groups, func(g *group) bool { return slices.Equal(g.Members, pick.Members) }); at >= 0 {
			same[i], isPick[groups[at]] = groups[at], true
			if same[i].track.ID != 0 {
				unnamed[i] = community.Set{}
			}
		}
	}

	listed := make([]Community, len(picks))
	s.Picks = nil
	// A new group takes over the id that it had as a mere pick, but not that of a union it was in.
	matches := match(past.picks, unnamed, past.g.Nodes(), func(i int) bool { return same[i] != nil })
	for i, pick := range picks {
		var id int
		switch {
		case matches[i] != nil:
			id = matches[i].track.ID
		case same[i] != nil && same[i].track.ID != 0:
			id = same[i].track.ID
		default:
			id = s.newID()
		}
		listed[i] = Community{ID: idOf(id), Set: pick, Pick: i, Followed: same[i] != nil}
		if same[i] != nil {
			same[i].track.ID = id
		} else {
			s.Picks = append(s.Picks, Track{ID: id, Members: pack(pick.Members), Seen: s.Version})
		}
	}
	s.keepDormant(past.picks, matches)

	for _, group := range groups {
		if group.track.ID == 0 {
			group.track.ID = s.newID()
		}
	}
	slices.SortFunc(groups, func(a, b *group) int { return cmp.Compare(a.track.ID, b.track.ID) })
	listParts(listed, groups, past.g.Nodes())
	for _, group := range groups {
		if !isPick[group] {
			listed = append(listed, Community{ID: idOf(group.track.ID), Set: group.Set, Pick: -1, Followed: true})
		}
	}
	return listed
}

// keepDormant remembers the most recent of the earlier picks that found no match.
func (s *State) keepDormant(earlier, matched []*forebear) {
	room := maxDormant
	for _, old := range earlier {
		if room > 0 && s.Version-old.track.Seen <= pickMemory && 2*len(old.members) > old.size() && !slices.Contains(matched, old) {
			s.Picks = append(s.Picks, Track{ID: old.track.ID, Members: pack(old.members), Seen: old.track.Seen})
			room--
		}
	}
}

func listParts(picks []Community, groups []*group, nodes int) {
	for i, pick := range picks {
		if pick.Followed || len(groups) == 0 {
			continue
		}
		inPick := newBitset(pick.Set.Members, nodes)
		for _, group := range groups {
			if float64(inPick.count(group.Members)) >= community.NearCopy*float64(len(group.Members)) {
				picks[i].Parts = append(picks[i].Parts, idOf(group.track.ID))
			}
		}
	}
}

// match pairs sets, which may overlap, with forebears: one to one, the best Jaccard similarity first.
// A choosy set takes only a near-copy.
func match(forebears []*forebear, sets []community.Set, nodes int, choosy func(set int) bool) []*forebear {
	bySize := slices.Clone(forebears)
	slices.SortStableFunc(bySize, func(a, b *forebear) int { return cmp.Compare(a.size(), b.size()) })
	dense := make([]bitset, len(bySize))
	for i, old := range bySize {
		if len(old.members) > nodes/64 {
			dense[i] = newBitset(old.members, nodes)
		}
	}

	var overlaps []overlap
	for j, set := range sets {
		size, inSet := len(set.Members), newBitset(set.Members, nodes)
		nearest, _ := slices.BinarySearchFunc(bySize, size, func(f *forebear, size int) int { return cmp.Compare(f.size(), size) })
		first := max(0, min(nearest-rivals/2, len(bySize)-rivals))
		for i := first; i < min(first+rivals, len(bySize)); i++ {
			shared := inSet.overlap(dense[i])
			if dense[i] == nil {
				shared = inSet.count(bySize[i].members)
			}
			if o := newOverlap(i, j, shared, bySize[i].size(), size); o.jaccard >= community.NearCopy || o.jaccard >= kinship && !choosy(j) {
				overlaps = append(overlaps, o)
			}
		}
	}
	bestFirst(overlaps, bySize)
	matches, taken := make([]*forebear, len(sets)), make([]bool, len(bySize))
	for _, o := range overlaps {
		if matches[o.new] == nil && !taken[o.old] {
			matches[o.new], taken[o.old] = bySize[o.old], true
		}
	}
	return matches
}

type bitset []uint64

func newBitset(members []int32, nodes int) bitset {
	b := make(bitset, nodes/64+1)
	for _, v := range members {
		b[v>>6] |= 1 << (v & 63)
	}
	return b
}

func (b bitset) count(nodes []int32) int {
	count := 0
	for _, v := range nodes {
		count += int(b[v>>6] >> (v & 63) & 1)
	}
	return count
}

func (b bitset) overlap(other bitset) int {
	shared := 0
	for i, word := range other {
		shared += bits.OnesCount64(word & b[i])
	}
	return shared
}
