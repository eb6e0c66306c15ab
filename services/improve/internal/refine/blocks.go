package refine

import "github.com/lingergraph/linger/internal/graph"

// blocks is the set's tree of biconnected blocks and cut nodes, by Hopcroft
// and Tarjan's depth-first search. Members go by their place in its preorder,
// so the root is 0 and a subtree is a range.
type blocks struct {
	current bool
	placeOf []int32 // by node
	places  []place
	mended  []int32

	// What one outsider touches, for cutNodesMendedBy.
	entered, climbed marks
	contacts, above  []int32
}

type place struct {
	node, parent int32
	end          int32 // the place after the subtree
	low          int32 // the earliest place with an edge to the subtree
	scanned      int32 // how many neighbours the search has looked at
	head         int32 // the first place of the block that holds the edge to the parent
	piecesBelow  int32 // how many children's subtrees hang by this node alone

	entry   int32 // at a head: where the outsider's paths enter the block, or several
	touched int32 // how many of the pieces below the outsider touches
}

const several = -1

func (b *blocks) isCut(v int32) bool {
	at := b.placeOf[v]
	return b.places[at].piecesBelow > 1 || at != 0 && b.places[at].piecesBelow > 0
}

// findBlocks takes O(volume). The blocks are current unless it is stopped.
func (s *search) findBlocks() {
	b := &s.blocks
	if b.placeOf == nil {
		b.placeOf, b.places = make([]int32, s.g.Nodes()), make([]place, 0, s.k)
	}
	root := s.set.Members()[0]
	s.marks.clear()
	s.marks.put(root)
	b.placeOf[root], b.places = 0, append(b.places[:0], place{node: root, parent: -1})
	for at := int32(0); at >= 0; {
		p := &b.places[at]
		child, from := graph.NoNode, p.scanned
		for _, u := range s.g.Neighbors(p.node)[from:] {
			p.scanned++
			if s.marks.has(u) {
				p.low = min(p.low, b.placeOf[u])
			} else if s.set.Has(u) {
				child = u
				break
			}
		}
		if !s.spend(2 + int(p.scanned-from)) {
			return
		}
		if next := int32(len(b.places)); child != graph.NoNode {
			s.marks.put(child)
			b.placeOf[child], b.places = next, append(b.places, place{node: child, parent: at, low: at})
			at = next
		} else if p.end, at = next, p.parent; at >= 0 {
			b.places[at].low = min(b.places[at].low, p.low)
		}
	}
	for at := int32(1); int(at) < len(b.places); at++ {
		p := &b.places[at]
		if parent := &b.places[p.parent]; p.low < p.parent {
			p.head = parent.head
		} else {
			p.head = at
			parent.piecesBelow++
		}
	}
	b.current = true
}

// cutNodesMendedBy lists the members whose every piece the outsider touches,
// among them all such cut nodes. They lie on the paths of the block tree between
// the outsider's member neighbours, so it climbs those paths until they meet.
func (s *search) cutNodesMendedBy(outsider int32) []int32 {
	b := &s.blocks
	b.contacts, b.above, b.mended = b.contacts[:0], b.above[:0], b.mended[:0]
	first, last := int32(s.k), int32(0)
	for _, v := range s.g.Neighbors(outsider) {
		if s.set.Has(v) {
			at := b.placeOf[v]
			b.contacts, first, last = append(b.contacts, at), min(first, at), max(last, at)
		}
	}
	holdsAll := func(head int32) bool { return head <= first && last < b.places[head].end }

	b.entered.clear()
	b.climbed.clear()
	for _, at := range b.contacts {
		for at != 0 {
			head := b.places[at].head
			if !b.enter(head, at) || holdsAll(head) {
				break
			}
			at = b.places[head].parent
			if b.climbed.put(at) {
				b.places[at].touched, b.above = 0, append(b.above, at)
			}
			b.places[at].touched++
		}
	}
	for _, at := range b.above {
		p := &b.places[at]
		touchesRest := at == 0 || !holdsAll(p.head) || b.places[p.head].entry == several
		if touchesRest && p.touched == p.piecesBelow {
			b.mended = append(b.mended, p.node)
		}
	}
	s.spend(s.g.Degree(outsider) + 4*len(b.above))
	return b.mended
}

// enter notes that a path comes into a block at a place, and reports whether it is the first.
func (b *blocks) enter(head, at int32) bool {
	first := b.entered.put(head)
	if entry := &b.places[head].entry; first {
		*entry = at
	} else if *entry != at {
		*entry = several
	}
	return first
}
