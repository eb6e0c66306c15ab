package divide

import "slices"

// Core peels off the node with the fewest edges again and again, and returns
// the stage with the highest average degree (Charikar, 2000), that degree, and
// the average degree of all the nodes. Weights do not count.
func (d *Divider) Core(nodes []int32) (core []int32, coreDegree, wholeDegree float64) {
	net := d.induce(nodes)
	degree := make([]int, len(nodes))    // -1 once peeled
	queue := make([][]int32, len(nodes)) // by degree; a node also stays under its earlier degrees
	for v := range int32(len(nodes)) {
		degree[v] = len(net.arcsOf(v))
		queue[degree[v]] = append(queue[degree[v]], v)
	}
	order, start, ends := make([]int32, 0, len(nodes)), 0, len(net.arcs)
	for least := 0; len(order) < len(nodes); {
		if len(queue[least]) == 0 {
			least++
			continue
		}
		v := queue[least][0]
		if queue[least] = queue[least][1:]; degree[v] != least {
			continue
		}
		if average := float64(ends) / float64(len(nodes)-len(order)); average > coreDegree {
			coreDegree, start = average, len(order)
		}
		order, ends, degree[v] = append(order, nodes[v]), ends-2*least, -1
		for _, a := range net.arcsOf(v) {
			if degree[a.to] > 0 {
				degree[a.to]--
				queue[degree[a.to]] = append(queue[degree[a.to]], a.to)
			}
		}
		least = max(least-1, 0)
	}
	core = order[start:]
	slices.Sort(core)
	return core, coreDegree, float64(len(net.arcs)) / float64(max(len(nodes), 1))
}
