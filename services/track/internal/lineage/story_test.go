package lineage

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lingergraph/linger/internal/story"
)

// misreading plays steps and describes the first at which the events or groups are not the planted ones.
func misreading(s *subscriber, steps []story.Step, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 1))
	for i, step := range steps {
		g := build(step.Edges)
		events := s.advance(g, flickeringPicks(random, g, step.Groups)...)
		var got, want []string
		for _, e := range events {
			if e.Kind != Split || e.ID == e.From[0] {
				got = append(got, e.Kind)
			}
		}
		for _, planted := range step.Events {
			want = append(want, planted.Kind)
		}
		if !slices.Equal(got, want) || !s.follows(step.Groups...) {
			return fmt.Sprintf("seed %d, step %d: got %q, want %v", seed, i, brief(events), want)
		}
	}
	return ""
}

func TestTheStoryYieldsJustItsEvents(t *testing.T) {
	for seed := range uint64(25) {
		if fault := misreading(subscribe(t), story.Tell(seed), seed); fault != "" {
			t.Error(fault)
		}
	}
}

func TestALoopingStoryKeepsItsIdsAndTheStateLevelsOff(t *testing.T) {
	s := subscribe(t)
	var sizes []int
	for range 6 {
		for _, step := range story.Tell(1) {
			s.advance(build(step.Edges))
		}
		sizes = append(sizes, len(s.stored))
	}
	if len(s.known) != 8 || sizes[5] > sizes[1]+8 {
		t.Errorf("eight groups took the ids %v, and states of %v bytes", s.known, sizes)
	}
}

// setting is a way to wire a story of equal groups. Every edge is drawn afresh in every step.
type setting struct {
	size       int
	density    float64
	bridges    int // to the next group in a ring
	background int // nodes in no group
	// Each background node draws this many edges to other background nodes, and to members.
	among, towards int
}

func (w setting) tell(seed uint64) []story.Step {
	random := rand.New(rand.NewPCG(seed, 2))
	a, b, c, d, e := nodes("a", 2*w.size), nodes("b", w.size), nodes("c", w.size), nodes("d", w.size), nodes("e", w.size)
	small, merged := a[:w.size], slices.Concat(b, c)
	var steps []story.Step
	then := func(kind string, count int, groups ...[]string) {
		steps = append(steps,
			story.Step{Edges: w.wire(random, groups), Groups: groups, Events: slices.Repeat([]story.Planted{{Kind: kind}}, count)},
			story.Step{Edges: w.wire(random, groups), Groups: groups})
	}
	then(Birth, 4, small, b, c, d)
	then(Birth, 1, small, b, c, d, e)
	then(Growth, 1, a, b, c, d, e)
	then(Merge, 1, a, merged, d, e)
	then(Death, 1, a, merged, e)
	then(Split, 1, a, b, c, e)
	then(Contraction, 1, small, b, c, e)
	then(Resurgence, 1, small, b, c, d, e)
	return steps
}

func (w setting) wire(random *rand.Rand, groups [][]string) (edges [][2]string) {
	one := func(labels []string) string { return labels[random.IntN(len(labels))] }
	for i, group := range groups {
		for j, u := range group {
			for k, v := range group[:j] {
				// Each member keeps its nearest four, so none drops out by chance.
				if j-k <= 2 || j-k >= len(group)-2 || random.Float64() < w.density {
					edges = append(edges, [2]string{u, v})
				}
			}
		}
		for range w.bridges {
			edges = append(edges, [2]string{one(group), one(groups[(i+1)%len(groups)])})
		}
	}
	background := nodes("x", w.background)
	for _, v := range background {
		for range w.among {
			edges = append(edges, [2]string{v, one(background)})
		}
		for range w.towards {
			edges = append(edges, [2]string{v, one(groups[random.IntN(len(groups))])})
		}
	}
	return edges
}

func TestOtherStoriesYieldJustTheirEvents(t *testing.T) {
	for name, w := range map[string]setting{
		"triangles apart":           {size: 3, density: 1},
		"a ring of triangles":       {size: 3, density: 1, bridges: 1},
		"a ring of small cliques":   {size: 5, density: 1, bridges: 2},
		"cliques apart":             {size: 8, density: 1},
		"many bridges":              {size: 10, density: 1, bridges: 8},
		"dense blocks":              {size: 12, density: 0.6, bridges: 3},
		"thin blocks":               {size: 20, density: 0.3, bridges: 8},
		"leaves":                    {size: 5, density: 1, bridges: 1, background: 10, towards: 1},
		"go-betweens":               {size: 6, density: 1, bridges: 1, background: 20, towards: 2},
		"blocks in a background":    {size: 12, density: 0.7, bridges: 2, background: 60, among: 1, towards: 1},
		"a large, sparse remainder": {size: 8, density: 1, bridges: 1, background: 150, among: 2},
	} {
		for seed := range uint64(8) {
			if fault := misreading(subscribe(t), w.tell(seed), seed); fault != "" {
				t.Errorf("%s: %s", name, fault)
			}
		}
	}
}
