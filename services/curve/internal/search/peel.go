package search

import "slices"

// support certifies that a member is connected to the root: members are ranked
// by a search from the root, and each leans on its neighbours of lower rank.
// A member may go unless it is the last that some other leans on.
type support struct {
	rank       int32 // from 1; 0 outside a peel
	props      int32 // how many members this one leans on
	propsXOR   int32 // their numbers XORed, which names the last one left
	dependents int32 // how many members lean on this one alone
}

// peelConnected drops the worst member that can go without cutting another
// off from root, until at most size nodes are left, and offers each set on the way.
func (b *blob) peelConnected(size int, root int32) {
	b.post(bySweep, b.lister(b.peelQuietly(size, root)))
}

// peelQuietly is peelConnected, but leaves its gains for the caller to post.
// They are prefixes of the order returned.
func (b *blob) peelQuietly(size int, root int32) []int32 {
	b.rankFrom(root)
	b.queueMembers()
	peeled := b.scratch[:0]
	for int(b.size) > size && !b.queue.empty() {
		// A member passed over here is queued again when its dependent is dropped.
		v, bucket := b.queue.pop()
		if x := &b.vertices[v]; !x.member || x.bucket != bucket || v == root || b.supports[v].dependents > 0 {
			continue
		}
		b.withdrawSupport(v)
		b.drop(v)
		b.offer(0, b.size, b.score)
		peeled = append(peeled, v)
	}
	for _, v := range b.members {
		b.supports[v] = support{}
	}
	slices.Reverse(b.gains)
	return b.settle(peeled)
}

func (b *blob) rankFrom(root int32) {
	if b.supports == nil {
		b.supports = make([]support, b.level.len())
	}
	const unranked = 1 << 30
	supports := b.supports
	for _, v := range b.members {
		supports[v].rank = unranked
	}
	order := append(b.scratch[:0], root)
	supports[root].rank = 1
	for i := 0; i < len(order); i++ {
		v := order[i]
		own := supports[v]
		if own.props == 1 {
			supports[own.propsXOR].dependents++
		}
		neighbors, _ := b.level.arcs(v)
		for _, u := range neighbors {
			s := &supports[u]
			if s.rank == unranked {
				order = append(order, u)
				s.rank = int32(len(order))
			}
			later := (own.rank - s.rank) >> 31 // all ones if u ranks after v
			s.props -= later
			s.propsXOR ^= v & later
		}
		b.spend(len(neighbors) + 4)
	}
	b.scratch = order
}

func (b *blob) withdrawSupport(v int32) {
	own := b.supports[v]
	b.supports[v] = support{}
	if own.props == 1 {
		b.supports[own.propsXOR].dependents--
	}
	neighbors, _ := b.level.arcs(v)
	for _, u := range neighbors {
		if s := &b.supports[u]; s.rank > own.rank {
			s.propsXOR ^= v
			if s.props--; s.props == 1 {
				b.supports[s.propsXOR].dependents++
			}
		}
	}
	b.spend(len(neighbors))
}
