package follow

import (
	"math"
	"slices"

	"github.com/lingergraph/linger/services/group/internal/divide"
)

// unrestOf includes the changes that wait for a decision.
func (t *Tracker) unrestOf(v int32) float32 { return t.unrest[v] + float32(t.stirred[v]) }

// reviewRestlessNodes looks for new groups among the nodes that have changed much, at once
// or edge by edge. So it finds a small group that forms inside a large one, or across many.
func (p *planner) reviewRestlessNodes(params divide.Params) {
	restless := p.restlessAround(p.stirredNodes(p.passesMark))
	found, ok := p.divideRegion(restless)
	if !ok {
		return
	}
	if fallsBack(p.criterion, params) {
		if witness := p.witness(found); witness != nil {
			p.takeUpEvidence(witness)
			return
		}
	}
	p.consider(found)
	for _, slot := range p.slotsOf(restless) {
		if p.groups[slot].id == 0 {
			p.merge(slot)
		}
	}
}

// passesMark reports whether the change takes v's unrest past a multiple of restlessShare.
func (p *planner) passesMark(v int32) bool {
	marks := func(unrest float32) float64 { return math.Floor(float64(unrest) / restlessShare) }
	return marks(p.unrestOf(v)) > marks(p.unrest[v])
}

// restlessAround lists, in rising order, the seeds and the restless nodes that are
// nearest to them, up to restlessReach times as many edges as the seeds have.
func (p *planner) restlessAround(seeds []int32) []int32 {
	region, allowance := p.marks.cleared(), 0
	for _, v := range seeds {
		region.set(v, 0)
		allowance += restlessReach * len(p.neighbors[v])
	}
	for i := 0; i < len(region.keys); i++ {
		for _, u := range p.neighbors[region.keys[i]] {
			_, taken := region.get(u)
			if degree := len(p.neighbors[u]); !taken && degree <= allowance && p.unrestOf(u) >= restlessShare {
				region.set(u, 0)
				allowance -= degree
			}
		}
	}
	return slices.Sorted(slices.Values(region.keys))
}
