package search

import (
	"math"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// RandomShrink is one start of the paper's Algorithm 1. From single nodes it
// merges adjacent clusters until one is left: at random for the first
// maxRandomStep merges, then always the pair whose union has the highest alpha.
// Every union is offered to the curve.
//
// The greedy choice is exact while no cluster has more than exactNeighbors
// neighbours. See [shrinker.mergeLazily] for those that do.
func (w *worker) RandomShrink(maxRandomStep int) {
	if w.shrinker == nil {
		w.shrinker = newShrinker(w)
	}
	s := w.shrinker
	s.startFromSingletons()
	for step := 0; step < maxRandomStep && s.clusters > 1; step++ {
		s.merge(s.randomPair())
	}
	s.rankAllPairs()
	for s.clusters > 1 {
		s.rankPairsOf(s.merge(s.bestPair()))
	}
	s.finish()
}

// heapSteps is about what taking a pair from the heap costs.
const heapSteps = 16

// shrinker holds the partition of one start. Clusters are the forest's groups.
type shrinker struct {
	*worker
	clusters int
	clock    int32
	changed  []int32 // when each cluster last did; math.MaxInt32 once it is absorbed
	pairs    pairHeap
	partners pairHeap // of the cluster that is merging lazily

	// A cluster's arcs lie in a list of segments, which began as its nodes'
	// own. Their far ends go stale, and are brought up to date when read.
	ends     []int32
	weights  []int64
	segments []segment
	links    graph.Links
}

type segment struct {
	used, next int32
	last, arcs int32 // of the whole list, kept at its root
}

func newShrinker(w *worker) *shrinker {
	n, arcs := w.base.Nodes(), 2*w.base.Edges()
	return &shrinker{
		worker: w, changed: make([]int32, n), segments: make([]segment, n),
		ends: make([]int32, arcs), weights: make([]int64, arcs), links: graph.NewLinks(n),
	}
}

func (s *shrinker) startFromSingletons() {
	s.forest.use(s.base)
	s.clusters, s.clock, s.pairs = s.base.Nodes(), int32(s.base.Nodes()), s.pairs[:0]
	for v := range int32(s.clusters) {
		s.forest.makeSet(v)
		neighbors, weights := s.base.Arcs(v)
		degree, at := int32(len(neighbors)), s.base.FirstArc(v)
		s.changed[v], s.segments[v] = v, segment{used: degree, next: graph.NoNode, last: v, arcs: degree}
		copy(s.ends[at:], neighbors)
		for i := range s.weights[at : at+degree] {
			s.weights[int(at)+i] = graph.WeightAt(weights, i)
		}
		s.spend(len(neighbors))
	}
}

func (s *shrinker) finish() {
	s.post(byShrink, s.forest.list)
	for v := range s.forest.parent {
		s.forest.parent[v] = graph.NoNode
	}
}

// randomPair draws a node and one of its neighbours until they lie in different clusters.
func (s *shrinker) randomPair() (q, l int32, link int64) {
	for q == l {
		v := s.random.Int32N(int32(s.base.Nodes()))
		neighbors, _ := s.base.Arcs(v)
		q, l = s.forest.parent.Find(v), s.forest.parent.Find(neighbors[s.random.IntN(len(neighbors))])
		s.spend(4)
	}
	if s.segments[q].arcs > s.segments[l].arcs {
		q, l = l, q
	}
	s.gather(q, q)
	link = s.links.Weight(l)
	s.links.Clear()
	return q, l, link
}

// merge unites two clusters, offers the union and returns it.
func (s *shrinker) merge(q, l int32, link int64) int32 {
	root := s.forest.unite(q, l, link)
	other := q + l - root
	kept, gone := &s.segments[root], s.segments[other]
	s.segments[kept.last].next = other
	kept.last, kept.arcs = gone.last, kept.arcs+gone.arcs
	s.changed[root], s.changed[other] = s.clock, math.MaxInt32
	s.clock++
	s.clusters--
	s.offerGroup(root)
	return root
}

// gather adds q's arcs to the tally, but for those that end in q or in skip.
func (s *shrinker) gather(q, skip int32) {
	for at := q; at != graph.NoNode; at = s.segments[at].next {
		from := s.base.FirstArc(at)
		ends := s.ends[from : from+s.segments[at].used]
		weights := s.weights[from:][:len(ends)]
		for i, end := range ends {
			if end = s.forest.parent.Find(end); end != q && end != skip {
				s.links.Add(end, weights[i])
			}
		}
		s.spend(len(ends) + 1)
	}
}

// store rewrites q's arcs from the tally, one for each neighbour, and clears the tally.
func (s *shrinker) store(q int32) {
	rest, at := s.links.Keys(), q
	for ; ; at = s.segments[at].next {
		from, used := int(s.base.FirstArc(at)), min(len(rest), s.base.Degree(at))
		for i, end := range rest[:used] {
			s.ends[from+i], s.weights[from+i] = end, s.links.Weight(end)
		}
		s.segments[at].used, rest = int32(used), rest[used:]
		if len(rest) == 0 {
			break
		}
	}
	s.segments[at].next = graph.NoNode
	s.segments[q].last, s.segments[q].arcs = at, int32(len(s.links.Keys()))
	s.links.Clear()
}

func (s *shrinker) rankAllPairs() {
	for v := range int32(s.base.Nodes()) {
		if s.forest.parent[v] == v {
			s.gather(v, v)
			s.queueBestPair(v)
		}
	}
}

// rankPairsOf rescores a cluster's pairs.
func (s *shrinker) rankPairsOf(q int32) {
	s.gather(q, q)
	if len(s.links.Keys()) > exactNeighbors {
		q = s.mergeLazily(q)
		s.gather(q, q)
	}
	s.queueBestPair(q)
}

// queueBestPair queues q's best union with a neighbour in the tally. A pair
// is ranked by the cluster that changed last, so a merge never has to visit
// the neighbours' own entries.
func (s *shrinker) queueBestPair(q int32) {
	best := pair{q: q, time: s.clock}
	score, changed := s.forest.groups[q].score, s.changed[q]
	for _, l := range s.links.Keys() {
		link := s.links.Weight(l)
		if union := united(score, s.forest.groups[l].score, link); union.Better(best.score) && s.changed[l] < changed {
			best.l, best.link, best.score = l, link, union
		}
	}
	if best.link > 0 {
		s.pairs.push(best)
	}
	s.store(q)
}

// bestPair takes the best queued pair whose clusters are still as they were.
func (s *shrinker) bestPair() (q, l int32, link int64) {
	for {
		p := s.pairs.pop()
		s.spend(heapSteps)
		switch {
		case s.changed[p.q] >= p.time:
		case s.changed[p.l] < p.time:
			return p.q, p.l, p.link
		case s.segments[p.q].arcs > exactNeighbors:
			// Rescoring so many neighbours must be paid for with a merge.
			return s.bestPairOf(p.q)
		default:
			s.gather(p.q, p.q)
			s.queueBestPair(p.q)
		}
	}
}

func (s *shrinker) bestPairOf(cluster int32) (q, l int32, link int64) {
	s.gather(cluster, cluster)
	var best community.Score
	for _, other := range s.links.Keys() {
		if union := s.union(cluster, other); union.Better(best) {
			best, l, link = union, other, s.links.Weight(other)
		}
	}
	s.store(cluster)
	return cluster, l, link
}

func (s *shrinker) union(q, l int32) community.Score {
	return united(s.forest.groups[q].score, s.forest.groups[l].score, s.links.Weight(l))
}

// mergeLazily lets a cluster with many neighbours, which are in the tally, make a
// run of merges. Rescoring them all after each merge would be quadratic, so a
// run ranks them against the cluster as it was when the run began, rescores
// only those whose link grows, and lasts until it has paid for that ranking
// (compare Minoux's lazy greedy method, 1978).
// It clears the tally and returns the grown cluster.
func (s *shrinker) mergeLazily(q int32) int32 {
	began := s.forest.groups[q].score
	rank := func(l int32) pair {
		link := s.links.Weight(l)
		return pair{l: l, link: link, score: united(began, s.forest.groups[l].score, link)}
	}
	s.partners = s.partners[:0]
	for _, l := range s.links.Keys() {
		s.partners = append(s.partners, rank(l))
	}
	s.partners.heapify()
	for allowance := int32(len(s.partners) / rankingsPerRun); allowance > 0 && len(s.partners) > 0; {
		p := s.partners.pop()
		if p.link != s.links.Weight(p.l) || s.forest.parent.Find(p.l) == q {
			continue
		}
		allowance -= s.segments[p.l].arcs
		if allowance > 0 {
			s.gather(p.l, q)
			for at := p.l; at != graph.NoNode; at = s.segments[at].next {
				for _, end := range s.ends[s.base.FirstArc(at):][:s.segments[at].used] {
					if end = s.forest.parent.Find(end); end != q && end != p.l {
						next := rank(end)
						// The link may exceed what the cluster's cut was when the run began.
						next.score.Cut = max(next.score.Cut, 0)
						s.partners.push(next)
					}
				}
			}
		}
		q = s.merge(q, p.l, p.link)
		s.spend(heapSteps)
	}
	s.links.Clear()
	return q
}
