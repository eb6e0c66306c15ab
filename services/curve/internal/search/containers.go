package search

import (
	"math/bits"

	"github.com/lingergraph/linger/internal/community"
)

// pair is a possible merge of two clusters, as it stood at some time.
type pair struct {
	score      community.Score
	link       int64
	q, l, time int32
}

// pairHeap keeps the best pair on top. It spares container/heap's allocation for each push.
type pairHeap []pair

func (h *pairHeap) push(p pair) {
	*h = append(*h, p)
	pairs, i := *h, len(*h)-1
	for ; i > 0 && p.score.Better(pairs[(i-1)/2].score); i = (i - 1) / 2 {
		pairs[i] = pairs[(i-1)/2]
	}
	pairs[i] = p
}

func (h *pairHeap) pop() pair {
	pairs, last := *h, len(*h)-1
	top := pairs[0]
	pairs[0], *h = pairs[last], pairs[:last]
	if last > 0 {
		h.sink(0)
	}
	return top
}

func (h *pairHeap) heapify() {
	for i := len(*h)/2 - 1; i >= 0; i-- {
		h.sink(i)
	}
}

func (h *pairHeap) sink(i int) {
	pairs := *h
	p := pairs[i]
	for child := 2*i + 1; child < len(pairs); i, child = child, 2*child+1 {
		if child+1 < len(pairs) && pairs[child+1].score.Better(pairs[child].score) {
			child++
		}
		if !pairs[child].score.Better(p.score) {
			break
		}
		pairs[i] = pairs[child]
	}
	pairs[i] = p
}

const (
	buckets   = 2048
	chunkSize = 16 // one cache line: a link to the chunk below, then vertices
)

// bucketQueue pops the newest vertex of its highest bucket, in constant time, like
// the gain buckets of Fiduccia and Mattheyses (1982).
// A vertex changes bucket by being pushed again; its user skips the stale copy.
type bucketQueue struct {
	summary  uint64
	occupied [buckets / 64]uint64
	tops     [buckets]int32 // where each occupied bucket's newest vertex lies in chunks
	chunks   []int32
}

func (q *bucketQueue) clear() {
	q.summary, q.occupied, q.chunks = 0, [buckets / 64]uint64{}, q.chunks[:0]
}

func (q *bucketQueue) push(v int32, bucket uint16) {
	bucket %= buckets
	top := q.tops[bucket]
	if word, bit := bucket/64, uint64(1)<<(bucket%64); q.occupied[word]&bit == 0 {
		q.occupied[word] |= bit
		q.summary |= 1 << word
		top = -1
	}
	if (top+1)%chunkSize == 0 {
		below := top
		top = int32(len(q.chunks))
		if int(top) == cap(q.chunks) {
			// Growing by append's quarter would copy the chunks five times over.
			q.chunks = append(make([]int32, 0, 2*top+chunkSize), q.chunks...)
		}
		q.chunks = q.chunks[:top+chunkSize]
		q.chunks[top] = below
	}
	q.tops[bucket], q.chunks[top+1] = top+1, v
}

func (q *bucketQueue) empty() bool { return q.summary == 0 }

func (q *bucketQueue) pop() (v int32, bucket uint16) {
	word := bits.Len64(q.summary) - 1
	bit := bits.Len64(q.occupied[word]) - 1
	bucket = uint16(word*64 + bit)
	top := q.tops[bucket]
	v = q.chunks[top]
	top--
	if top%chunkSize == 0 {
		top = q.chunks[top]
	}
	q.tops[bucket] = top
	if top < 0 {
		q.occupied[word] &^= 1 << bit
		if q.occupied[word] == 0 {
			q.summary &^= 1 << word
		}
	}
	return v, bucket
}
