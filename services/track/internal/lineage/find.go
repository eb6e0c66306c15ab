package lineage

import (
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// maxSeed is the size above which a pick is taken for a union without a look inside.
const maxSeed = 1000

func (p *partition) propose(parts [][]int32, minSize int) {
	for _, part := range parts {
		if len(part) >= minSize {
			p.open(cell{track: Track{Tie: findCoupling - mergeRise}, isNew: true, fluid: true}, part)
		}
	}
}

// region lists the free nodes that are worth a search: all of them when that is
// due, and otherwise those that changed or have two neighbours that did.
func (r *regrouping) region(p *partition) []int32 {
	wasOwned := make([]bool, len(p.owner))
	for _, f := range r.followed {
		for _, v := range f.members {
			wasOwned[v] = !f.track.Loose
		}
	}
	var all []int32
	stir := make([]int32, len(p.owner))
	for v := range int32(len(p.owner)) {
		if p.owner[v] != free {
			continue
		}
		if all = append(all, v); r.touched[v] || wasOwned[v] {
			r.state.Churn++
			stir[v] += 2
			for _, u := range r.g.Neighbors(v) {
				stir[u]++
			}
		}
	}
	roomAgain := r.state.Bar > 0 && len(p.live()) <= r.Limit/2
	if roomAgain {
		r.state.Bar = 0
	}
	if roomAgain || r.stale(r.state.Churn, len(all)) {
		r.state.Churn = 0
		return all
	}
	return slices.DeleteFunc(all, func(v int32) bool { return stir[v] < 2 })
}

// findCohesive looks for groups among the free nodes. The picks alone would
// not do: they miss a group that has a better rival of its size, and all that
// lies outside the largest component.
func (r *regrouping) findCohesive(p *partition) {
	region := r.region(p)
	for _, pick := range r.hints {
		if r.isGroup(pick, region) {
			p.propose(r.withoutFringe(pick.Members), 3)
			region = difference(region, pick.Members)
		}
	}
	for _, part := range r.divider.Groups(region, findLimits) {
		p.propose(r.withoutFringe(part), 3)
	}
}

// isGroup reports whether a pick lies among some nodes, stands well apart and cannot be divided.
// The search behind it was more thorough than ours, so it is taken as it is.
func (r *regrouping) isGroup(pick community.Set, among []int32) bool {
	return len(pick.Members) <= maxSeed && lift(r.g, pick.Score) >= 0.6 && pick.Score.Volume() <= r.g.TotalWeight() &&
		community.Overlap(pick.Members, among) == len(pick.Members) && r.divider.Whole(pick.Members, findLimits)
}

// withoutFringe cuts a part down to its core if the core stands apart by itself and
// the fringe was hiding something: a much denser group, a clique, or several groups.
func (r *regrouping) withoutFringe(part []int32) [][]int32 {
	whole := [][]int32{part}
	core, coreDegree, degree := r.divider.Core(part)
	if len(core) == len(part) || len(core) < 4 {
		return whole
	}
	if r.tally.Load(core); lift(r.g, r.tally.Score()) < 0.5 {
		return whole
	}
	if degree < 0.87*coreDegree && coreDegree >= 5.5 {
		return r.divider.Groups(core, findLimits)
	}
	if coreDegree < 8 || nearClique(coreDegree, len(core)) { // larger cliques are never lumped together
		groups := r.divider.Groups(core, findLimits)
		if slices.ContainsFunc(groups, func(group []int32) bool {
			inner, degree, _ := r.divider.Core(group)
			return nearClique(degree, len(inner))
		}) {
			return groups
		}
	}
	return whole
}

func nearClique(degree float64, size int) bool { return size >= 5 && degree >= 0.9*float64(size-1) }

// findLoose takes the clusters of the picks, the best pick first.
func (r *regrouping) findLoose(p *partition) {
	if len(p.live()) >= maxLoose {
		return
	}
	for _, pick := range r.hints {
		nodes := p.freeAmong(pick.Members)
		if len(nodes) == len(pick.Members) && len(nodes) <= max(4*minLoose, 2*r.MinK) || r.Anchor != graph.NoNode {
			p.propose([][]int32{nodes}, minLoose)
		} else if len(nodes) >= minLoose {
			p.propose(r.divider.Clusters(nodes), minLoose)
		}
	}
}
