package graph

// BlockTree holds the biconnected blocks and the cut nodes of a connected set,
// from Hopcroft and Tarjan's depth-first search (1973). The zero value is ready for use.
type BlockTree struct {
	// Places are the nodes in the search's preorder, so the root is at 0 and a subtree is a range.
	Places  []Place
	placeOf []int32 // by node
}

// Place is a node's position in a [BlockTree]. Its numbers other than Node are places.
type Place struct {
	Node   int32
	Parent int32 // -1 at the root
	End    int32 // the place after the subtree
	// Head is the first place of the block that holds the edge to the parent. Where
	// that is this place, the subtree hangs by the parent alone.
	Head int32
	// PiecesBelow counts the children whose subtrees hang by this node alone.
	PiecesBelow int32

	low     int32 // the earliest place with an edge to the subtree
	scanned int32 // how many neighbours the search has looked at
}

// Build searches the nodes that root reaches within a set, or with a nil within
// its whole component. Only the first call costs more than their volume.
func (t *BlockTree) Build(a *Adjacency, root int32, within func(v int32) bool) {
	for _, p := range t.Places {
		t.placeOf[p.Node] = NoNode
	}
	if len(t.placeOf) < a.Nodes() {
		t.placeOf = Filled(a.Nodes(), NoNode)
	}
	t.placeOf[root] = 0
	t.Places = append(t.Places[:0], Place{Node: root, Parent: -1})
	for at := int32(0); at >= 0; {
		next := int32(len(t.Places))
		if child := t.nextChild(a, &t.Places[at], within); child != NoNode {
			t.placeOf[child] = next
			t.Places = append(t.Places, Place{Node: child, Parent: at, low: at})
			at = next
			continue
		}
		done := &t.Places[at]
		done.End, at = next, done.Parent
		if at >= 0 {
			t.Places[at].low = min(t.Places[at].low, done.low)
		}
	}
	for at := int32(1); int(at) < len(t.Places); at++ {
		p := &t.Places[at]
		if parent := &t.Places[p.Parent]; p.low < p.Parent {
			p.Head = parent.Head
		} else {
			p.Head = at
			parent.PiecesBelow++
		}
	}
}

// nextChild scans on to p's next unvisited neighbour, or returns NoNode.
func (t *BlockTree) nextChild(a *Adjacency, p *Place, within func(v int32) bool) int32 {
	for _, u := range a.Neighbors(p.Node)[p.scanned:] {
		p.scanned++
		if at := t.placeOf[u]; at != NoNode {
			p.low = min(p.low, at)
		} else if within == nil || within(u) {
			return u
		}
	}
	return NoNode
}

// PlaceOf is v's index in Places, or [NoNode] if the search did not reach it.
func (t *BlockTree) PlaceOf(v int32) int32 { return t.placeOf[v] }

// IsCut reports whether the set falls apart without its member v.
func (t *BlockTree) IsCut(v int32) bool {
	at := t.placeOf[v]
	pieces := t.Places[at].PiecesBelow
	return pieces > 1 || at != 0 && pieces > 0
}
