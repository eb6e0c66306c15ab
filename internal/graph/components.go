package graph

// Partition divides a graph's nodes into parts that are numbered from 0.
type Partition struct {
	// PartOf gives each node's part, or [NoNode] for a node that is in none.
	PartOf []int32
	starts []int32 // where each part begins in nodes
	nodes  []int32
}

// NewPartition makes one part of each label, in rising order of label, with its
// nodes in rising order. Labels are below len(labels), or [NoNode] to leave a node out.
func NewPartition(labels []int32) Partition {
	next := make([]int32, len(labels)) // first each label's count, then its next place in nodes
	for _, label := range labels {
		if label != NoNode {
			next[label]++
		}
	}
	p := Partition{PartOf: make([]int32, len(labels)), starts: []int32{0}}
	partOfLabel, placed := make([]int32, len(labels)), int32(0)
	for label, count := range next {
		if count > 0 {
			partOfLabel[label], next[label] = int32(p.Parts()), placed
			placed += count
			p.starts = append(p.starts, placed)
		}
	}
	p.nodes = make([]int32, placed)
	for v, label := range labels {
		if label == NoNode {
			p.PartOf[v] = NoNode
			continue
		}
		p.PartOf[v], p.nodes[next[label]] = partOfLabel[label], int32(v)
		next[label]++
	}
	return p
}

// Parts is the number of parts.
func (p *Partition) Parts() int { return len(p.starts) - 1 }

// Part lists one part's nodes. Callers must not change it.
func (p *Partition) Part(part int32) []int32 { return p.nodes[p.starts[part]:p.starts[part+1]] }

// Order lists the nodes part by part. Callers must not change it.
func (p *Partition) Order() []int32 { return p.nodes }

// Pieces splits each group of equally labelled nodes into its connected pieces.
// Pieces are numbered in the order of their first nodes, and list their nodes
// breadth first, so every prefix is connected. The label [NoNode] leaves a node out.
func (a *Adjacency) Pieces(labels []int32) Partition {
	n := a.Nodes()
	p := Partition{PartOf: Filled(n, NoNode), starts: []int32{0}, nodes: make([]int32, 0, n)}
	unvisited := append([]int32(nil), labels...) // a node's label, until it is visited
	for root := range int32(n) {
		label, piece := unvisited[root], int32(p.Parts())
		if label == NoNode {
			continue
		}
		unvisited[root] = NoNode
		p.nodes = append(p.nodes, root)
		for i := int(p.starts[piece]); i < len(p.nodes); i++ {
			p.PartOf[p.nodes[i]] = piece
			for _, u := range a.Neighbors(p.nodes[i]) {
				if unvisited[u] == label {
					unvisited[u] = NoNode
					p.nodes = append(p.nodes, u)
				}
			}
		}
		p.starts = append(p.starts, int32(len(p.nodes)))
	}
	return p
}

// Components numbers the connected components in the order of their first
// nodes. It returns each node's component and each component's size.
func (a *Adjacency) Components() (componentOf []int32, sizes []int) {
	p := a.Pieces(make([]int32, a.Nodes()))
	for component := range int32(p.Parts()) {
		sizes = append(sizes, len(p.Part(component)))
	}
	return p.PartOf, sizes
}

// Identity lists the numbers from 0 to n-1: every node, or a label of its own for each.
func Identity(n int) []int32 {
	values := make([]int32, n)
	for i := range values {
		values[i] = int32(i)
	}
	return values
}

// Filled lists one value n times.
func Filled(n int, value int32) []int32 {
	values := make([]int32, n)
	for i := range values {
		values[i] = value
	}
	return values
}
