package branch

import (
	"math/bits"
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/services/exact/internal/integer"
)

type side uint8

const (
	free side = iota
	member
	excluded
)

// node is one node's part in a search. While it is not free, only its reward and price follow the target.
type node struct {
	// price is the least that the node adds to the value of any set that takes it, given the flow:
	// what it sends out, less its reward. Edges to members and to excluded nodes count as saturated.
	price int64
	// reward is the target's cut per volume times the node's strength, rounded up.
	reward int64
	// link and lost are the weights of its edges to members and to excluded nodes.
	link, lost int64
	// visited, reached and pooled hold the stamps of the last walks that marked it.
	visited, reached, pooled uint32
	side                     side
}

// state is a set of members, a set of excluded nodes, and a flow among the free nodes that remain.
//
// A set's value is its cut less its members' rewards, in fixed point. It is negative if the set beats the target.
type state struct {
	*network
	k     int
	nodes []node
	// residual is what each arc can still carry. It stands still while either end is not free.
	residual []int64
	cheapest minTree

	members []int32
	score   community.Score
	// value is that of the members.
	value int64
	// frontier lists the nodes that were free when they gained their first link to a member.
	frontier  []int32
	freeNodes int

	target community.Score
	// tie is the least value that no set better than the target has.
	tie int64
	// stamps is the last mark that was given out.
	stamps uint32
	// steps counts the nodes and arcs looked at.
	steps int64
}

// reset frees every node and stops the flow, in the memory that the state already has.
func (s *state) reset(n *network, k int, target community.Score) {
	n.index()
	s.network, s.k = n, k
	s.nodes = slices.Grow(s.nodes[:0], len(n.strengths))[:len(n.strengths)]
	clear(s.nodes)
	s.residual = slices.Grow(s.residual[:0], len(n.neighbors))[:len(n.neighbors)]
	for arc := range s.residual {
		s.residual[arc] = n.weight(int32(arc)) * n.scale
	}
	s.members, s.frontier, s.freeNodes = s.members[:0], s.frontier[:0], len(s.nodes)
	s.score, s.value, s.stamps = community.Score{}, 0, 0
	s.steps += n.size() / 2
	s.aim(target)
}

// copyFrom makes this state equal to another, in its own memory.
func (s *state) copyFrom(other *state) {
	own := *s
	*s = *other
	s.nodes = overwrite(own.nodes, other.nodes)
	s.residual = overwrite(own.residual, other.residual)
	s.cheapest = overwrite(own.cheapest, other.cheapest)
	s.members = overwrite(own.members, other.members)
	s.frontier = overwrite(own.frontier, other.frontier)
}

// overwrite returns a copy of source in the memory of own, as far as that goes.
func overwrite[S ~[]E, E any](own, source S) S { return append(own[:0], source...) }

// aim sets the score to beat. The flow stays valid.
func (s *state) aim(target community.Score) {
	s.target = target
	cut, volume := uint64(target.Cut), uint64(target.Volume())
	for v := range s.nodes {
		high, low := bits.Mul64(cut, uint64(s.strengths[v]*s.scale))
		reward, remainder := bits.Div64(high, low, volume)
		if remainder > 0 {
			reward++
		}
		n := &s.nodes[v]
		rise := int64(reward) - n.reward
		n.reward += rise
		n.price -= rise
		if n.side == member {
			s.value -= rise
		}
	}
	// With the target's ratio as p/q in lowest terms, a better set's cut falls short of it by 1/q or more.
	q := target.Volume() / integer.GCD(target.Cut, target.Volume())
	s.tie = 1 - integer.CeilDiv(s.scale, q)
	s.cheapest.reset(len(s.nodes))
	s.steps += 2 * int64(len(s.nodes))
}

// missing is how many more members the set needs.
func (s *state) missing() int { return s.k - len(s.members) }

// include makes a free node a member. Nodes must be freed in the reverse order of their fixing.
func (s *state) include(v int32) {
	n := &s.nodes[v]
	n.side, s.freeNodes = member, s.freeNodes-1
	s.members = append(s.members, v)
	s.score = s.score.With(s.strengths[v], n.link)
	s.value += (s.strengths[v]-2*n.link)*s.scale - n.reward
	s.spread(v, member, 1)
}

// exclude rules a free node out.
func (s *state) exclude(v int32) {
	s.nodes[v].side, s.freeNodes = excluded, s.freeNodes-1
	s.spread(v, excluded, 1)
}

// release frees the node that was fixed last.
func (s *state) release(v int32) {
	n := &s.nodes[v]
	s.spread(v, n.side, -1)
	if n.side == member {
		s.members = s.members[:len(s.members)-1]
		s.score = s.score.Without(s.strengths[v], n.link)
		s.value -= (s.strengths[v]-2*n.link)*s.scale - n.reward
	}
	n.side, s.freeNodes = free, s.freeNodes+1
	s.cheapest.lower(v, n.price)
}

// spread saturates the edges between v and its free neighbours, away from a member
// and towards an excluded node, or with a sign of -1 gives them their flow back.
func (s *state) spread(v int32, to side, sign int64) {
	first, end := s.offsets[v], s.offsets[v+1]
	s.steps += int64(1 + end - first)
	for arc := first; arc < end; arc++ {
		u := s.neighbors[arc]
		n := &s.nodes[u]
		if n.side != free {
			continue
		}
		weight := s.weight(arc)
		if to == excluded {
			n.lost += sign * weight
			n.price += sign * (2*weight*s.scale - s.residual[arc])
		} else {
			if n.link == 0 {
				s.frontier = append(s.frontier, u)
			}
			n.link += sign * weight
			n.price -= sign * s.residual[arc]
			if n.link == 0 {
				s.frontier = s.frontier[:len(s.frontier)-1]
			}
		}
		s.cheapest.lower(u, n.price)
	}
}
