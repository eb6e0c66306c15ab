package follow

import (
	"math"

	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/community"
)

// verdict is what is known of a group's worth.
type verdict struct {
	// significant says that it is stronger than a search would find in a random graph.
	significant bool
	// sound says that it is worth following: it is significant, a near-clique, or the last of several.
	sound bool
}

// judgeGroups gives a verdict on each group that may need a new one.
func (p *planner) judgeGroups() {
	var slots []int32
	if p.whole {
		slots = append(p.slotsByID(), p.opened...)
	} else {
		slots = p.touchedSlots()
	}
	for _, slot := range slots {
		if p.groups[slot].Size > 0 {
			p.judge(slot, p.verdictOn(slot))
		}
	}
}

// findFailing notes the groups that the change has left unsound.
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
	surprise := p.model.Surprise(chance.Set{Size: size, Score: score, Arcs: g.arcs, Edges: g.innerArcs / 2})
	significant := surprise > bar(g.significant)*p.model.Search(size)
	standsOut := significant && !p.remainder(g, bar(g.sound))
	return verdict{significant, standsOut || p.nearClique(g, bar(g.sound)) || p.survives(g)}
}

// bar is the share of a threshold that applies, given whether a group cleared it before.
func bar(cleared bool) float64 {
	if cleared {
		return laxity
	}
	return 1
}

// share is a group's part of the graph's volume, and so what chance would keep inside it.
func (p *planner) share(g *group) float64 {
	return float64(g.score.Volume()) / float64(max(1, 2*p.total))
}

// remainder reports whether a group is so much of the graph that it can hardly keep more inside than
// chance would. It may be significant all the same, because what is not in it is.
func (p *planner) remainder(g *group, bar float64) bool {
	return g.score.Stay() < (1+bar*leastContrast)*p.share(g)
}

// apart reports whether few of a group's edges leave it. No set could stand out from a share of more than half.
func (p *planner) apart(g *group, bar float64) bool {
	share := min(p.share(g), 0.5)
	return g.score.Stay()-share >= bar*leastLift*(1-share)
}

// nearClique reports whether a group is more than a tree, nearly complete, and apart.
func (p *planner) nearClique(g *group, bar float64) bool {
	size := float64(g.Size)
	return float64(g.innerArcs) >= max(bar*cliqueDensity*size*(size-1), 2*size) && p.apart(g, bar)
}

// survives reports whether a followed group has come to fill most of the graph because others went, and not by
// taking them in. Nothing is left for it to stand out from, so it need only be dense enough to hold together:
// a random graph is connected from an average degree of ln n (Erdős and Rényi, 1959).
func (p *planner) survives(g *group) bool {
	size := float64(g.Size)
	grown := community.NearCopy*size > float64(len(g.roll))
	return !grown && p.share(g) > 0.5 && float64(g.innerArcs) >= max(math.Log(size), 2)*size && p.apart(g, laxity)
}
