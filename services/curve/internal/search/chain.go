package search

import (
	"math/bits"
	"slices"

	"github.com/bits-and-blooms/bitset"
)

// chain is a family of nested sets: the set of size k is the first k nodes of one
// order. So the curve's sets share their storage, which would otherwise be quadratic.
//
// Nobody needs the order of the nodes that are in all of its winning sets. In a
// long chain they are packed into a bitset, and count as first, in rising order.
type chain struct {
	core     *bitset.BitSet // nil until some are packed
	coreSize int
	tail     []int32
	// largest is the last size that it wins. How far its tail goes beyond depends on the order in which tasks ended.
	largest int

	method method
	task   int
}

// appendMembers appends the set of size k.
func (c *chain) appendMembers(nodes []int32, k int) []int32 {
	nodes = slices.Grow(nodes, k)
	if c.core != nil {
		nodes = appendBits(nodes, c.core.Words())
	}
	return append(nodes, c.tail[:k-c.coreSize]...)
}

// trim forgets what the sizes from low to high do not need, in a graph of n nodes.
func (c *chain) trim(low, high, n int) {
	const slack = 8 // a tail is not copied to save less than an eighth
	c.largest = high
	if tail := c.tail[:high-c.coreSize]; packedSize(low, n) > c.coreSize || len(tail) < len(c.tail)-len(c.tail)/slack {
		c.keep(tail, low, n)
	}
}

// keep copies the order that follows the core, and packs as much of it as the sizes from low allow.
func (c *chain) keep(order []int32, low, n int) {
	packed := max(packedSize(low, n)-c.coreSize, 0)
	if packed > 0 && c.core == nil {
		c.core = bitset.New(uint(n))
	}
	for _, v := range order[:packed] {
		c.core.Set(uint(v))
	}
	c.coreSize, c.tail = c.coreSize+packed, slices.Clone(order[packed:])
}

// packedSize is the core of a chain whose smallest winning size is low. It leaves the
// order that the next version needs for the sizes just below. It never falls as
// low rises, so a trimmed chain is the same whichever of its sizes won for a while.
func packedSize(low, n int) int {
	if size := low - memoryStride(low, n); size >= max(leastPacked, n/packedShare) {
		return size
	}
	return 0
}

// appendBits appends the numbers of the bits that are set.
func appendBits(nodes []int32, words []uint64) []int32 {
	for i, word := range words {
		for ; word != 0; word &= word - 1 {
			nodes = append(nodes, int32(i*64+bits.TrailingZeros64(word)))
		}
	}
	return nodes
}
