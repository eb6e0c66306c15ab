package build

import (
	"cmp"
	"math"
	"slices"
)

// FoldMirrors keeps one record of each pair if every edge has a mirror image
// of the same weight, so that a symmetric matrix does not count twice.
func (b *Builder) FoldMirrors() bool {
	type entry struct {
		low, high uint32
		weight    float64
	}
	var above, below []entry
	for i := range b.Records {
		source, target := b.Ends[2*i], b.Ends[2*i+1]
		e := entry{low: min(source, target), high: max(source, target)}
		if b.Weights != nil {
			e.weight = b.Weights[i]
		}
		if source < target {
			above = append(above, e)
		} else if source > target {
			below = append(below, e)
		}
	}
	if len(above) != len(below) || len(above) == 0 {
		return false
	}
	order := func(x, y entry) int {
		return cmp.Or(cmp.Compare(x.low, y.low), cmp.Compare(x.high, y.high), cmp.Compare(x.weight, y.weight))
	}
	slices.SortFunc(above, order)
	slices.SortFunc(below, order)
	// Computed similarities often differ from their mirror in the last digit.
	if !slices.EqualFunc(above, below, func(x, y entry) bool {
		return x.low == y.low && x.high == y.high && math.Abs(x.weight-y.weight) <= 1e-9*math.Abs(x.weight)
	}) {
		return false
	}
	b.filter(func(i int) bool { return b.Ends[2*i] <= b.Ends[2*i+1] })
	b.Decide("symmetry", "each edge is listed from both ends and counts once")
	return true
}
