// Package proofcost says how many steps the proofs that nobody asked for may take, and
// how many a proof needs. The exact service keeps to it, and track queues no job that it rules out.
//
// A step is one node or arc looked at, and takes some nanoseconds.
package proofcost

import (
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// A larger budget proves more, and every analysis pays for it.
const (
	// stepsPerNodePass, times the nodes and one pass, is the budget of a small graph.
	stepsPerNodePass = 100
	leastSteps       = 200_000
	mostSteps        = 16_000_000
	// leastPasses keeps the easiest proof within reach on graphs too large for mostSteps.
	leastPasses = EasiestPasses + 4
)

// EasiestPasses is the cost of the easiest search, in passes over the graph.
const EasiestPasses = 8

// Pass is the number of steps in one pass over a graph.
func Pass(g *graph.Graph) int64 { return int64(g.Nodes()) + 2*int64(g.Edges()) }

// Budget is the steps for all the proofs of one graph.
func Budget(g *graph.Graph, effort float64) int64 {
	steps := stepsPerNodePass * float64(g.Nodes()) * float64(Pass(g))
	steps = max(min(steps, mostSteps), leastSteps, float64(leastPasses*Pass(g)))
	return int64(min(steps*effort, 1<<60))
}

// Least is roughly the fewest steps in which a search against a score ends: a pass more for each edge that it cuts.
func Least(g *graph.Graph, score community.Score) int64 {
	return (EasiestPasses + CutEdges(g, score)) * Pass(g)
}

// CutEdges counts a score's cut in edges of the graph's mean weight.
func CutEdges(g *graph.Graph, score community.Score) int64 {
	if g.Edges() == 0 {
		return 0
	}
	return score.Cut / (g.TotalWeight() / int64(g.Edges()))
}
