package refine

import (
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// centres draws the centres of ConstrainedRestart, each at least minDistance
// edges from the earlier ones, which are the paper's set P.
type centres struct {
	s           *search
	minDistance int32
	all         []int32
	undrawn     []int32 // a prefix of all
	near        marks   // nodes too close to P
	distance    []int32 // from P, for the near nodes
	toAnchor    []int32 // the next node on a shortest path
	queue       []int32
}

func newCentres(s *search, minDistance int) *centres {
	n := s.g.Nodes()
	c := &centres{s: s, minDistance: int32(min(minDistance, n)), near: newMarks(n), distance: make([]int32, n)}
	if s.anchor == graph.NoNode {
		c.all = slices.Clone(s.ranking.nodeAt)
	} else {
		c.surroundAnchor()
	}
	c.forget()
	return c
}

// surroundAnchor admits the nearest nodes that can share a set with the anchor.
func (c *centres) surroundAnchor() {
	s := c.s
	c.toAnchor = make([]int32, s.g.Nodes())
	c.toAnchor[s.anchor] = graph.NoNode
	c.near.put(s.anchor)
	c.all = []int32{s.anchor}
	for i := 0; i < len(c.all) && len(c.all) < anchorReach*s.k; i++ {
		v := c.all[i]
		if int(c.distance[v]) == s.k-1 || !s.spend(s.g.Degree(v)) {
			return
		}
		for _, u := range s.g.Neighbors(v) {
			if c.near.put(u) {
				c.distance[u], c.toAnchor[u], c.all = c.distance[v]+1, v, append(c.all, u)
			}
		}
	}
}

// forget empties P, so that the next draw cannot fail.
func (c *centres) forget() {
	c.undrawn = c.all
	c.near.clear()
}

// next draws a node far enough from P, if there is one, and adds it to P.
func (c *centres) next() (centre int32, found bool) {
	for len(c.undrawn) > 0 {
		c.s.spend(2)
		if centre = c.s.draw(&c.undrawn); !c.near.has(centre) {
			c.exclude(centre)
			return centre, true
		}
	}
	return graph.NoNode, false
}

// exclude marks the nodes too close to a new centre. It goes on only from those that it brings closer to P.
func (c *centres) exclude(centre int32) {
	c.near.put(centre)
	c.distance[centre], c.queue = 0, append(c.queue[:0], centre)
	for i := 0; i < len(c.queue); i++ {
		v := c.queue[i]
		distance := c.distance[v] + 1
		if distance >= c.minDistance || !c.s.spend(c.s.g.Degree(v)) {
			return
		}
		for _, u := range c.s.g.Neighbors(v) {
			if c.near.put(u) || distance < c.distance[u] {
				c.distance[u], c.queue = distance, append(c.queue, u)
			}
		}
	}
}

// pathFromAnchor is the smallest connected set that holds the centre and the anchor, if any.
func (c *centres) pathFromAnchor(centre int32) []int32 {
	c.queue = append(c.queue[:0], centre)
	if c.toAnchor != nil {
		for v := c.toAnchor[centre]; v != graph.NoNode; v = c.toAnchor[v] {
			c.queue = append(c.queue, v)
		}
	}
	return c.queue
}
