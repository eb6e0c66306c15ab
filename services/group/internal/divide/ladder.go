package divide

import (
	"context"
	"math"

	"github.com/lingergraph/linger/internal/cluster"
)

// fromLadder starts the evidence, which from single nodes no one move would raise. It coarsens
// the graph by modularity at a falling resolution, and returns the rung with the most evidence.
func (w *worker) fromLadder(ctx context.Context) draft {
	var level *cluster.Level
	best := draft{candidate: candidate{value: math.Inf(-1)}}
	groups, lowest := w.graph.Nodes(), lowestRung
	for resolution := w.topRung(); resolution > lowest && ctx.Err() == nil; {
		coarser := w.Coarsen(w.graph, level, cluster.ModularityAt(w.graph, resolution), 1+groups/fewMoves)
		if coarser == nil {
			resolution /= rungRatio
			continue
		}
		if rung := w.valued(coarser); rung.value > best.value {
			best = newDraft(rung, coarser)
		} else if w.hasEvidence(best.candidate) {
			break
		}
		if w.hasEvidence(best.candidate) {
			lowest = max(lowestRung, w.resolutionOf(best.totals)/overshoot)
		}
		// A rung that still halves the groups has more to give.
		if coarser.Nodes() > groups/2 {
			resolution /= rungRatio
		}
		level, groups = coarser, coarser.Nodes()
	}
	if best.groupOf == nil {
		return w.components()
	}
	return best
}

// topRung is a resolution at which only the tightest groups form. Each start has another.
func (w *worker) topRung() float64 {
	n, m := float64(w.graph.Nodes()), float64(w.graph.Edges())
	sparsity := n * n / (4 * m) // above this hardly two neighbours join
	top := max(1, min(sparsity, math.Sqrt(m)/topRungDivisor+leastTopRung))
	return top * math.Pow(rungRatio, w.Random.Float64()/2)
}
