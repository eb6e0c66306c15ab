package cluster

import (
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// Leiden is one iteration of the Leiden algorithm (Traag, Waltman and van Eck, 2019),
// which improves labels in place. At each level nodes move. Then each group is
// refined into cohesive parts, which are the next level's nodes, so that a part can
// move or secede as a whole. A group may be left in pieces: see [Clusterer.Contract].
//
// The parts grow from single nodes by the objective cohesion, whose Rest must be 0.
// Leiden overwrites the arcs of the Clusterer's last contraction, which a must not be.
func (c *Clusterer) Leiden(a *graph.Adjacency, labels []int32, objective, cohesion Objective) {
	nodeOf := graph.Identity(a.Nodes()) // on the current level
	current := slices.Clone(labels)
	for {
		c.Move(a, current, objective)
		if c.stopped() {
			break
		}
		parts := c.refine(a, current, cohesion)
		if parts.Parts() == a.Nodes() {
			if parts = a.Pieces(current); parts.Parts() == a.Nodes() {
				break
			}
		}
		for v, node := range nodeOf {
			nodeOf[v] = parts.PartOf[node]
		}
		current = labelsOfParts(&parts, current)
		c.spend(PassSteps(a))
		c.contractor, c.spare = c.spare, c.contractor
		a = c.contractor.Contract(a, &parts)
	}
	for v, node := range nodeOf {
		labels[v] = current[node]
	}
}

// refine splits each group into connected parts: each node that is still alone joins the best part in its group.
func (c *Clusterer) refine(a *graph.Adjacency, labels []int32, cohesion Objective) graph.Partition {
	c.prepare(a.Nodes())
	choice, partOf := &c.choice, graph.Identity(a.Nodes())
	for v := range partOf {
		choice.Groups[v] = SumsOf(a, int32(v))
	}
	choice.Empty = graph.NoNode
	for _, v := range c.queue {
		if choice.Node, choice.Own = SumsOf(a, v), v; choice.Groups[v] != choice.Node {
			continue
		}
		c.spend(a.Degree(v) + NodeSteps)
		neighbors, weights := a.Arcs(v)
		for i, u := range neighbors {
			if labels[u] == labels[v] {
				choice.Links.Add(partOf[u], graph.WeightAt(weights, i))
			}
		}
		choice.Groups[v] = Sums{}
		partOf[v] = cohesion.Best(choice)
		choice.Groups[partOf[v]] = choice.joined(partOf[v])
		choice.Links.Clear()
	}
	return graph.NewPartition(partOf)
}

// labelsOfParts labels each part, all of whose nodes have one label, by the first part that has that label.
func labelsOfParts(parts *graph.Partition, labels []int32) []int32 {
	first, coarse := graph.Filled(len(labels), graph.NoNode), make([]int32, parts.Parts())
	for part := range int32(parts.Parts()) {
		label := labels[parts.Part(part)[0]]
		if first[label] == graph.NoNode {
			first[label] = part
		}
		coarse[part] = first[label]
	}
	return coarse
}

// Combine improves labels with what another division knows. The sets on which the
// two agree become single nodes, which move as in [Clusterer.Leiden] (Biedermann,
// Henzinger, Schulz and Schuster, 2018).
func (c *Clusterer) Combine(a *graph.Adjacency, labels, other []int32, objective, cohesion Objective) {
	cores := a.Pieces(Overlay(labels, other))
	c.spend(2 * PassSteps(a))
	coarse := labelsOfParts(&cores, labels)
	c.Leiden(a.Contract(&cores), coarse, objective, cohesion)
	for v, core := range cores.PartOf {
		labels[v] = coarse[core]
	}
}

// Overlay gives two nodes one label just when both divisions do.
func Overlay(labels, other []int32) []int32 {
	groups, both := graph.NewPartition(labels), make([]int32, len(labels))
	first := graph.Filled(len(labels), graph.NoNode) // by the other label, the first node in the current group
	for group := range int32(groups.Parts()) {
		for _, v := range groups.Part(group) {
			if u := first[other[v]]; u == graph.NoNode || groups.PartOf[u] != group {
				first[other[v]] = v
			}
			both[v] = first[other[v]]
		}
	}
	return both
}
