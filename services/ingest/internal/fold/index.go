package fold

import (
	"math/bits"
	"math/rand/v2"
)

// pairIndex finds an edge's slot by its nodes. It is an open-addressed table
// since a Go map, at twice the size, took a tenth of a large analysis to fill.
type pairIndex struct {
	// A bucket is the top half of its pair's hash, then one more than its slot. Zero is empty.
	buckets []uint64
	count   int
	// seed keeps a producer from choosing pairs that collide. No result depends on it.
	seed uint64
}

func newPairIndex(room int) pairIndex {
	return pairIndex{buckets: make([]uint64, 8<<bits.Len(uint(room/6))), seed: rand.Uint64() | 1}
}

// indexOf takes edges with no free slot among them.
func indexOf(edges []edge) pairIndex {
	x := newPairIndex(len(edges))
	for slot := range edges {
		bucket, _ := x.probe(edges[slot].pair, edges)
		x.put(bucket, edges[slot].pair, int32(slot))
	}
	return x
}

func (x *pairIndex) tag(p pair) uint64 {
	high, low := bits.Mul64((uint64(p.u)<<32|uint64(p.v))^x.seed, 0x9e3779b97f4a7c15)
	return (high ^ low) * x.seed >> 32
}

// probe returns the bucket that holds a pair, or else the empty one where it would go.
func (x *pairIndex) probe(p pair, edges []edge) (bucket uint64, found bool) {
	tag, mask := x.tag(p), uint64(len(x.buckets)-1)
	for i := tag & mask; ; i = (i + 1) & mask {
		if b := x.buckets[i]; b == 0 || b>>32 == tag && edges[uint32(b)-1].pair == p {
			return i, b != 0
		}
	}
}

func (x *pairIndex) slotAt(bucket uint64) int32 { return int32(uint32(x.buckets[bucket])) - 1 }

// put fills the empty bucket that probe returned.
func (x *pairIndex) put(bucket uint64, p pair, slot int32) {
	x.buckets[bucket] = x.tag(p)<<32 | uint64(slot+1)
	if x.count++; 4*x.count <= 3*len(x.buckets) {
		return
	}
	old := x.buckets
	x.buckets = make([]uint64, 2*len(old))
	mask := uint64(len(x.buckets) - 1)
	for _, b := range old {
		i := b >> 32 & mask
		for b != 0 && x.buckets[i] != 0 {
			i = (i + 1) & mask
		}
		x.buckets[i] |= b
	}
}

// drop empties a bucket, and moves back those that had to pass it.
func (x *pairIndex) drop(hole uint64) {
	mask := uint64(len(x.buckets) - 1)
	for i := (hole + 1) & mask; x.buckets[i] != 0; i = (i + 1) & mask {
		if home := x.buckets[i] >> 32; (i-home)&mask >= (i-hole)&mask {
			x.buckets[hole], hole = x.buckets[i], i
		}
	}
	x.buckets[hole] = 0
	x.count--
}
