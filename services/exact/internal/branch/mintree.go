package branch

import (
	"math"
	"math/bits"
	"slices"
)

// blockSize is how many nodes share a leaf of a [minTree].
const blockSize = 8

// minTree finds the cheap nodes of a large graph without a pass over it. It is a binary
// tree in heap order over blocks of nodes, and each entry is at most every price below it.
type minTree []int64

// reset forgets all that is known of the prices of n nodes.
func (t *minTree) reset(n int) {
	entries := 2 << bits.Len(uint(n/blockSize))
	*t = slices.Grow((*t)[:0], entries)[:entries]
	for i := range *t {
		(*t)[i] = math.MinInt64
	}
}

// lower must be told of each price that falls.
func (t minTree) lower(v int32, price int64) {
	for i := len(t)/2 + int(uint32(v)/blockSize); i > 0 && t[i] > price; i /= 2 {
		t[i] = price
	}
}

// block is the range of nodes under a leaf, in a graph of n.
func (t minTree) block(leaf, n int) (first, end int32) {
	start := (leaf - len(t)/2) * blockSize
	return int32(min(start, n)), int32(min(start+blockSize, n))
}
