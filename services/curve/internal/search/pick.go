package search

import (
	"cmp"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/lingergraph/linger/internal/community"
)

// Pick returns the sizes of the peaks from minK to maxK that a rule chooses:
//
//   - "first": the smallest;
//   - "median": the paper's floor((l+1)/2)-th of l;
//   - "all": every one, in rising order;
//   - "top", or anything else: at most top of them by falling NAP, without near-copies of a better one.
//
// A maxK of zero sets no limit.
func (r *Result) Pick(rule string, top, minK, maxK int) []int {
	peaks := slices.DeleteFunc(r.Curve().Peaks(), func(k int) bool { return k < minK || maxK > 0 && k > maxK })
	switch {
	case len(peaks) == 0 || rule == "all":
		return peaks
	case rule == "first":
		return peaks[:1]
	case rule == "median":
		return []int{peaks[(len(peaks)+1)/2-1]}
	}
	return r.top(peaks, top)
}

func (r *Result) top(peaks []int, count int) []int {
	curve, total := r.Curve(), r.g.TotalWeight()
	slices.SortStableFunc(peaks, func(a, b int) int { return cmp.Compare(curve[b].NAP(total), curve[a].NAP(total)) })
	sizes := []int{}
	var chosen []nodeSet
	for _, k := range peaks {
		if len(sizes) >= count {
			break
		}
		c := r.table.chains[k]
		if !slices.ContainsFunc(chosen, func(better nodeSet) bool { return better.resembles(c, k) }) {
			sizes, chosen = append(sizes, k), append(chosen, newNodeSet(r.g.Nodes(), r.table.members(k)))
		}
	}
	return sizes
}

// nodeSet is a bit for each node.
type nodeSet struct {
	size int
	bits *bitset.BitSet
}

func newNodeSet(n int, members []int32) nodeSet {
	s := nodeSet{size: len(members), bits: bitset.New(uint(n))}
	for _, v := range members {
		s.bits.Set(uint(v))
	}
	return s
}

// resembles reports whether a chain's set of size k is a near-copy of s. A large set can
// have thousands of copies, so a sample is enough to say yes. A no is always exact.
func (s nodeSet) resembles(c *chain, k int) bool {
	above := func(shared int) bool { return float64(shared)/float64(s.size+k-shared) > community.NearCopy }
	most := min(s.size, k)
	if !above(most) {
		return false
	}
	inCore, tail := 0, c.tail[:k-c.coreSize]
	if c.core != nil {
		inCore = int(s.bits.IntersectionCardinality(c.core))
	}
	if stride := len(tail) / overlapSample; stride > 1 && above(min(most, inCore+stride*s.count(tail, stride))) {
		return true
	}
	return above(inCore + s.count(tail, 1))
}

// count looks up every stride-th of members.
func (s nodeSet) count(members []int32, stride int) (shared int) {
	for i := stride - 1; i < len(members); i += stride {
		if s.bits.Test(uint(members[i])) {
			shared++
		}
	}
	return shared
}
