package follow

import (
	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/community"
)

// verdict is what is known of a group's worth.
type verdict struct {
	// significant says that it is stronger than a search would find in a random graph.
	significant bool
	// sound says that it is worth following: significant, or a near-clique.
	sound bool
}

// judgeGroups gives a verdict on each group that may need a new one.
func (p *planner) judgeGroups() {
	slots := p.opened
	if p.whole {
		slots = append(p.slotsByID(), slots...)
	} else {
		slots = p.touchedSlots()
	}
	for _, slot := range slots {
		if p.groups[slot].Size > 0 {
			p.judge(slot, p.verdictOn(slot))
		}
	}
}

func (p *planner) findFailing() {
	p.failing = map[int32]bool{}
	for _, slot := range p.touchedSlots() {
		if p.groups[slot].sound && !p.verdictOn(slot).sound {
			p.failing[slot] = true
		}
	}
}

func (p *planner) verdictOn(slot int32) verdict {
	g := p.groups[slot]
	size := int(g.Size)
	score := community.Score{Internal: g.Inner, Cut: g.Volume - 2*g.Inner}
	surprise := p.model.Surprise(chance.Set{Size: size, Score: score, Arcs: g.arcs})
	significant := surprise > bar(g.significant)*p.model.Search(size)
	return verdict{significant, significant || p.nearClique(slot, bar(g.sound))}
}

// bar is the share of a threshold that applies, given whether a group cleared it before.
func bar(cleared bool) float64 {
	if cleared {
		return laxity
	}
	return 1
}

func (p *planner) nearClique(slot int32, bar float64) bool {
	g := p.groups[slot]
	size, score := int(g.Size), g.score
	leastArcs := max(bar*cliqueDensity*float64(size*(size-1)), float64(2*size))
	// Chance would keep this share inside. No set could stand out from more than half.
	share := min(float64(score.Volume())/float64(2*p.total), 0.5)
	if size > largestClique || float64(g.arcs) < leastArcs || score.Stay()-share < bar*cliqueLift*(1-share) {
		return false
	}
	arcs := 0
	for _, v := range p.members(slot) {
		for _, u := range p.neighbors[v] {
			if p.groupOf[u] == slot {
				arcs++
			}
		}
	}
	return float64(arcs) >= leastArcs
}
