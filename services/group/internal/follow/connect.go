package follow

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// stride is how many arcs a search reads in its turn, so that a hub cannot hold up the others.
const stride = 16

// suspects lists, by slot, nodes of which every connected piece of the slot has one,
// given that each group was connected before the step.
func (s *step) suspects() map[int32][]int32 {
	bySlot := map[int32][]int32{}
	suspect := func(v int32) {
		if slot := s.groupOf[v]; slot > unplaced {
			bySlot[slot] = append(bySlot[slot], v)
		}
	}
	for _, v := range s.severed {
		suspect(v)
	}
	for _, v := range s.movers() {
		suspect(v)
		if from := s.originOf(v); from > unplaced {
			for _, u := range s.neighbors[v] {
				if s.groupOf[u] == from {
					suspect(u)
				}
			}
		}
	}
	// A group that has only gained may be apart from what it gained.
	for slot, nodes := range bySlot {
		for v := s.groups[slot].first; v != graph.NoNode; v = s.next[v] {
			if s.originOf(v) == slot {
				bySlot[slot] = append(nodes, v)
				break
			}
		}
	}
	return bySlot
}

// strayPieces lists every connected piece of a group but its largest, in the order of their first nodes.
func (s *step) strayPieces(suspects map[int32][]int32) (strays [][]int32) {
	for slot, nodes := range suspects {
		pieces, rest := s.closedPieces(slot, nodes)
		if len(pieces) == 0 {
			continue
		}
		largestFirst := func(a, b []int32) int { return cmp.Or(cmp.Compare(len(b), len(a)), cmp.Compare(a[0], b[0])) }
		if rest <= len(slices.MinFunc(pieces, largestFirst)) {
			closed := slices.Concat(pieces...)
			slices.Sort(closed)
			pieces = append(pieces, slices.DeleteFunc(s.members(slot), func(v int32) bool {
				_, found := slices.BinarySearch(closed, v)
				return found
			}))
			slices.SortFunc(pieces, largestFirst)
			pieces = pieces[1:]
		}
		strays = append(strays, pieces...)
	}
	slices.SortFunc(strays, func(a, b []int32) int { return cmp.Compare(a[0], b[0]) })
	return strays
}

// search is a breadth-first search that can be paused.
type search struct {
	queue []cursor
	found []int32
}

// cursor is a node and the number of its arcs that have been read.
type cursor struct {
	node int32
	read int
}

// closedPieces searches from all suspects by turns, joining searches that meet, until
// only one goes on (Even and Shiloach, 1981). So it costs about the pieces that it
// returns, each in rising order, and not the last one, of which it gives the size.
func (s *step) closedPieces(slot int32, suspects []int32) (pieces [][]int32, rest int) {
	slices.Sort(suspects)
	suspects = slices.Compact(suspects)
	searches, joined := make([]search, len(suspects)), graph.NewUnionFind(len(suspects))
	finder := s.marks.cleared()
	for i, v := range suspects {
		searches[i] = search{[]cursor{{v, 0}}, []int32{v}}
		finder.set(v, int32(i))
	}
	rest = int(s.groups[slot].Size)
	turns := graph.Identity(len(suspects))
	for open := len(suspects); open > 1; turns = turns[1:] {
		i := turns[0]
		if joined.Find(i) != i {
			continue
		}
		for _, u := range s.advance(&searches[i]) {
			if s.groupOf[u] != slot {
				continue
			}
			own := joined.Find(i)
			other, seen := finder.get(u)
			if !seen {
				finder.set(u, own)
				searches[own].queue = append(searches[own].queue, cursor{u, 0})
				searches[own].found = append(searches[own].found, u)
			} else if other = joined.Find(other); other != own {
				unite(searches, joined, own, other)
				open--
			}
		}
		switch {
		case joined.Find(i) != i:
		case len(searches[i].queue) > 0:
			turns = append(turns, i)
		case open > 1:
			slices.Sort(searches[i].found)
			pieces = append(pieces, searches[i].found)
			rest -= len(searches[i].found)
			open--
		}
	}
	return pieces, rest
}

// advance takes the next few neighbours that a search has to look at.
func (s *step) advance(from *search) []int32 {
	if len(from.queue) == 0 {
		return nil
	}
	at := &from.queue[0]
	unread := s.neighbors[at.node][at.read:]
	if len(unread) > stride {
		at.read += stride
		return unread[:stride]
	}
	from.queue = from.queue[1:]
	return unread
}

// unite pours the smaller of two searches into the larger.
func unite(searches []search, joined graph.UnionFind, a, b int32) {
	if len(searches[a].found) < len(searches[b].found) {
		a, b = b, a
	}
	joined.Union(a, b)
	searches[a].queue = append(searches[a].queue, searches[b].queue...)
	searches[a].found = append(searches[a].found, searches[b].found...)
	searches[b] = search{}
}
