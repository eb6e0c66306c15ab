package follow

import (
	"cmp"

	"github.com/lingergraph/linger/internal/cluster"
	"github.com/lingergraph/linger/services/group/internal/divide"
)

// A search that finds no evidence for any division falls back on modularity, whose groups are
// too coarse to show a small one. So a tracker takes up the evidence as soon as it sees any, and
// gives it up only when its own groups have none.

// fallsBack reports whether a criterion stands in for the evidence that the parameters ask for.
func fallsBack(c divide.Criterion, params divide.Params) bool {
	return cmp.Or(params.Objective, divide.Best) == divide.Best && cmp.Or(params.Resolution, 1) == 1 && c.Objective != divide.Best
}

// holdsEvidence reports whether the present groups are reason enough to go on by the evidence.
func (p *planner) holdsEvidence() bool {
	if p.criterion.Objective != divide.Best {
		return false
	}
	p.takeBearings()
	evidence := p.objective.Rest(p.totals()) + p.objective.Term(p.groups[unplaced].Sums)
	sound := false
	for _, slot := range p.slotsByID() {
		g := p.groups[slot]
		if p.survives(g) {
			return true
		}
		evidence += p.objective.Term(g.Sums)
		sound = sound || g.sound
	}
	return sound && evidence > 0
}

// witness is the first part of a proposal, if any, for which there is evidence against all other nodes as one group.
// It is for a criterion that counts weights as they are.
func (p *planner) witness(proposed proposal) []int32 {
	evidence := divide.Criterion{Objective: divide.Best}.On(p.model)
	whole := cluster.Sums{Inner: p.total, Volume: 2 * p.total, Size: int32(p.linked)}
	for _, nodes := range proposed.parts() {
		part := p.sumsOfAll(nodes)
		rest := whole.Without(part, part.Volume-2*part.Inner)
		gain := cluster.Gain(evidence, cluster.Totals{}.With(whole), []cluster.Sums{whole}, []cluster.Sums{part, rest})
		if rest.Size > part.Size && gain > 0 {
			return nodes
		}
	}
	return nil
}

func (p *planner) sumsOfAll(nodes []int32) (sums cluster.Sums) {
	counted := p.marks.cleared()
	for _, v := range nodes {
		link := int64(0)
		for i, u := range p.neighbors[v] {
			if _, inside := counted.get(u); inside {
				link += p.pullAt(v, i)
			}
		}
		sums = sums.With(p.sumsOf(v), link)
		counted.set(v, 0)
	}
	return sums
}

// takeUpEvidence makes a group of the witness, and one of all that modularity has divided for no good reason.
func (p *planner) takeUpEvidence(witness []int32) {
	p.whole = true
	p.setCriterion(divide.Criterion{Objective: divide.Best, Resolution: 1})
	p.takeBearings()
	p.placeAll(witness, p.open())
	own, rest := p.groupOf[witness[0]], p.open()
	for _, v := range p.everyNode() {
		if slot := p.groupOf[v]; slot != own && !p.groups[slot].sound {
			p.place(v, rest)
		}
	}
}
