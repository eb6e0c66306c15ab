package search

import "slices"

// peelFreely drops the worst member until at most size nodes are left, even
// if that splits the set. It offers every component on the way, and keeps one.
// Peeling is the greedy method for dense subgraphs (Charikar, 2000).
func (b *greedySet) peelFreely(size int) {
	b.queue.clear()
	b.rank(b.members, worstFirst)
	peeled := b.scratch[:0]
	for int(b.size) > size && len(peeled) < len(b.members)-1 {
		if v, bucket := b.queue.pop(); b.vertices[v].bucket == bucket && b.has(v) && v != b.level.anchor {
			b.rank(b.drop(v), worstFirst)
			peeled = append(peeled, v)
		}
	}
	order := b.endPeel(peeled)
	if root, kept := b.sweep(b.level, order, len(b.members), bySweep); kept < b.size {
		b.keepGroup(root, kept)
	}
}

// keepGroup drops every member but those of a group of the last sweep.
func (b *greedySet) keepGroup(root, size int32) {
	for _, v := range b.members {
		b.vertices[v].bucket = 0
	}
	for v := root; size > 0; v = b.forest.next[v] {
		b.vertices[v].bucket = 1
		size -= b.level.Size(v)
	}
	for _, v := range b.members {
		if b.vertices[v].bucket == 0 {
			b.drop(v)
		}
	}
	b.endPeel(b.scratch[:0])
}

// endPeel ends a peel. It returns the members left and then those peeled, last
// first, which is valid until the set next changes.
func (b *greedySet) endPeel(peeled []int32) []int32 {
	order := b.members
	b.members = slices.DeleteFunc(order, func(v int32) bool { return !b.has(v) })
	slices.Reverse(peeled)
	b.scratch = peeled
	return order[:len(b.members)+copy(order[len(b.members):], peeled)]
}

// support certifies that a member is connected to the root. Members are ranked by a
// breadth-first search from the root, and a member's parents are its neighbours of lower
// rank. A member may go unless it is another's only parent. The test takes constant
// time, and errs only by keeping a member that could have gone.
type support struct {
	rank       int32 // from 1; 0 outside a peel
	parents    int32
	parentsXOR int32 // their numbers XORed, which names the last one left
	dependents int32 // how many members have no parent but this one
}

// peelConnected drops the worst member that can go without cutting another
// off from root, until at most size nodes are left, and offers each set on the way.
func (b *greedySet) peelConnected(size int, root int32) {
	b.buildSupports(root)
	b.queue.clear()
	b.rank(b.members, worstFirst)
	peeled := b.scratch[:0]
	for int(b.size) > size && !b.queue.empty() {
		// A member passed over here is queued again when its dependent is dropped.
		v, bucket := b.queue.pop()
		if b.vertices[v].bucket != bucket || !b.has(v) || v == root || b.supports[v].dependents > 0 {
			continue
		}
		b.withdrawSupport(v)
		b.rank(b.drop(v), worstFirst)
		b.offer(0, b.size, b.score)
		peeled = append(peeled, v)
	}
	for _, v := range b.members {
		b.supports[v] = support{}
	}
	slices.Reverse(b.gains)
	b.post(bySweep, b.listerOf(b.endPeel(peeled)))
}

func (b *greedySet) buildSupports(root int32) {
	if len(b.supports) < b.level.Nodes() {
		b.supports = make([]support, b.level.Nodes())
	}
	const unranked = 1 << 30
	supports := b.supports
	for _, v := range b.members {
		supports[v].rank = unranked
	}
	order := b.scratch[:0]
	order = append(order, root)
	supports[root].rank = 1
	for i := 0; i < len(order); i++ {
		v := order[i]
		own := supports[v]
		if own.parents == 1 {
			supports[own.parentsXOR].dependents++
		}
		neighbors, _ := b.level.Arcs(v)
		for _, u := range neighbors {
			s := &supports[u]
			if s.rank == unranked {
				order = append(order, u)
				s.rank = int32(len(order))
			}
			later := (own.rank - s.rank) >> 31 // all ones if u ranks after v
			s.parents -= later
			s.parentsXOR ^= v & later
		}
		b.spend(len(neighbors) + vertexSteps)
	}
	b.scratch = order
}

func (b *greedySet) withdrawSupport(v int32) {
	own := b.supports[v]
	b.supports[v] = support{}
	if own.parents == 1 {
		b.supports[own.parentsXOR].dependents--
	}
	neighbors, _ := b.level.Arcs(v)
	for _, u := range neighbors {
		s := &b.supports[u]
		later := (own.rank - s.rank) >> 31
		s.parents += later
		s.parentsXOR ^= v & later
		if s.parents&later == 1 {
			b.supports[s.parentsXOR].dependents++
		}
	}
	b.spend(len(neighbors))
}
