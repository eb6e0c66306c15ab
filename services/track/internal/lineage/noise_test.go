package lineage

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

// blocks is a planted partition of equal groups and a background.
type blocks struct {
	groups, size, background int
	// The chance of an edge inside a group, inside the background, and elsewhere.
	inside, among, across float64
	uneven                bool // weights have a heavy tail that says nothing of the groups
}

func (b blocks) draw(random *rand.Rand) *graph.Graph {
	members := b.groups * b.size
	var edges []graph.Edge
	var weights []int64
	for v := range members + b.background {
		for u := range v {
			chance := b.across
			if u >= members {
				chance = b.among
			} else if u/b.size == v/b.size && v < members {
				chance = b.inside
			}
			if random.Float64() >= chance {
				continue
			}
			if edges = append(edges, graph.Edge{U: int32(u), V: int32(v)}); b.uneven {
				weights = append(weights, 51/(1+random.Int64N(50)))
			}
		}
	}
	return testgraph.FromEdges(members+b.background, edges, weights)
}

// noise counts the events of 100 versions, drawn afresh, by kind. Each ten start a new subscriber,
// whose planted births do not count.
func (b blocks) noise(t *testing.T) map[string]int {
	counts := map[string]int{}
	for seed := range uint64(10) {
		s, random := subscribe(t), rand.New(rand.NewPCG(seed, 3))
		counts[Birth] -= b.groups
		for range 10 {
			for _, e := range s.advance(b.draw(random)) {
				counts[e.Kind]++
			}
		}
	}
	return counts
}

func TestStrangersSeldomJoinByChance(t *testing.T) {
	counts := blocks{groups: 4, size: 20, background: 150, inside: 0.6, among: 0.03, across: 0.03}.noise(t)
	if counts[Growth]+counts[Contraction] > 15 {
		t.Errorf("got %v", counts)
	}
}

func TestARandomBackgroundGivesNoBirths(t *testing.T) {
	if counts := (blocks{groups: 4, size: 10, background: 30, inside: 0.9, among: 0.085, across: 0.015}).noise(t); counts[Birth] != 0 {
		t.Errorf("got %v", counts)
	}
}

func TestUnevenWeightsDoNotHideGroups(t *testing.T) {
	counts := blocks{groups: 6, size: 20, inside: 0.5, across: 0.015, uneven: true}.noise(t)
	if counts[Birth] != 0 || counts[Split]+counts[Merge] > 0 {
		t.Errorf("got %v", counts)
	}
}

func star(hub string, leaves ...string) (edges [][2]string) {
	for _, leaf := range leaves {
		edges = append(edges, [2]string{hub, leaf})
	}
	return edges
}

func TestANodeJoinsOnFewEdgesOnlyIfItHasLittleElse(t *testing.T) {
	s, large := subscribe(t), nodes("l", 10)
	s.advance(build(chain(large, b, c)))
	s.expect("", build(chain(large, b, c), star("x", large[2], large[3], large[4], b[2], c[2])))
	s.expect("growth c3 +1", build(chain(large, b, c), star("x", large[2:5]...)))
}

func TestAMemberOfAThinGroupStaysOnOneEdge(t *testing.T) {
	var thin [][2]string
	ring := nodes("r", 10)
	for i, v := range ring {
		thin = append(thin, star(v, ring[(i+1)%10], ring[(i+2)%10], ring[(i+5)%10])...)
	}
	s := subscribe(t)
	s.expect("birth c1 +8, birth c2 +11", build(cliques(a), thin, star("x", ring[:4]...)))
	s.expect("", build(cliques(a), thin, star("x", ring[0])))
}

func TestAGroupThatFillsTheGraphOutlivesAStrayEdge(t *testing.T) {
	s, withLeaf := subscribe(t), build(cliques(a), star("x", a[0]))
	s.expect("birth c1 +8, birth c2 +8", build(chain(a, b)))
	s.expect("death c2 -8", withLeaf)
	s.expect("", build(cliques(a)))
	subscribe(t).expect("birth c1 +8", withLeaf)
}

func TestASmallGroupThatDrawsNearALargeOneMergesRatherThanDies(t *testing.T) {
	s, large, others := subscribe(t), nodes("l", 40), cliques(nodes("m", 40))
	s.expect("birth c1 +6, birth c2 +40, birth c3 +40", build(chain(a[:6], large), others))
	edges := cliques(a[:6], large)
	for i, v := range a[:6] {
		edges = append(edges, star(v, large[5*i:5*i+11]...)...)
	}
	s.expect("merge c2 +6", build(edges, others))
}

func TestAGroupThatFadedAwayComesBackUnderItsId(t *testing.T) {
	s, large := subscribe(t), slices.Concat(c, d)
	s.advance(build(chain(a, b, large)))
	s.expect("contraction c3 -10", build(chain(a, b, large[:6])))
	s.expect("death c3 -6", build(chain(a, b)))
	s.expect("resurgence c3 +16", build(chain(a, b, large)))
}
