package follow

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lingergraph/linger/internal/story"
	"github.com/lingergraph/linger/shared/wire"
)

// misreading plays steps and describes the first at which the events or groups are not the planted ones.
func misreading(s *subscriber, steps []story.Step, seed uint64) string {
	for i, step := range steps {
		events := s.advance(build(step.Edges))
		var got, want []string
		for _, e := range events {
			if e.Kind != wire.Split || e.ID == e.From[0] {
				got = append(got, string(e.Kind))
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
	for seed := range uint64(12) {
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
		sizes = append(sizes, len(s.checkpoint(s.tracker)))
	}
	if len(s.known) != 8 || sizes[5] > sizes[1]+8 {
		t.Errorf("eight groups took the ids %v, and states of %v bytes", s.known, sizes)
	}
}

// setting is a way to wire a story of equal groups. Every edge is drawn afresh in every step.
type setting struct {
	size    int
	density float64
	bridges int // to the next group in a ring
}

func (w setting) tell(seed uint64) []story.Step {
	random := rand.New(rand.NewPCG(seed, 2))
	a, b, c, d, e := nodes("a", 2*w.size), nodes("b", w.size), nodes("c", w.size), nodes("d", w.size), nodes("e", w.size)
	small, merged := a[:w.size], slices.Concat(b, c)
	var steps []story.Step
	then := func(kind wire.Kind, count int, groups ...[]string) {
		steps = append(steps,
			story.Step{Edges: w.draw(random, groups), Groups: groups, Events: slices.Repeat([]story.Planted{{Kind: string(kind)}}, count)},
			story.Step{Edges: w.draw(random, groups), Groups: groups})
	}
	then(wire.Birth, 4, small, b, c, d)
	then(wire.Birth, 1, small, b, c, d, e)
	then(wire.Growth, 1, a, b, c, d, e)
	then(wire.Merge, 1, a, merged, d, e)
	then(wire.Death, 1, a, merged, e)
	then(wire.Split, 1, a, b, c, e)
	then(wire.Contraction, 1, small, b, c, e)
	then(wire.Resurgence, 1, small, b, c, d, e)
	return steps
}

func (w setting) draw(random *rand.Rand, groups [][]string) (edges [][2]string) {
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
	return edges
}

func TestOtherStoriesYieldJustTheirEvents(t *testing.T) {
	for name, w := range map[string]setting{
		"triangles apart":         {size: 3, density: 1},
		"a ring of small cliques": {size: 5, density: 1, bridges: 2},
		"cliques apart":           {size: 8, density: 1},
		"many bridges":            {size: 10, density: 1, bridges: 8},
		"dense blocks":            {size: 12, density: 0.6, bridges: 3},
		"thin blocks":             {size: 20, density: 0.3, bridges: 8},
	} {
		for seed := range uint64(8) {
			if fault := misreading(subscribe(t), w.tell(seed), seed); fault != "" {
				t.Errorf("%s: %s", name, fault)
			}
		}
	}
}
