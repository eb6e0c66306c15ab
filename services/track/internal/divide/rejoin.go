package divide

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A cut must pay for its own description evidence + doubt*coupling times
	// over: the cuts that chance makes in a dense group are the strong ones.
	evidence = 0.7
	doubt    = 1.2
	// A cluster with tightDensity of its pairs joined needs no more evidence
	// than a coupling below tightCoupling. Small cliques could never give more.
	tightDensity  = 0.7
	tightCoupling = 0.35
	// maxRounds bounds the rounds of pairwise joining.
	maxRounds = 24
)

// bundle sums some edges.
type bundle struct{ count, weight, squares float64 }

func (b bundle) plus(c bundle) bundle {
	return bundle{b.count + c.count, b.weight + c.weight, b.squares + c.squares}
}

func (b bundle) unweighted() bundle { return bundle{b.count, b.count, b.count} }

// block is a cluster and the edges inside it.
type block struct {
	size float64
	bundle
}

func (b block) side() Side { return Side{b.size, b.weight} }

func (b block) tight() bool { return b.size >= 3 && density(b.count, b.size) >= tightDensity }

// border is the edges between two clusters.
type border struct {
	a, b int32
	bundle
}

// rejoin undoes the cuts that are too strong, or that chance explains:
// modularity finds clusters even in a random graph.
func rejoin(net *network, cluster []int32, limits Limits) []int32 {
	blocks, borders := summarize(net, cluster)
	coupling := func(e border) float64 { return Coupling(blocks[e.a].side(), blocks[e.b].side(), e.weight) }
	into := identity(len(blocks))
	for range maxRounds {
		doubtful := slices.DeleteFunc(slices.Clone(borders), func(e border) bool {
			return limits.weak(blocks[e.a].side(), blocks[e.b].side(), e.weight) && distinct(blocks[e.a], blocks[e.b], e.bundle)
		})
		if len(doubtful) == 0 {
			break
		}
		slices.SortStableFunc(doubtful, func(e, f border) int { return cmp.Compare(coupling(f), coupling(e)) })
		// A cluster joins only across its strongest doubtful border, even if it must wait a round.
		seen := make([]bool, len(blocks))
		for _, e := range doubtful {
			if !seen[e.a] && !seen[e.b] {
				into[e.b] = e.a
				blocks[e.a] = block{blocks[e.a].size + blocks[e.b].size, blocks[e.a].plus(blocks[e.b].bundle).plus(e.bundle)}
			}
			seen[e.a], seen[e.b] = true, true
		}
		borders = redraw(borders, into)
	}
	for c := range into {
		into[c] = into[into[c]] // clusters join lower numbers, which are final by now
	}
	for v, c := range cluster {
		cluster[v] = into[c]
	}
	return cluster
}

func summarize(net *network, cluster []int32) ([]block, []border) {
	members := collect(identity(len(cluster)), cluster)
	blocks, sums := make([]block, len(members)), make([]bundle, len(members))
	var borders []border
	for c, nodes := range members {
		first := len(borders)
		for _, v := range nodes {
			for _, a := range net.arcsOf(v) {
				other, weight := cluster[a.to], float64(a.weight)
				if int(other) < c || int(other) == c && a.to < v {
					continue
				}
				if sums[other].count == 0 && int(other) != c {
					borders = append(borders, border{a: int32(c), b: other})
				}
				sums[other] = sums[other].plus(bundle{1, weight, float64(weight * weight)})
			}
		}
		blocks[c] = block{float64(len(nodes)), sums[c]}
		for i := first; i < len(borders); i++ {
			borders[i].bundle, sums[borders[i].b] = sums[borders[i].b], bundle{}
		}
	}
	return blocks, borders
}

// redraw sums the borders that joined clusters now share.
func redraw(borders []border, into []int32) []border {
	index := make(map[[2]int32]int, len(borders))
	kept := borders[:0]
	for _, e := range borders {
		e.a, e.b = min(into[e.a], into[e.b]), max(into[e.a], into[e.b])
		if at, known := index[[2]int32{e.a, e.b}]; known {
			kept[at].bundle = kept[at].plus(e.bundle)
		} else if e.a != e.b {
			index[[2]int32{e.a, e.b}] = len(kept)
			kept = append(kept, e)
		}
	}
	return kept
}

// distinct asks whether chance fails to explain a cut. Uneven weights count as
// fewer edges, so the edges alone may prove what their weights cannot.
func distinct(a, b block, between bundle) bool {
	plainA, plainB, plainBetween := block{a.size, a.unweighted()}, block{b.size, b.unweighted()}, between.unweighted()
	coupling := max(Coupling(a.side(), b.side(), between.weight), Coupling(plainA.side(), plainB.side(), plainBetween.weight))
	return (a.tight() || b.tight()) && coupling < tightCoupling || evident(a, b, between) ||
		(a != plainA || b != plainB || between != plainBetween) && evident(plainA, plainB, plainBetween)
}

// evident asks whether two blocks explain the edges better than one, by more than
// it costs to say which node is in which. The gain is the log-likelihood ratio of
// the degree-corrected block model, scaled up where edges are so dense that they
// vary less than Poisson counts.
func evident(a, b block, between bundle) bool {
	coupling := Coupling(a.side(), b.side(), between.weight)
	all, size := a.plus(b.bundle).plus(between), a.size+b.size
	inA, inB, across := a.weight/all.weight, b.weight/all.weight, float64(between.weight/all.weight/2)
	information := 2*entropy(inA+across, inB+across) - entropy(inA, inB, across, across)
	edges := all.weight * all.weight / all.squares
	gain := edges * information / max(1-density(edges, size), 0.1)
	return gain > (evidence+float64(doubt*coupling))*size*entropy(a.size/size, b.size/size)
}

func entropy(shares ...float64) float64 {
	sum := 0.0
	for _, p := range shares {
		if p > 0 {
			sum -= float64(p * math.Log(p))
		}
	}
	return sum
}
