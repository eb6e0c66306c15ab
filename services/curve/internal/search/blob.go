package search

import (
	"math"
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// blob is a set of one level's vertices that grows and is peeled greedily.
// Between its methods it is connected and holds the anchor, if there is one.
type blob struct {
	*worker
	level    *level
	members  []int32 // oldest first
	size     int32   // in nodes
	score    community.Score
	taste    taste
	vertices []vertex
	touched  []int32 // every vertex whose state is not blank
	supports []support
	scratch  []int32
}

// vertex keeps all that ranking a vertex needs in one place in memory.
type vertex struct {
	link                int64 // to members
	volume, inner, size float32
	bucket              uint16 // where it was last queued
	member, touched     bool
}

// taste ranks vertices. A vertex raises alpha just when 2(link + inner) exceeds
// stay × volume. That surplus is divided by a blend of size, which is right for
// a fixed k, and volume, which is better at finding a community's natural edge.
type taste struct {
	stay, perSize, perVolume float32
}

// bucket places a vertex's surplus on a scale that is logarithmic away from
// zero. Each product is rounded by a conversion, which forbids fused
// multiply-adds and so keeps the result the same on every platform.
func (t taste) bucket(x *vertex) uint16 {
	surplus := float32(2*(float32(x.link)+x.inner)) - float32(t.stay*x.volume)
	ratio := math.Float32bits(surplus / (float32(t.perSize*x.size) + float32(t.perVolume*x.volume)))
	const signBit, one, droppedBits = 1 << 31, 0x3f800000, 16
	magnitude := min((math.Float32bits(math.Float32frombits(ratio&^signBit)+1)-one)>>droppedBits, buckets/2-1)
	return uint16(buckets/2 + (int32(magnitude) ^ int32(ratio)>>31))
}

// blobOn returns the worker's blob for a level, emptied.
func (w *worker) blobOn(l *level) *blob {
	b := w.blobs[l]
	if b == nil {
		b = &blob{worker: w, level: l, vertices: make([]vertex, l.len())}
		for v := range int32(l.len()) {
			b.vertices[v] = vertex{volume: float32(l.volumes[v]), inner: float32(l.score(v).Internal), size: float32(l.size(v))}
		}
		w.blobs[l] = b
	}
	for _, v := range b.touched {
		x := &b.vertices[v]
		x.link, x.member, x.touched = 0, false, false
	}
	b.members, b.touched, b.size, b.score = b.members[:0], b.touched[:0], 0, community.Score{}
	return b
}

// setTaste ranks against this stay. byVolume, from 0 to 1, blends the divisors.
func (b *blob) setTaste(stay, byVolume float32) {
	const resolution = 8
	meanVolume := float32(b.score.Volume()) / float32(b.size)
	b.taste = taste{stay: stay, perSize: (1 - byVolume) * meanVolume / resolution, perVolume: byVolume / resolution}
}

// load adds those vertices that are not members yet. The caller sees to connectivity.
func (b *blob) load(vertices ...int32) {
	for _, v := range vertices {
		if b.vertices[v].member {
			continue
		}
		b.enter(v)
		neighbors, weights := b.level.arcs(v)
		for i, u := range neighbors {
			b.touch(u).link += graph.WeightAt(weights, i)
		}
	}
}

func (b *blob) touch(v int32) *vertex {
	x := &b.vertices[v]
	if !x.touched {
		x.touched = true
		b.touched = append(b.touched, v)
	}
	return x
}

// enter and leave do all of a move but for the neighbours' links.
func (b *blob) enter(v int32) {
	x := b.touch(v)
	x.member = true
	b.members = append(b.members, v)
	b.size, b.score = b.size+b.level.size(v), united(b.score, b.level.score(v), x.link)
	b.spend(b.level.degree(v) + 4)
}

func (b *blob) leave(v int32) {
	x, own := &b.vertices[v], b.level.score(v)
	x.member = false
	b.size, b.score = b.size-b.level.size(v), united(b.score, community.Score{Internal: -own.Internal, Cut: -own.Cut}, -x.link)
	b.spend(b.level.degree(v) + 4)
}

// grow adds the best neighbour until the blob has at least size nodes, and offers each set on the way.
func (b *blob) grow(size int) {
	b.growQuietly(size)
	b.post(bySweep, b.lister(b.members))
}

// growQuietly is grow, but leaves its gains for the caller to post.
func (b *blob) growQuietly(size int) {
	queue, taste := &b.queue, b.taste
	queue.clear()
	for _, v := range b.touched {
		if x := &b.vertices[v]; !x.member && x.link > 0 {
			x.bucket = taste.bucket(x)
			queue.push(v, x.bucket)
		}
	}
	b.spend(len(b.touched))
	b.offer(0, b.size, b.score)
	for int(b.size) < size && !queue.empty() {
		v, bucket := queue.pop()
		if x := &b.vertices[v]; x.member || x.bucket != bucket {
			continue
		}
		b.enter(v)
		b.offer(0, b.size, b.score)
		neighbors, weights := b.level.arcs(v)
		for i, u := range neighbors {
			x := b.touch(u)
			if x.link += graph.WeightAt(weights, i); !x.member {
				x.bucket = taste.bucket(x)
				queue.push(u, x.bucket)
			}
		}
		b.spend(len(neighbors))
	}
}

// lister lists the nodes of a prefix of order.
func (b *blob) lister(order []int32) func(head, size int32) []int32 {
	return func(_, size int32) []int32 {
		nodes := make([]int32, 0, size)
		for i := 0; len(nodes) < int(size); i++ {
			nodes = b.level.appendNodes(nodes, order[i])
		}
		return nodes
	}
}

// queueMembers ranks the members, worst first.
func (b *blob) queueMembers() {
	b.queue.clear()
	for _, v := range b.members {
		b.queueMember(v, &b.vertices[v])
	}
	b.spend(len(b.members))
}

func (b *blob) queueMember(v int32, x *vertex) {
	x.bucket = buckets - 1 - b.taste.bucket(x)
	b.queue.push(v, x.bucket)
}

// drop takes a member out and ranks its neighbours anew. It leaves b.members as it is.
func (b *blob) drop(v int32) {
	b.leave(v)
	neighbors, weights := b.level.arcs(v)
	for i, u := range neighbors {
		x := &b.vertices[u]
		if x.link -= graph.WeightAt(weights, i); x.member {
			b.queueMember(u, x)
		}
	}
	b.spend(len(neighbors))
}

// settle ends a peel. It returns the members left and then those peeled, last
// first, which is valid until the blob next changes.
func (b *blob) settle(peeled []int32) []int32 {
	b.members = slices.DeleteFunc(b.members, func(v int32) bool { return !b.vertices[v].member })
	slices.Reverse(peeled)
	b.scratch = peeled
	return append(b.members, peeled...)
}

// peelFreely drops the worst member until at most size nodes are left, even
// if that splits the blob. It offers every component on the way, and keeps one.
func (b *blob) peelFreely(size int) {
	b.queueMembers()
	peeled := b.scratch[:0]
	for int(b.size) > size && len(peeled) < len(b.members)-1 {
		v, bucket := b.queue.pop()
		if x := &b.vertices[v]; x.member && x.bucket == bucket && v != b.level.anchor {
			b.drop(v)
			peeled = append(peeled, v)
		}
	}
	order := b.settle(peeled)
	root, kept := b.sweep(b.level, order, len(b.members), bySweep)
	if kept == b.size {
		return
	}
	// The forest's lists outlive the sweep.
	for _, v := range b.members {
		b.vertices[v].member = false
	}
	for v := root; kept > 0; v = b.forest.next[v] {
		b.vertices[v].member = true
		kept -= b.level.size(v)
	}
	for _, v := range b.members {
		if !b.vertices[v].member {
			b.leave(v)
			neighbors, weights := b.level.arcs(v)
			for i, u := range neighbors {
				b.vertices[u].link -= graph.WeightAt(weights, i)
			}
		}
	}
	b.settle(peeled[:0])
}
