package graph

// Changed compares two versions of a graph by their labels, in time linear in
// their size. It lists, in rising order, the nodes of after that are new or
// that gained, lost or reweighed an edge.
func Changed(before, after *Graph) []int32 {
	renumbered := after.Locate(before.labels)
	same := make([]bool, after.Nodes())
	for old, v := range renumbered {
		if v != NoNode {
			same[v] = sameEdges(before, after, int32(old), renumbered)
		}
	}
	var changed []int32
	for v := range int32(after.Nodes()) {
		if !same[v] {
			changed = append(changed, v)
		}
	}
	return changed
}

// sameEdges compares a node of before with itself in after. Both list its neighbours in the order of their labels.
func sameEdges(before, after *Graph, old int32, renumbered []int32) bool {
	oldNeighbors, oldWeights := before.Arcs(old)
	neighbors, weights := after.Arcs(renumbered[old])
	if len(oldNeighbors) != len(neighbors) {
		return false
	}
	for i, u := range oldNeighbors {
		if renumbered[u] != neighbors[i] {
			return false
		}
		was, is := WeightAt(oldWeights, i), WeightAt(weights, i)
		if before.decimals == after.decimals {
			if was != is {
				return false
			}
		} else if before.InUserUnits(was) != after.InUserUnits(is) {
			return false
		}
	}
	return true
}
