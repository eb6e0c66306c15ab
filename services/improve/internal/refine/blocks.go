package refine

import "github.com/lingergraph/linger/internal/graph"

// blocks is the set's tree of biconnected blocks and cut nodes.
type blocks struct {
	graph.BlockTree
	current  bool
	bypassed []int32

	// What one outsider touches, for cutNodesBypassedBy. All go by places in the tree.
	entered, climbed marks
	contacts, above  []int32
	entry            []int32 // at a head: where the outsider's paths enter the block, or several
	touched          []int32 // how many of the pieces below the outsider touches
}

const several = -1

// findBlocks takes O(volume).
func (s *search) findBlocks() {
	b := &s.blocks
	b.Build(&s.g.Adjacency, s.set.Members()[0], s.set.Has)
	if len(b.entry) < s.k {
		b.entry, b.touched = make([]int32, s.k), make([]int32, s.k)
	}
	steps := 4*s.k - 2 // the search enters and leaves each member
	for _, v := range s.set.Members() {
		steps += s.g.Degree(v)
	}
	b.current = s.spend(steps)
}

// cutNodesBypassedBy lists the members whose every piece the outsider touches,
// among them all such cut nodes. They lie on the paths of the block tree between
// the outsider's member neighbours, so it climbs those paths until they meet.
func (s *search) cutNodesBypassedBy(outsider int32) []int32 {
	b := &s.blocks
	b.contacts, b.above, b.bypassed = b.contacts[:0], b.above[:0], b.bypassed[:0]
	first, last := int32(s.k), int32(0)
	for _, v := range s.g.Neighbors(outsider) {
		if s.set.Has(v) {
			at := b.PlaceOf(v)
			b.contacts, first, last = append(b.contacts, at), min(first, at), max(last, at)
		}
	}
	holdsAll := func(head int32) bool { return head <= first && last < b.Places[head].End }

	b.entered.clear()
	b.climbed.clear()
	for _, at := range b.contacts {
		for at != 0 {
			head := b.Places[at].Head
			if !b.enter(head, at) || holdsAll(head) {
				break
			}
			at = b.Places[head].Parent
			if b.climbed.put(at) {
				b.touched[at], b.above = 0, append(b.above, at)
			}
			b.touched[at]++
		}
	}
	for _, at := range b.above {
		p := &b.Places[at]
		touchesRest := at == 0 || !holdsAll(p.Head) || b.entry[p.Head] == several
		if touchesRest && b.touched[at] == p.PiecesBelow {
			b.bypassed = append(b.bypassed, p.Node)
		}
	}
	s.spend(s.g.Degree(outsider) + 4*len(b.above))
	return b.bypassed
}

// enter notes that a path comes into a block at a place, and reports whether it is the first.
func (b *blocks) enter(head, at int32) bool {
	first := b.entered.put(head)
	if entry := &b.entry[head]; first {
		*entry = at
	} else if *entry != at {
		*entry = several
	}
	return first
}
