// Package cluster is the one multilevel clustering: Louvain's local moving and
// contraction (Blondel, Guillaume, Lambiotte and Lefebvre, 2008) over an [Objective].
//
// A result depends only on the graph and the random numbers. With [Modularity] it is the same on any platform.
package cluster

import (
	"math/rand/v2"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

const (
	// NodeSteps is what a visit to a node costs besides its arcs, which cost a step each.
	NodeSteps = 6
	// mostVisits ends local moving after this many visits to each node, on average.
	// More would polish a level whose mistakes the next level mends anyway.
	mostVisits = 3
	// shuffledBlocks is how many runs of consecutive nodes are shuffled. More are
	// more random, and fewer read their arcs from the cache more often.
	shuffledBlocks = 1024
	// visitsPerLook is how often local moving looks whether it should stop.
	visitsPerLook = 1024
)

// Level is a clustering of a graph into connected groups, and the graph that has one node for each.
type Level struct {
	*graph.Adjacency
	graph.Partition
}

// Clusterer holds the scratch space of one thread. Set its fields before use.
type Clusterer struct {
	Random *rand.Rand
	// Spend, unless nil, is told of the steps as they are taken.
	Spend func(steps int)
	// Secede lets a node leave its group for a new one. Without it groups only become fewer.
	Secede bool
	// Done, unless nil, cuts the work short once it is closed. The result is then a poor clustering, but a valid one.
	Done <-chan struct{}

	choice     Choice
	waiting    []bool
	queue      []int32 // a ring of the nodes that wait for a visit
	unused     []int32 // the labels of empty groups, if nodes may secede
	contractor graph.Contractor
	spare      graph.Contractor // for contracting what contractor made
}

// Cluster coarsens a graph until no group gains by joining another.
func (c *Clusterer) Cluster(a *graph.Adjacency, objective Objective) *Level {
	level := c.Contract(a, graph.Identity(a.Nodes()))
	for {
		groups := level.Nodes()
		coarser := c.Coarsen(a, level, objective, 1)
		if coarser == nil {
			break
		}
		if level = coarser; level.Nodes() >= groups {
			break
		}
	}
	level.Detach()
	return level
}

// Coarsen moves the groups of a level of a into larger ones; a nil level stands for
// single nodes. Then a's own nodes move again, which mends the finer levels' mistakes
// (multilevel refinement: Rotta and Noack, 2011). It returns nil if fewer than
// leastMoves groups moved, and otherwise what [Clusterer.Contract] does.
func (c *Clusterer) Coarsen(a *graph.Adjacency, level *Level, objective Objective, leastMoves int) *Level {
	current := a
	if level != nil {
		current = level.Adjacency
	}
	labels := graph.Identity(current.Nodes())
	if c.Move(current, labels, objective) < leastMoves {
		return nil
	}
	if level != nil {
		coarse := labels
		labels = make([]int32, a.Nodes())
		for v, group := range level.PartOf {
			labels[v] = coarse[group]
		}
		c.move(a, labels, objective, func(groups []Sums) {
			for group, label := range coarse {
				groups[label] = groups[label].With(SumsOf(current, int32(group)), LinkToEarlier(current, coarse, int32(group)))
			}
		})
	}
	return c.Contract(a, labels)
}

// Contract makes a level of the connected pieces of the labelled groups. Its arcs
// are valid until the next contraction, unless [graph.Adjacency.Detach] copies them.
func (c *Clusterer) Contract(a *graph.Adjacency, labels []int32) *Level {
	level := &Level{Partition: a.Pieces(labels)}
	c.spend(PassSteps(a))
	level.Adjacency = c.contractor.Contract(a, &level.Partition)
	c.spend(PassSteps(a))
	return level
}

// PassSteps is what one visit to every node costs.
func PassSteps(a *graph.Adjacency) int { return 2*a.Edges() + NodeSteps*a.Nodes() }

// Move is local moving: it gives each node the label that the objective likes best,
// and revisits the neighbours of those that move (Traag, Waltman and van Eck, 2019).
// Labels are below the number of nodes. It returns the number of moves.
func (c *Clusterer) Move(a *graph.Adjacency, labels []int32, objective Objective) (moves int) {
	return c.move(a, labels, objective, func(groups []Sums) {
		for v, label := range labels {
			link := int64(0)
			if groups[label].Size > 0 {
				link = LinkToEarlier(a, labels, int32(v))
			}
			groups[label] = groups[label].With(SumsOf(a, int32(v)), link)
		}
	})
}

// LinkToEarlier is the weight from v to the lower nodes that have its label.
func LinkToEarlier(a *graph.Adjacency, labels []int32, v int32) (link int64) {
	neighbors, weights := a.Arcs(v)
	for i, u := range neighbors {
		if u < v && labels[u] == labels[v] {
			link += graph.WeightAt(weights, i)
		}
	}
	return link
}

// move is Move, with a function that adds up the groups' sums at the start.
func (c *Clusterer) move(a *graph.Adjacency, labels []int32, objective Objective, sum func(groups []Sums)) (moves int) {
	n := a.Nodes()
	c.prepare(n)
	choice, queue := &c.choice, c.queue
	sum(choice.Groups)
	c.total()
	budget := mostVisits * PassSteps(a)
	for head, tail := 0, n; head < tail && budget > 0; head++ {
		if head%visitsPerLook == 0 && c.stopped() {
			break
		}
		if head%graph.PrefetchNodes == 0 {
			next := queue[head%n:]
			choice.Links.Prefetch(a, next[:min(graph.PrefetchNodes, tail-head, len(next))], labels)
		}
		v := queue[head%n]
		c.waiting[v] = false
		budget -= a.Degree(v) + NodeSteps
		c.spend(a.Degree(v) + NodeSteps)

		own := labels[v]
		choice.Node, choice.Own = SumsOf(a, v), own
		choice.Links.AddArcs(a, v, labels)
		choice.Groups[own] = choice.Groups[own].Without(choice.Node, choice.Links.Weight(own))
		best := objective.Best(choice)
		if best != own {
			c.account(best)
		}
		choice.Groups[best] = choice.Groups[best].With(choice.Node, choice.Links.Weight(best))
		choice.Links.Clear()
		if best == own {
			continue
		}
		labels[v] = best
		moves++
		for _, u := range a.Neighbors(v) {
			if labels[u] != best && !c.waiting[u] {
				c.waiting[u], queue[tail%n] = true, u
				tail++
			}
		}
	}
	return moves
}

// total adds up the groups, and finds the empty ones.
func (c *Clusterer) total() {
	c.choice.Totals, c.unused = Totals{}, c.unused[:0]
	for label, group := range c.choice.Groups {
		if group.Size > 0 {
			c.choice.Totals = c.choice.Totals.With(group)
		} else if c.Secede {
			c.unused = append(c.unused, int32(label))
		}
	}
	c.offerEmpty()
}

// account keeps the totals and the empty groups, as the chosen node is about to join another group.
func (c *Clusterer) account(label int32) {
	choice := &c.choice
	choice.Totals = choice.others().Without(choice.Groups[label]).With(choice.joined(label))
	if label == choice.Empty {
		c.unused = c.unused[:len(c.unused)-1]
	}
	if c.Secede && choice.Groups[choice.Own].Size == 0 {
		c.unused = append(c.unused, choice.Own)
	}
	c.offerEmpty()
}

func (c *Clusterer) offerEmpty() {
	c.choice.Empty = graph.NoNode
	if len(c.unused) > 0 {
		c.choice.Empty = c.unused[len(c.unused)-1]
	}
}

// prepare empties n groups, and queues n nodes in shuffled blocks.
func (c *Clusterer) prepare(n int) {
	if len(c.waiting) < n {
		c.waiting, c.choice.Links = make([]bool, n), graph.NewLinks(n)
	}
	c.choice.Groups = slices.Grow(c.choice.Groups[:0], n)[:n]
	clear(c.choice.Groups)
	c.queue = slices.Grow(c.queue[:0], n)
	block := 1 + n/shuffledBlocks
	for _, b := range c.Random.Perm((n + block - 1) / block) {
		for v := b * block; v < min((b+1)*block, n); v++ {
			c.queue, c.waiting[v] = append(c.queue, int32(v)), true
		}
	}
}

func (c *Clusterer) stopped() bool {
	select {
	case <-c.Done:
		return true
	default:
		return false
	}
}

func (c *Clusterer) spend(steps int) {
	if c.Spend != nil {
		c.Spend(steps)
	}
}
