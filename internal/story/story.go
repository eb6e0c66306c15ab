// Package story plants an evolving network whose groups appear, grow, shrink,
// merge, split, vanish and come back at known steps.
package story

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/lingergraph/linger/internal/graph"
)

// Step is the network at one moment, and what happened since the last.
type Step struct {
	// Edges is the whole network, which is simple and connected.
	Edges [][2]string
	// Groups hold every node once, each in the order of [graph.CompareLabels].
	Groups [][]string
	Events []Planted
}

// Planted is an event that a tracker should report.
type Planted struct {
	// Kind is birth, growth, contraction, merge, split, death or resurgence.
	Kind string
	// Members is the group after the event; for a split or a death, before it.
	Members []string
}

// Tell returns twenty steps. The seed decides the edges; the plot is always the
// same. It ends with the groups that it began with, so it can play in a loop.
func Tell(seed uint64) []Step {
	amber, blue, coral := named("amber", 19), named("blue", 12), named("coral", 12)
	fern, indigo, jade, lilac := named("fern", 18), named("indigo", 10), named("jade", 20), named("lilac", 12)

	var c cast
	quiet := func() {}
	plot := []func(){
		func() { c.appear("birth", amber[:14], blue, coral, fern, indigo, jade) },
		quiet,
		func() { c.become("growth", amber) },
		quiet,
		func() { c.appear("birth", lilac) },
		quiet,
		func() { c.become("merge", slices.Concat(blue, coral)) },
		quiet,
		func() { c.become("contraction", jade[:15]) },
		func() { c.split(fern[:10], fern[10:]) },
		quiet,
		func() { c.vanish(indigo) },
		quiet,
		func() { c.split(blue, coral) },
		func() { c.become("contraction", amber[:14]) },
		func() { c.appear("resurgence", indigo) },
		quiet,
		func() { c.become("merge", fern) },
		func() { c.become("growth", jade) },
		func() { c.vanish(lilac) },
	}

	net := network{random: rand.New(rand.NewPCG(seed, 0)), edges: map[pair]bool{}}
	steps := make([]Step, len(plot))
	for i, act := range plot {
		c.events = nil
		act()
		slices.SortFunc(c.groups, func(a, b []string) int { return graph.CompareLabels(a[0], b[0]) })
		steps[i] = Step{Edges: net.advance(c.groups), Groups: slices.Clone(c.groups), Events: c.events}
	}
	return steps
}

// named lists name-01, name-02 and so on.
func named(name string, count int) []string {
	labels := make([]string, count)
	for i := range labels {
		labels[i] = name + "-" + strconv.Itoa(101 + i)[1:]
	}
	return labels
}

// cast is the current groups and the events of the current step.
type cast struct {
	groups [][]string
	events []Planted
}

func (c *cast) appear(kind string, groups ...[]string) {
	for _, group := range groups {
		c.become(kind, group)
	}
}

func (c *cast) become(kind string, group []string) { c.replace(kind, group, group) }

func (c *cast) split(a, b []string) { c.replace("split", slices.Concat(a, b), a, b) }

func (c *cast) vanish(group []string) { c.replace("death", group) }

// replace puts successors in the place of the groups that the members concerned were in.
func (c *cast) replace(kind string, concerned []string, successors ...[]string) {
	c.groups = slices.DeleteFunc(c.groups, func(group []string) bool { return slices.Contains(concerned, group[0]) })
	c.groups = append(c.groups, successors...)
	c.events = append(c.events, Planted{kind, concerned})
}
