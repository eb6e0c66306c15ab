package divide

// maxSweeps bounds one level's passes over its nodes; later ones change little.
const maxSweeps = 6

type arc struct {
	to     int32
	weight float32
}

// network is an induced subgraph, or one whose nodes are clusters of it.
type network struct {
	offsets []int32
	arcs    []arc
	volume  []float64 // includes the edges inside a cluster, which have no arcs
}

func (n *network) arcsOf(v int32) []arc { return n.arcs[n.offsets[v]:n.offsets[v+1]] }

// links sums the weight from some nodes to each cluster.
type links struct {
	weight  []float64
	reached []int32
}

func (l *links) add(arcs []arc, cluster []int32) {
	for _, a := range arcs {
		c := cluster[a.to]
		if l.weight[c] == 0 {
			l.reached = append(l.reached, c)
		}
		l.weight[c] += float64(a.weight)
	}
}

func (l *links) reset() {
	for _, c := range l.reached {
		l.weight[c] = 0
	}
	l.reached = l.reached[:0]
}

func identity(n int) []int32 {
	numbers := make([]int32, n)
	for i := range numbers {
		numbers[i] = int32(i)
	}
	return numbers
}

// louvain clusters by modularity (Blondel, Guillaume, Lambiotte and Lefebvre, 2008).
func louvain(net *network) []int32 {
	cluster := identity(len(net.volume))
	for level := net; ; {
		coarse := identity(len(level.volume))
		level.moveNodes(coarse)
		if renumber(coarse) == len(coarse) {
			break
		}
		for v, c := range cluster {
			cluster[v] = coarse[c]
		}
		level = level.contract(coarse)
	}
	net.moveNodes(cluster) // nodes that joined the wrong cluster early are stuck in it until now
	return cluster
}

// moveNodes moves each node to the neighbouring cluster that gains most modularity.
func (n *network) moveNodes(cluster []int32) {
	volume, total := make([]float64, len(cluster)), 0.0
	for v, c := range cluster {
		volume[c] += n.volume[v]
		total += n.volume[v]
	}
	near := links{weight: make([]float64, len(cluster))}
	for sweep, moved := 0, true; moved && sweep < maxSweeps; sweep++ {
		moved = false
		for v := range int32(len(cluster)) {
			near.add(n.arcsOf(v), cluster)
			best, share := cluster[v], n.volume[v]/max(total, 1)
			volume[best] -= n.volume[v]
			// Converting each product forbids a fused multiply-add, which only some platforms have.
			highest := near.weight[best] - float64(share*volume[best])
			for _, c := range near.reached {
				if gain := near.weight[c] - float64(share*volume[c]); gain > highest {
					best, highest, moved = c, gain, true
				}
			}
			cluster[v] = best
			volume[best] += n.volume[v]
			near.reset()
		}
	}
}

// contract makes one node of each cluster. Clusters must be numbered in order of appearance.
func (n *network) contract(cluster []int32) *network {
	members := collect(identity(len(cluster)), cluster)
	coarse := &network{offsets: make([]int32, 1, len(members)+1), volume: make([]float64, len(members))}
	near := links{weight: make([]float64, len(members))}
	for c, nodes := range members {
		for _, v := range nodes {
			near.add(n.arcsOf(v), cluster)
			coarse.volume[c] += n.volume[v]
		}
		for _, other := range near.reached {
			if int(other) != c {
				coarse.arcs = append(coarse.arcs, arc{other, float32(near.weight[other])})
			}
		}
		coarse.offsets = append(coarse.offsets, int32(len(coarse.arcs)))
		near.reset()
	}
	return coarse
}
