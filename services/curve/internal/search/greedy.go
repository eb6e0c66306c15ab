package search

import (
	"math"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// greedySet is a set of one level's vertices that grows and is peeled greedily.
// Between its methods it is connected and holds the anchor, if there is one.
type greedySet struct {
	*worker
	level     *level
	members   []int32 // oldest first
	size      int32   // in nodes
	score     community.Score
	criterion criterion
	vertices  []vertex
	touched   []int32 // every vertex whose state is not blank
	scratch   []int32
	moved     []int32 // vertices whose link has changed since they were ranked
}

// vertex keeps what a move needs of each neighbour in 16 bytes. Its flags are
// numbers, so that loops can count by them instead of branching: a mispredicted
// branch on a value that is still on its way from memory stalls the loop.
type vertex struct {
	link            int64 // to members
	volume          float32
	bucket          uint16 // where it was last queued
	member, touched uint8
}

// criterion ranks vertices by Dinkelbach's linear form of the ratio (1967): a vertex raises
// alpha just when 2(link + inner) exceeds stay × volume. That surplus is divided by a blend of
// size, which is right for a fixed k, and volume, which is better at finding a community's natural edge.
type criterion struct {
	stay, perSize, perVolume float32
}

// bucket places a vertex's surplus on a scale that is logarithmic away from
// zero. Each product is rounded by a conversion, which forbids fused
// multiply-adds and so keeps the result the same on every platform.
func (t criterion) bucket(inside, volume, size float32) uint16 {
	const signBit, one, droppedBits = 1 << 31, 0x3f800000, 16
	ratio := math.Float32bits((inside + inside - float32(t.stay*volume)) / (float32(t.perSize*size) + float32(t.perVolume*volume)))
	magnitude := min((math.Float32bits(math.Float32frombits(ratio&^signBit)+1)-one)>>droppedBits, buckets/2-1)
	return uint16(buckets/2 + (int32(magnitude) ^ int32(ratio)>>31))
}

// The direction of a ranking, as a mask for its buckets.
const (
	bestFirst  = 0
	worstFirst = buckets - 1
)

// rank queues vertices by the set's criterion.
func (b *greedySet) rank(vertices []int32, direction uint16) {
	criterion, queue, l := b.criterion, &b.queue, b.level
	states, coarse := b.vertices, l.clusters != nil
	for _, v := range vertices {
		x := &states[v]
		inside, size := x.link, float32(1)
		if coarse {
			inside, size = inside+l.Inner(v), float32(l.Size(v))
		}
		x.bucket = criterion.bucket(float32(inside), x.volume, size) ^ direction
		queue.push(v, x.bucket)
	}
	b.spend(len(vertices))
}

// emptySet returns the worker's set for a level, emptied.
func (w *worker) emptySet(l *level) *greedySet {
	b := w.sets[l]
	if b == nil {
		n := l.Nodes()
		b = &greedySet{worker: w, level: l, vertices: make([]vertex, n), touched: make([]int32, 0, n+1), moved: make([]int32, n)}
		for v := range int32(n) {
			b.vertices[v].volume = float32(l.Strength(v))
		}
		w.sets[l] = b
	}
	for _, v := range b.touched {
		x := &b.vertices[v]
		x.link, x.member, x.touched = 0, 0, 0
	}
	b.members, b.touched, b.size, b.score = b.members[:0], b.touched[:0], 0, community.Score{}
	return b
}

func (b *greedySet) has(v int32) bool { return b.vertices[v].member != 0 }

// setCriterion ranks against this stay. byVolume, from 0 to 1, blends the divisors.
func (b *greedySet) setCriterion(stay, byVolume float32) {
	meanVolume := float32(b.score.Volume()) / float32(b.size)
	b.criterion = criterion{stay: stay, perSize: (1 - byVolume) * meanVolume / bucketsPerUnit, perVolume: byVolume / bucketsPerUnit}
}

// load adds those vertices that are not members yet. The caller sees to connectivity.
func (b *greedySet) load(vertices ...int32) {
	for _, v := range vertices {
		if !b.has(v) {
			b.add(v)
		}
	}
}

// add makes v a member and returns its neighbours outside.
func (b *greedySet) add(v int32) []int32 {
	vertices, moved := b.vertices, b.moved
	x := &vertices[v]
	if x.touched == 0 {
		b.touched = append(b.touched, v)
	}
	x.member, x.touched = 1, 1
	b.members = append(b.members, v)
	b.size, b.score = b.size+b.level.Size(v), united(b.score, b.level.score(v), x.link)

	touched, known, outside := b.touched[:cap(b.touched)], len(b.touched), 0
	neighbors, weights := b.level.Arcs(v)
	for i, u := range neighbors {
		x := &vertices[u]
		x.link += graph.WeightAt(weights, i)
		touched[known], moved[outside] = u, u
		known, outside = known+int(1-x.touched), outside+int(1-x.member)
		x.touched = 1
	}
	b.touched = touched[:known]
	b.spend(len(neighbors) + vertexSteps)
	return moved[:outside]
}

// drop takes v out and returns its neighbours inside. It stays in b.members until endPeel.
func (b *greedySet) drop(v int32) []int32 {
	vertices, moved, inside := b.vertices, b.moved, 0
	x, own := &vertices[v], b.level.score(v)
	x.member = 0
	b.size, b.score = b.size-b.level.Size(v), united(b.score, community.Score{Internal: -own.Internal, Cut: -own.Cut}, -x.link)
	neighbors, weights := b.level.Arcs(v)
	for i, u := range neighbors {
		x := &vertices[u]
		x.link -= graph.WeightAt(weights, i)
		moved[inside] = u
		inside += int(x.member)
	}
	b.spend(len(neighbors) + vertexSteps)
	return moved[:inside]
}

// grow adds the best neighbour until the set has at least size nodes, and offers each set on the way.
func (b *greedySet) grow(size int) {
	b.growQuietly(size)
	b.post(bySweep, b.listerOf(b.members))
}

// growQuietly is grow, but leaves its gains for the caller to post.
func (b *greedySet) growQuietly(size int) {
	b.queue.clear()
	frontier := 0
	for _, v := range b.touched {
		x := &b.vertices[v]
		b.moved[frontier] = v
		frontier += int(1-x.member) & int(uint64(-x.link)>>63) // 1 for an outsider with a link
	}
	b.spend(len(b.touched) / 2)
	b.rank(b.moved[:frontier], bestFirst)
	b.offer(0, b.size, b.score)
	for int(b.size) < size && !b.queue.empty() {
		if v, bucket := b.queue.pop(); b.vertices[v].bucket == bucket && !b.has(v) {
			b.rank(b.add(v), bestFirst)
			b.offer(0, b.size, b.score)
		}
	}
}

// listerOf lists the nodes of a prefix of order.
func (b *greedySet) listerOf(order []int32) lister {
	return func(nodes []int32, _, size int32) []int32 {
		for i := 0; len(nodes) < int(size); i++ {
			nodes = b.level.appendNodes(nodes, order[i])
		}
		return nodes
	}
}
