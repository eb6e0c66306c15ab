package graph

// Fingerprints hashes each node's edges, to tell which nodes differ between two
// versions. It goes by labels, so a hash stays the same when other nodes come and go.
// The hashes are stored, so they must not change between releases.
func (g *Graph) Fingerprints() []uint16 {
	names := make([]uint64, g.Nodes())
	for v, label := range g.labels {
		name := uint64(len(label))
		for i := range len(label) {
			name = scramble(name + uint64(label[i]))
		}
		names[v] = scramble(name+1) | 1
	}
	prints := make([]uint16, g.Nodes())
	for v := range int32(g.Nodes()) {
		sum, weights := uint64(0), g.Weights(v)
		for i, u := range g.Neighbors(v) {
			sum += names[u] * uint64(WeightAt(weights, i))
		}
		prints[v] = uint16(scramble(sum) >> 48)
	}
	return prints
}

// scramble multiplies by 2^64 over the golden ratio and folds the high bits down.
func scramble(x uint64) uint64 {
	x *= 0x9e3779b97f4a7c15
	return x ^ x>>29
}
