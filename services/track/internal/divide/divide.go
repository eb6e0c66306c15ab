// Package divide cuts a set of nodes along the weak cuts of the subgraph that
// it induces. The same input always gives the same parts.
package divide

import "github.com/lingergraph/linger/internal/graph"

// maxDepth bounds how often a part is divided again, which keeps the cost near-linear.
const maxDepth = 4

// Divider divides sets of one graph. Nodes go in and come out in rising order.
type Divider struct {
	g        *graph.Graph
	position []int32 // one more than a node's index in the current set; 0 is outside
}

// New takes O(n) memory, so reuse it.
func New(g *graph.Graph) *Divider { return &Divider{g, make([]int32, g.Nodes())} }

// Side is the size of a set and the weight inside it.
type Side struct{ Size, Weight float64 }

// Coupling is the weight between two sets as a share of what it would be if
// their union were wired at random: the union's normalised cut. It is near 1
// for two halves of one group and near 0 for two groups with a bridge.
func Coupling(a, b Side, between float64) float64 {
	if between == 0 {
		return 0
	}
	return between/(2*a.Weight+between) + between/(2*b.Weight+between)
}

// Contact is the weight per pair of nodes between two sets, as a share of that
// inside the denser one. Unlike coupling it does not rise with the larger set's size.
func Contact(a, b Side, between float64) float64 {
	return between / (a.Size * b.Size) / max(density(a.Weight, a.Size), density(b.Weight, b.Size))
}

func density(weight, size float64) float64 { return 2 * weight / max(size*(size-1), 1) }

// Limits says which cuts are weak: those with a coupling below Coupling, and
// those with a coupling below ThinCoupling and a contact below Thin.
type Limits struct{ Coupling, ThinCoupling, Thin float64 }

func (l Limits) weak(a, b Side, between float64) bool {
	coupling := Coupling(a, b, between)
	return coupling < l.Coupling || coupling < l.ThinCoupling && Contact(a, b, between) < l.Thin
}

// Groups divides nodes until no part has a weak cut that chance does not explain,
// to a depth of maxDepth. Parts of under five nodes stay whole.
func (d *Divider) Groups(nodes []int32, limits Limits) [][]int32 {
	return d.appendGroups(nil, nodes, limits, maxDepth)
}

// Whole reports whether [Divider.Groups] would leave nodes in one part.
func (d *Divider) Whole(nodes []int32, limits Limits) bool {
	return len(d.appendGroups(nil, nodes, limits, 1)) == 1
}

// appendGroups looks at each part again by itself, because modularity lumps
// small groups together when they are seen in a large set.
func (d *Divider) appendGroups(groups [][]int32, nodes []int32, limits Limits, depth int) [][]int32 {
	if depth == 0 || len(nodes) < 5 {
		return append(groups, nodes)
	}
	net := d.induce(nodes)
	parts := collect(nodes, rejoin(net, louvain(net), limits))
	if len(parts) == 1 {
		return append(groups, nodes)
	}
	for _, part := range parts {
		groups = d.appendGroups(groups, part, limits, depth-1)
	}
	return groups
}

// Clusters divides nodes by modularity alone, however slight the evidence for each cut.
func (d *Divider) Clusters(nodes []int32) [][]int32 { return collect(nodes, louvain(d.induce(nodes))) }

// Components divides nodes into connected parts.
func (d *Divider) Components(nodes []int32) [][]int32 {
	defer d.enter(nodes)()
	part, queue := make([]int32, len(nodes)), make([]int32, 0, len(nodes))
	next := 0
	for root, v := range nodes {
		if d.position[v] == 0 {
			continue
		}
		d.position[v], part[root], queue = 0, int32(root), append(queue, v)
		for ; next < len(queue) && len(queue) < len(nodes); next++ {
			for _, u := range d.g.Neighbors(queue[next]) {
				if at := d.position[u]; at != 0 {
					d.position[u], part[at-1], queue = 0, int32(root), append(queue, u)
				}
			}
		}
	}
	return collect(nodes, part)
}

func (d *Divider) enter(nodes []int32) (leave func()) {
	for i, v := range nodes {
		d.position[v] = int32(i) + 1
	}
	return func() {
		for _, v := range nodes {
			d.position[v] = 0
		}
	}
}

func (d *Divider) induce(nodes []int32) *network {
	defer d.enter(nodes)()
	ends := 0
	for _, v := range nodes {
		ends += d.g.Degree(v)
	}
	net := &network{offsets: make([]int32, 1, len(nodes)+1), arcs: make([]arc, 0, ends), volume: make([]float64, len(nodes))}
	for i, v := range nodes {
		weights := d.g.Weights(v)
		for j, u := range d.g.Neighbors(v) {
			if at := d.position[u]; at != 0 {
				weight := float32(graph.WeightAt(weights, j))
				net.arcs = append(net.arcs, arc{at - 1, weight})
				net.volume[i] += float64(weight)
			}
		}
		net.offsets = append(net.offsets, int32(len(net.arcs)))
	}
	return net
}

// collect gathers nodes by part, in the order of each part's first node.
func collect(nodes, part []int32) [][]int32 {
	parts := make([][]int32, renumber(part))
	for i, v := range nodes {
		parts[part[i]] = append(parts[part[i]], v)
	}
	return parts
}

// renumber names parts, which must be below len(part), from 0 in order of appearance, and counts them.
func renumber(part []int32) int {
	number, count := make([]int32, len(part)), int32(0)
	for i, p := range part {
		if number[p] == 0 {
			count++
			number[p] = count
		}
		part[i] = number[p] - 1
	}
	return int(count)
}
