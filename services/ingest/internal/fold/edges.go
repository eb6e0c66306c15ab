package fold

// edgeSet is a multigraph with constant-time changes. A node lives as long as
// it has an edge; a declared node has one to itself.
type edgeSet struct {
	nodeOf     map[string]int32
	nodes      []node
	labelBytes int64
	index      pairIndex
	edges      []edge
	// weights is parallel to edges. It is nil while every listing has weighed 1.
	weights              []amount
	freeNodes, freeSlots []int32
	incidence            *incidence // nil until needed
	// order lists the nodes by label as of the last snapshot.
	order   []int32
	journal journal
}

type node struct {
	label string // empty in a free slot
	edges int32
	// ordered says that the node's entry in edgeSet.order is current.
	ordered bool
}

// pair has u <= v.
type pair struct{ u, v int32 }

type edge struct {
	pair
	// forward and backward are both 0 in a free slot.
	forward, backward uint64
	lastSeen          int64
	// generation tells the slot's present edge from its earlier ones.
	generation uint64
}

func (e *edge) live() bool { return e.forward+e.backward > 0 }

// tally counts how often an edge was listed from u to v and the other way,
// and what those listings weigh. From a node to itself, forward counts loops
// and backward counts declarations.
type tally struct {
	forward, backward uint64
	weight            amount
}

var declaration = tally{backward: 1, weight: whole(1)}

func listing(weight *float64) tally {
	if weight == nil {
		return tally{forward: 1, weight: whole(1)}
	}
	return tally{forward: 1, weight: amountOf(*weight)}
}

func (t tally) reversed() tally { return tally{t.backward, t.forward, t.weight} }

func newEdgeSet(nodes, edges int) edgeSet {
	return edgeSet{
		nodeOf: make(map[string]int32, nodes), nodes: make([]node, 0, nodes),
		index: newPairIndex(edges), edges: make([]edge, 0, edges),
	}
}

// node finds or makes a node. The caller must give a new one an edge.
func (s *edgeSet) node(label string) int32 {
	v, exists := s.nodeOf[label]
	if !exists {
		v = claim(&s.nodes, &s.freeNodes)
		s.nodes[v].label, s.nodeOf[label] = label, v
		s.labelBytes += int64(len(label))
	}
	return v
}

func claim[T node | edge](items *[]T, free *[]int32) int32 {
	if last := len(*free) - 1; last >= 0 {
		i := (*free)[last]
		*free = (*free)[:last]
		return i
	}
	var blank T
	*items = append(*items, blank)
	return int32(len(*items) - 1)
}

// probe is the index's, which it first fills if a table was loaded without one.
func (s *edgeSet) probe(p pair) (bucket uint64, found bool) {
	if s.index.buckets == nil {
		s.index = indexOf(s.edges)
	}
	return s.index.probe(p, s.edges)
}

func (s *edgeSet) add(u, v int32, count tally, at int64) int32 {
	p := pair{u, v}
	bucket, exists := s.probe(p)
	slot := s.index.slotAt(bucket)
	if !exists {
		slot = s.newEdge(p, at)
		s.index.put(bucket, p, slot)
		s.nodes[u].edges++
		s.nodes[v].edges++
	}
	s.increase(slot, count, at)
	return slot
}

// newEdge leaves the index and the nodes' counts to its caller.
func (s *edgeSet) newEdge(p pair, at int64) int32 {
	slot := claim(&s.edges, &s.freeSlots)
	s.edges[slot].pair, s.edges[slot].lastSeen = p, at
	if s.incidence != nil {
		s.incidence.attach(slot, p)
	}
	if s.weights != nil && int(slot) == len(s.weights) {
		s.weights = append(s.weights, amount{})
	}
	return slot
}

func (s *edgeSet) increase(slot int32, count tally, at int64) {
	if s.weights == nil && count.weight != whole(count.forward+count.backward) {
		s.spellOutWeights()
	}
	e := &s.edges[slot]
	if !e.live() || s.journal.weighted {
		s.note(e.pair)
	}
	e.forward, e.backward, e.lastSeen = e.forward+count.forward, e.backward+count.backward, max(e.lastSeen, at)
	if s.weights != nil {
		s.weights[slot] = s.weights[slot].plus(count.weight)
	}
}

func (s *edgeSet) spellOutWeights() {
	weights := make([]amount, len(s.edges), cap(s.edges))
	for slot := range weights {
		weights[slot] = s.tally(int32(slot)).weight
	}
	s.weights = weights
}

func (s *edgeSet) tally(slot int32) tally {
	e := &s.edges[slot]
	if s.weights == nil {
		return tally{e.forward, e.backward, whole(e.forward + e.backward)}
	}
	return tally{e.forward, e.backward, s.weights[slot]}
}

// subtract takes back some of an edge's listings, and removes it with the last.
func (s *edgeSet) subtract(slot int32, count tally) {
	e := &s.edges[slot]
	e.forward, e.backward = e.forward-count.forward, e.backward-count.backward
	if s.weights != nil {
		s.weights[slot] = s.weights[slot].minus(count.weight)
	}
	if !e.live() || s.journal.weighted {
		s.note(e.pair)
	}
	if e.live() {
		return
	}
	bucket, _ := s.probe(e.pair)
	if s.index.drop(bucket); s.incidence != nil {
		s.incidence.detach(slot, s.edges)
	}
	s.release(e.u)
	s.release(e.v)
	e.generation++
	s.freeSlots = append(s.freeSlots, slot)
}

// release takes one edge from a node, and frees the node with its last.
func (s *edgeSet) release(v int32) {
	n := &s.nodes[v]
	if n.edges--; n.edges == 0 {
		delete(s.nodeOf, n.label)
		s.labelBytes -= int64(len(n.label))
		*n = node{}
		s.freeNodes = append(s.freeNodes, v)
	}
}

func (s *edgeSet) find(source, target string) (slot int32, exists bool) {
	u, hasSource := s.nodeOf[source]
	v, hasTarget := s.nodeOf[target]
	if !hasSource || !hasTarget {
		return 0, false
	}
	bucket, exists := s.probe(pair{min(u, v), max(u, v)})
	return s.index.slotAt(bucket), exists
}

func (s *edgeSet) removeBetween(source, target string) {
	if slot, exists := s.find(source, target); exists {
		s.subtract(slot, s.tally(slot))
	}
}

func (s *edgeSet) removeNode(label string) {
	v, exists := s.nodeOf[label]
	if exists && s.incidence == nil {
		s.incidence = newIncidence(s.edges)
	}
	for exists && s.nodes[v].edges > 0 {
		slot := s.incidence.slotsOf[v][0]
		s.subtract(slot, s.tally(slot))
	}
}
