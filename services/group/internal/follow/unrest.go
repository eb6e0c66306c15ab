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
	p.consider(p.selfContained(found))
	for _, slot := range p.slotsOf(restless) {
		if p.groups[slot].id == 0 {
			p.merge(slot)
		}
	}
}

// selfContained keeps the parts whose members have more weight to each other than to the rest of their
// present groups. Most parts are a few neighbours with no reason to leave, and trying one is costly.
func (p *planner) selfContained(proposed proposal) (kept proposal) {
	for i, nodes := range proposed.parts() {
		part, balance := p.marks.cleared(), int64(0)
		for _, v := range nodes {
			part.set(v, 0)
		}
		for _, v := range nodes {
			for j, u := range p.neighbors[v] {
				if _, inPart := part.get(u); inPart {
					balance += p.pullAt(v, j)
				} else if p.groupOf[u] == p.groupOf[v] {
					balance -= p.pullAt(v, j)
				}
			}
		}
		if balance > 0 {
			kept.nodes = append(kept.nodes, nodes...)
			kept.partOf = append(kept.partOf, slices.Repeat([]int32{int32(i)}, len(nodes))...)
		}
	}
	return kept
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
	for queue := slices.Clone(seeds); len(queue) > 0; queue = queue[1:] {
		for _, u := range p.neighbors[queue[0]] {
			_, taken := region.get(u)
			if degree := len(p.neighbors[u]); !taken && degree <= allowance && p.unrestOf(u) >= restlessShare {
				region.set(u, 0)
				queue = append(queue, u)
				allowance -= degree
			}
		}
	}
	return slices.Sorted(slices.Values(region.keys))
}
