// Package divide puts every node of a graph in one connected group, and
// describes a division: its groups' scores and verdicts, and which belong together.
//
// A result depends on the graph, the seed and the effort, but not on the number
// of threads or the scale of the weights. docs/groups.md explains the method.
package divide

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/internal/graph"
)

// The objectives that a division can maximise.
const (
	Best       = "best" // the evidence
	NAP        = "nap"
	Modularity = "modularity"
)

// Params say how to divide. A zero field takes its default: [Best], or 1.
type Params struct {
	Objective string
	// Resolution is above 1 for finer groups, and below 1 for coarser.
	Resolution float64
	Seed       uint64
	// Effort multiplies the work that goes beyond one quick search.
	Effort  float64
	Threads int
}

func (p Params) withDefaults() (Params, error) {
	p.Objective, p.Resolution = cmp.Or(p.Objective, Best), cmp.Or(p.Resolution, 1)
	p.Effort, p.Threads = cmp.Or(p.Effort, 1), max(p.Threads, 1)
	switch {
	case p.Objective != Best && p.Objective != NAP && p.Objective != Modularity:
		return p, fmt.Errorf("unknown grouping %q", p.Objective)
	case !(p.Resolution > 0) || math.IsInf(p.Resolution, 0):
		return p, fmt.Errorf("the resolution must be a positive number, not %v", p.Resolution)
	case !(p.Effort > 0):
		return p, fmt.Errorf("the effort must be a positive number, not %v", p.Effort)
	}
	return p, nil
}

// Criterion is what a division was chosen by, and what later changes to it should be judged by.
// It differs from the parameters when [Best] found no evidence or was given a resolution.
type Criterion struct {
	Objective  string
	Resolution float64
	// Roots is how many times the square root of each weight was taken: see [Criterion.Weigh].
	Roots int
}

// On is the criterion for one graph, whose model must count its weights as [Criterion.Weigh] gives them.
func (c Criterion) On(model chance.Model) cluster.Objective {
	switch c.Objective {
	case NAP:
		return cluster.NAPAt(c.Resolution)
	case Modularity:
		return cluster.Modularity{Scale: 2 * max(model.Weight(), 1) / c.Resolution}
	}
	return cluster.NewEvidence(model.Nodes(), model.Weight(), model.Unit())
}

// Division gives each node's group. Groups are numbered from 0 in the order of their first nodes.
type Division struct {
	GroupOf   []int32
	Criterion Criterion
}

// Divide returns each node's group, as in a [Division].
func Divide(ctx context.Context, g *graph.Graph, p Params) (groupOf []int32, err error) {
	division, err := Search(ctx, &g.Adjacency, p)
	return division.GroupOf, err
}

// Search is [Divide] for a graph without labels, and also tells the criterion.
func Search(ctx context.Context, a *graph.Adjacency, p Params) (Division, error) {
	p, err := p.withDefaults()
	if err != nil {
		return Division{}, err
	}
	division := Division{graph.Identity(a.Nodes()), Criterion{Objective: p.Objective, Resolution: p.Resolution}}
	switch {
	case a.Edges() == 0:
	case p.Objective == Best:
		division = byEvidence(ctx, normalised(a), p)
	default:
		p.Effort *= chosenEffort
		division = byObjective(ctx, normalised(a), p)
	}
	if err := ctx.Err(); err != nil {
		return Division{}, err
	}
	return division, nil
}

// byObjective maximises NAP or modularity.
func byObjective(ctx context.Context, a *graph.Adjacency, p Params) Division {
	criterion := Criterion{Objective: p.Objective, Resolution: p.Resolution}
	s := newSearch(a, criterion.On(chance.OfAdjacency(a)), p)
	return Division{s.dividedIfBetter(ctx).groupOf, criterion}
}
