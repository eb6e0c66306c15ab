package cluster

import "math"

// NAP is the null-adjusted persistence that the algorithm Milano maximises: the sum
// over groups of stay - vol/2m. The second terms add up to 1 in any division, and are left out.
//
// So a resolution cannot weigh them, as it does in modularity. Instead each
// stay is raised to Power, which above 1 favours few groups that keep most of their edges.
type NAP struct{ Power float64 }

// NAPAt is NAP at a resolution: above 1 for finer groups, below 1 for coarser.
func NAPAt(resolution float64) NAP {
	// A higher power could round the term of a small group to zero, and no group would start.
	const mostPower = 30
	return NAP{Power: min(1/resolution, mostPower)}
}

// Term implements [Objective].
func (n NAP) Term(group Sums) float64 {
	if group.Inner == 0 {
		return 0
	}
	stay := 2 * float64(group.Inner) / float64(group.Volume)
	if n.Power == 1 {
		return stay
	}
	return math.Pow(stay, n.Power)
}

// Rest implements [Objective].
func (NAP) Rest(Totals) float64 { return 0 }

// Best implements [Objective].
func (n NAP) Best(c *Choice) int32 {
	every := func(int32) bool { return true }
	return c.best(every, func(label int32) float64 { return n.Term(c.joined(label)) - n.Term(c.Groups[label]) })
}
