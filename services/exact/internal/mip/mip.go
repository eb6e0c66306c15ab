// Package mip has HiGHS find the connected set of k nodes with the highest alpha,
// or bound that alpha, by the paper's model [P1] or by the faster [Compact].
// It also writes either model as an LP file, which needs no solver.
package mip

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/exact/internal/highs"
)

// The names of the models.
const (
	ModelCompact = "compact"
	ModelP1      = "p1"
)

// maxSolvedTerms is the largest model that goes to HiGHS.
const maxSolvedTerms = 1_000_000

// roundingSlack is far above the error of the few floating-point operations that turn HiGHS's bound into one on alpha.
const roundingSlack = 1e-9

// settings suit a search that starts from a good set and has many cheap nodes.
// Together they make proofs about four times as fast as HiGHS's defaults.
var settings = map[string]string{
	"mip_heuristic_effort":                "0",
	"mip_heuristic_run_feasibility_jump":  "false",
	"mip_heuristic_run_rins":              "false",
	"mip_heuristic_run_rens":              "false",
	"mip_heuristic_run_root_reduced_cost": "false",
	"mip_allow_restart":                   "false",
	"mip_allow_cut_separation_at_nodes":   "false",
	"mip_pscost_minreliable":              "0",
	"mip_pool_soft_limit":                 "1",
}

// Problem asks for the best connected set of a connected graph that is as large as Start.
type Problem struct {
	Graph *graph.Graph
	// Start is a connected set to beat. The better it is, the shorter the proof.
	Start community.Set
	// Anchor is a member of Start that every set must hold, or [graph.NoNode].
	Anchor int32
	// Model is ModelCompact, the default, or ModelP1.
	Model string
	// TimeLimit starts once HiGHS is compiled. Zero is no limit.
	TimeLimit time.Duration
	// MaxMemory caps HiGHS, in bytes. Zero is [highs.DefaultMaxMemory].
	MaxMemory int64
}

// Outcome is the best set found, which is the start unless another is strictly better.
type Outcome struct {
	Set     community.Set
	Optimal bool
	// UpperBound is at least the alpha of every set. It is the set's own when that is optimal, and 1 when HiGHS has shown nothing.
	UpperBound float64
}

// Solve asks HiGHS for a set that beats the best so far until there is none.
// It takes nothing on trust but that last answer: each set is recounted in
// integers, and one that is disconnected or no better is cut off.
//
// Running out of time or memory is no error, and neither is a model too large
// to try. The outcome then has a bound in place of a proof.
func Solve(ctx context.Context, solver *highs.Solver, p Problem) (Outcome, error) {
	if err := p.Check(); err != nil {
		return Outcome{}, err
	}
	g, k := p.Graph, len(p.Start.Members)
	if k == 1 || k == g.Nodes() {
		return proven(p.Start), nil
	}
	bound := 1.0
	if p.terms() > maxSolvedTerms || p.Model == ModelP1 && !p1Resolves(g, k) {
		return bounded(p.Start, bound), ctx.Err()
	}
	if err := solver.Ready(ctx); err != nil {
		return Outcome{}, err
	}

	var learned cuts
	for begun := time.Now(); ; {
		model := p.build()
		if learned.addTo(model, p.Start); len(model.Value) > 2*maxSolvedTerms {
			return bounded(p.Start, bound), nil
		}
		options := highs.Options{MaxMemory: p.MaxMemory, Settings: settings}
		if p.TimeLimit > 0 {
			if options.TimeLimit = p.TimeLimit - time.Since(begun); options.TimeLimit <= 0 {
				return bounded(p.Start, bound), nil
			}
		}
		result, err := solver.Solve(ctx, &model.Model, model.floor, options)
		if err != nil {
			return Outcome{}, err
		}
		if result.Finished && result.Values == nil {
			return proven(p.Start), nil
		}
		bound = min(bound, model.alphaBound(result.Bound)+roundingSlack)
		if result.Values == nil {
			return bounded(p.Start, bound), nil
		}

		set, err := p.setOf(result.Values)
		if err != nil {
			return Outcome{}, err
		}
		switch pieces := piecesOf(g, set.Members); {
		case len(pieces) > 1:
			learned.pieces = append(learned.pieces, pieces...)
		case set.Score.Better(p.Start.Score):
			p.Start = set
		default:
			learned.sets = append(learned.sets, set.Members)
		}
	}
}

func proven(set community.Set) Outcome {
	return Outcome{Set: set, Optimal: true, UpperBound: set.Score.Alpha()}
}

func bounded(set community.Set, bound float64) Outcome {
	return Outcome{Set: set, UpperBound: max(bound, set.Score.Alpha())}
}

// cuts are what the earlier rounds showed to be of no use.
type cuts struct {
	pieces [][]int32 // of disconnected solutions
	sets   [][]int32 // connected, and no better than the best
}

func (c cuts) addTo(m *Model, best community.Set) {
	for _, piece := range c.pieces {
		m.requireExit(piece)
	}
	for _, members := range c.sets {
		m.exclude(members)
	}
	m.exclude(best.Members)
}

// Check says what is wrong with the problem, if anything.
func (p Problem) Check() error {
	if p.Model != "" && p.Model != ModelCompact && p.Model != ModelP1 {
		return fmt.Errorf("unknown model %q: use %s or %s", p.Model, ModelCompact, ModelP1)
	}
	if err := p.CheckStart(); err != nil {
		return err
	}
	if _, sizes := p.Graph.Components(); len(sizes) > 1 {
		return errors.New("the graph is not connected")
	}
	return nil
}

// CheckStart says what is wrong with the start set, if anything.
func (p Problem) CheckStart() error {
	members := p.Start.Members
	switch {
	case len(members) == 0 || !slices.IsSorted(members) || members[0] < 0 || int(members[len(members)-1]) >= p.Graph.Nodes():
		return errors.New("the start set must list nodes of the graph in rising order")
	case p.Anchor != graph.NoNode && !slices.Contains(members, p.Anchor):
		return errors.New("the start set lacks the node that every set must hold")
	case !community.Connected(p.Graph, members):
		return errors.New("the start set is not connected")
	case community.NewSet(p.Graph, members).Score != p.Start.Score:
		return errors.New("the start set's score is not that of its members")
	}
	return nil
}

func (p Problem) build() *Model {
	if p.Model == ModelP1 {
		return P1(p)
	}
	return Compact(p)
}

// terms estimates the model's non-zero coefficients without building it.
func (p Problem) terms() float64 {
	n, m := float64(p.Graph.Nodes()), float64(p.Graph.Edges())
	if p.Model == ModelP1 {
		return 5.5*n*n + 2*n*m + 23*m
	}
	return 8*m + 6*n
}

// setOf rounds a solution's x and scores it.
func (p Problem) setOf(values []float64) (community.Set, error) {
	var members []int32
	for v, x := range values[:p.Graph.Nodes()] {
		if x > 0.5 {
			members = append(members, int32(v))
		}
	}
	if len(members) != len(p.Start.Members) || p.Anchor != graph.NoNode && values[p.Anchor] <= 0.5 {
		return community.Set{}, errors.New("HiGHS returned a set that breaks the model")
	}
	return community.NewSet(p.Graph, members), nil
}

// piecesOf splits a rising list of nodes into its connected pieces, each rising.
func piecesOf(g *graph.Graph, members []int32) [][]int32 {
	pieceOf, sizes := g.Subgraph(members).Components()
	pieces := make([][]int32, len(sizes))
	for i, v := range members {
		pieces[pieceOf[i]] = append(pieces[pieceOf[i]], v)
	}
	return pieces
}
