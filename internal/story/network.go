package story

import (
	"maps"
	"math/rand/v2"
	"slices"
)

const (
	density     = 0.75 // the chance that two members of a group are joined
	leastShare  = 0.6  // of its group, to which every member is joined
	churn       = 0.04 // the chance that a pair in a group is drawn again in a step
	bridgeChurn = 0.15 // the chance that a bridge moves in a step
)

// pair is two labels, the smaller first.
type pair = [2]string

func pairOf(a, b string) pair { return pair{min(a, b), max(a, b)} }

// network keeps most of its edges from step to step.
type network struct {
	random *rand.Rand
	// edges holds every pair that shares a group, and whether it is joined.
	edges map[pair]bool
	// bridges holds the members at which each group meets the next.
	bridges [][4]string
}

// advance wires the groups densely and sets them in a ring, with two bridges to the next.
func (n *network) advance(groups [][]string) []pair {
	before := n.edges
	n.edges = map[pair]bool{}
	for _, group := range groups {
		n.wire(group, before)
	}
	joined := maps.Clone(n.edges)
	maps.DeleteFunc(joined, func(_ pair, present bool) bool { return !present })

	for i := range groups {
		if i == len(n.bridges) {
			n.bridges = append(n.bridges, [4]string{})
		}
		ends := &n.bridges[i]
		for j := range ends {
			group := groups[(i+j%2)%len(groups)]
			if !slices.Contains(group, ends[j]) || n.random.Float64() < bridgeChurn {
				ends[j] = n.anyOf(group)
			}
		}
		joined[pairOf(ends[0], ends[1])] = true
		joined[pairOf(ends[2], ends[3])] = true
	}
	return slices.SortedFunc(maps.Keys(joined), func(a, b pair) int { return slices.Compare(a[:], b[:]) })
}

func (n *network) wire(group []string, before map[pair]bool) {
	degree := map[string]int{}
	join := func(a, b string) {
		n.edges[pairOf(a, b)] = true
		degree[a]++
		degree[b]++
	}
	for i, a := range group {
		for _, b := range group[:i] {
			present, known := before[pairOf(a, b)]
			if !known || n.random.Float64() < churn {
				present = n.random.Float64() < density
			}
			if n.edges[pairOf(a, b)] = false; present {
				join(a, b)
			}
		}
	}
	for _, a := range group {
		for float64(degree[a]) < leastShare*float64(len(group)-1) {
			if b := n.anyOf(group); a != b && !n.edges[pairOf(a, b)] {
				join(a, b)
			}
		}
	}
}

func (n *network) anyOf(group []string) string { return group[n.random.IntN(len(group))] }
