package divide

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
)

// fromSampling starts the evidence where groups are so faint that greedy moves freeze into
// chance patterns first. It samples planted partitions of fewer and fewer groups, and
// then goes on from the most promising, with rates that it learns as it goes.
//
// It reports false for a graph too small or too thin to hide such groups.
func (w *worker) fromSampling(ctx context.Context, unit float64) (_ candidate, ok bool) {
	s := newSampler(w.graph, unit, w.Random)
	signal := aboveThreshold * s.threshold()
	groups := 1
	for 2*groups*leastSampledSize <= w.graph.Nodes() {
		groups *= 2
	}
	if groups < 2 || !(signal < 1) {
		return candidate{}, false
	}

	labels := make([]int32, w.graph.Nodes())
	for v := range labels {
		labels[v] = w.Random.Int32N(int32(groups))
	}
	var best []int32
	bestGroups, bestPromise := 0, math.Inf(-1)
	for ; groups >= 2 && ctx.Err() == nil; groups /= 2 {
		for v := range labels {
			labels[v] %= int32(groups)
		}
		s.start(labels, groups)
		s.assume(signal)
		usual := s.usualLabels(ctx, scoutingSweeps, func() {})
		// Naming the groups costs in proportion to the logarithm of their number. Without
		// allowing for that, two groups would win whenever none has evidence yet.
		if promise := w.quenched(usual).value / math.Log(float64(groups)); promise > bestPromise {
			best, bestGroups, bestPromise = usual, groups, promise
		}
	}
	if best == nil {
		return candidate{}, false
	}
	s.start(best, bestGroups)
	return w.quenched(s.usualLabels(ctx, learningSweeps, s.learn)), true
}

// quenched rids sampled labels of their noise, by greedy moves.
func (w *worker) quenched(sampled []int32) candidate {
	labels, groups := slices.Clone(sampled), graph.NewPartition(sampled)
	totals := cluster.TotalsOf(w.graph.Contract(&groups))
	w.Move(w.graph, labels, cluster.ModularityAt(w.graph, w.resolutionOf(totals)))
	return w.judge(labels)
}

// sampler draws divisions from the posterior of a degree-corrected planted partition,
// by Gibbs sampling (Decelle, Krzakala, Moore and Zdeborová, 2011).
type sampler struct {
	graph  *graph.Adjacency
	unit   float64 // the weight that counts as one edge
	random *rand.Rand
	links  graph.Links
	labels []int32
	groups []sampledGroup
	// everyone is the prior of all groups together.
	everyone float64
}

// sampledGroup gives a node the log-odds prior + pull × link - push × strength × Volume of being a member.
type sampledGroup struct {
	cluster.Sums
	prior, pull, push float64
}

func newSampler(a *graph.Adjacency, unit float64, random *rand.Rand) *sampler {
	return &sampler{graph: a, unit: unit, random: random, links: graph.NewLinks(a.Nodes()), everyone: math.Log(float64(a.Nodes()))}
}

// threshold is the least signal at which groups can be told from chance in a large sparse graph
// (Kesten and Stigum, 1966). The signal is the share of the edges that are kept inside groups on purpose.
func (s *sampler) threshold() float64 {
	squares := 0.0
	for v := range int32(s.graph.Nodes()) {
		strength := float64(s.graph.Strength(v))
		squares += strength * strength
	}
	onward := squares/s.volume()/s.unit - 1 // the other edges at the end of an edge
	return 1 / math.Sqrt(max(onward, 0))
}

func (s *sampler) volume() float64 { return 2 * float64(s.graph.TotalWeight()) }

// start takes labels below a number of groups, which sampling then changes in place.
func (s *sampler) start(labels []int32, groups int) {
	s.labels, s.groups = labels, make([]sampledGroup, groups)
	for v, label := range labels {
		link := cluster.LinkToEarlier(s.graph, labels, int32(v))
		s.groups[label].Sums = s.groups[label].With(cluster.SumsOf(s.graph, int32(v)), link)
	}
}

// assume sets the rates of equal groups with this signal.
func (s *sampler) assume(signal float64) {
	groups, between := float64(len(s.groups)), 1-signal
	for i := range s.groups {
		s.setRates(&s.groups[i], float64(len(s.labels))/groups, between+signal*groups, between)
	}
}

// learn sets the sizes and rates that the present labels show.
func (s *sampler) learn() {
	var totals cluster.Totals
	for _, group := range s.groups {
		totals = totals.With(group.Sums)
	}
	// One more edge in each count keeps the rates positive, and draws a small group's to the mean.
	weight, inner, expected := s.volume()/2, float64(totals.Inner), totals.Squares/(2*s.volume())
	between := (weight - inner + s.unit) / (weight - expected + s.unit)
	mean := (inner + s.unit) / (expected + s.unit)
	for i := range s.groups {
		group := &s.groups[i]
		volume := float64(group.Volume)
		inside := (float64(group.Inner) + s.unit) / (volume*volume/(2*s.volume()) + s.unit/mean)
		s.setRates(group, float64(max(group.Size, 1)), max(inside, between), between)
	}
}

// setRates takes the rates of edges inside and between groups, as multiples of what chance gives.
func (s *sampler) setRates(group *sampledGroup, size, inside, between float64) {
	group.prior = math.Log(size)
	group.pull = math.Log(inside/between) / s.unit
	group.push = (inside - between) / (s.volume() * s.unit)
}

// usualLabels sweeps over the nodes, with a call before each sweep. It returns the label that each
// node mostly had towards the end, by Boyer and Moore's vote, which needs one counter for each node.
func (s *sampler) usualLabels(ctx context.Context, sweeps int, before func()) []int32 {
	usual, lead := slices.Clone(s.labels), make([]int32, len(s.labels))
	for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
		before()
		for v := range int32(len(s.labels)) {
			s.draw(v)
		}
		if sweep < sweeps-sweeps/votingPart {
			continue
		}
		for v, label := range s.labels {
			switch {
			case lead[v] == 0:
				usual[v], lead[v] = label, 1
			case usual[v] == label:
				lead[v]++
			default:
				lead[v]--
			}
		}
	}
	return usual
}

// draw gives a node a group at random, by its odds: the highest sum of log-odds and Gumbel noise wins.
func (s *sampler) draw(v int32) {
	node, own := cluster.SumsOf(s.graph, v), &s.groups[s.labels[v]]
	s.links.AddArcs(s.graph, v, s.labels)
	own.Sums = own.Without(node, s.links.Weight(s.labels[v]))

	noise, at, strength := gumbelNoise(), s.random.Uint32(), float64(node.Volume)
	best, bestOdds := s.labels[v], math.Inf(-1)
	// The group of a random node stands for all those to which v has no edge.
	if label := s.labels[s.random.IntN(len(s.labels))]; s.links.Weight(label) == 0 {
		group := &s.groups[label]
		best, bestOdds = label, s.everyone-group.push*strength*float64(group.Volume)+noise[at%noiseValues]
	}
	for _, label := range s.links.Keys() {
		at++
		group, link := &s.groups[label], float64(s.links.Weight(label))
		odds := group.prior + group.pull*link - group.push*strength*float64(group.Volume) + noise[at%noiseValues]
		if odds > bestOdds {
			best, bestOdds = label, odds
		}
	}
	s.labels[v] = best
	s.groups[best].Sums = s.groups[best].With(node, s.links.Weight(best))
	s.links.Clear()
}

const noiseValues = 1 << 12

// gumbelNoise is drawn once, and read from a random place, because a logarithm for each choice would double the cost.
var gumbelNoise = sync.OnceValue(func() *[noiseValues]float64 {
	var noise [noiseValues]float64
	random := rand.New(rand.NewPCG(0, 0))
	for i := range noise {
		noise[i] = -math.Log(random.ExpFloat64())
	}
	return &noise
})
