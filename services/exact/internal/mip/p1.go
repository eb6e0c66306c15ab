package mip

import (
	"slices"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/exact/internal/integer"
)

// p1Resolution is the least difference in alpha that HiGHS is trusted to see in P1.
const p1Resolution = 5e-5

// P1 is the paper's linear model (section 3), whose objective is alpha itself.
// It corrects the flow constraint's constant from n-2 to k, and takes M = 1/(k-1).
// It has w, h and l for edges only, since nothing reads them for other pairs.
func P1(p Problem) *Model {
	g, m := p.Graph, newModel(p)
	n, k := int32(g.Nodes()), float64(m.k)
	unit, bigM := p1Unit(g, m.k), 1/(k-1)

	// Two values of alpha differ by 1/(D0*D) or more. Where that is too
	// little to see, Solve has to look at every near tie.
	divisor, start := weightDivisor(g), p.Start.Score
	gap := 1 / (float64((start.Internal+start.Cut)/integer.GCD(start.Internal, start.Cut)) * float64(g.TotalWeight()/divisor))
	if m.floor = start.Alpha() + gap/2; gap/2 < p1Resolution {
		m.floor = start.Alpha() - p1Resolution
	}
	m.alphaBound = func(objective float64) float64 { return objective + p1Resolution }

	u := m.addColumn(name{'u', graph.NoNode, graph.NoNode}, 0, bigM)
	timesU := func(n name, gain float64, binary int32) int32 {
		product := m.addColumn(n, gain, infinity)
		m.atMost(0, term{1, product}, term{-1, u})
		m.atMost(0, term{1, product}, term{-bigM, binary})
		m.atLeast(-bigM, term{1, product}, term{-1, u}, term{-bigM, binary})
		return product
	}
	denominator := []term{{float64(g.TotalWeight()) / unit, u}}
	partners := make([][]term, n) // minus the sum of z at each node
	for i := range n {
		for j := i + 1; j < n; j++ {
			z := m.addColumn(name{'z', i, j}, 0, 1) // x_i * x_j
			m.atMost(0, term{1, z}, term{-1, i})
			m.atMost(0, term{1, z}, term{-1, j})
			m.atLeast(-1, term{1, z}, term{-1, i}, term{-1, j})
			partners[i], partners[j] = append(partners[i], term{-1, z}), append(partners[j], term{-1, z})

			a := float64(g.WeightBetween(i, j)) / unit
			if a == 0 {
				continue
			}
			w := m.addColumn(name{'w', i, j}, 0, 1) // (1 - x_i) * (1 - x_j)
			m.atMost(1, term{1, w}, term{1, i})
			m.atMost(1, term{1, w}, term{1, j})
			m.atLeast(1, term{1, w}, term{1, i}, term{1, j})
			timesU(name{'h', i, j}, a, z)
			denominator = append(denominator, term{-a, timesU(name{'l', i, j}, 0, w)})
		}
	}
	m.equal(1, denominator...)

	// The last member sends one unit of flow to each of the others.
	out, balance := m.addFlows()
	for i := range n {
		m.atMost(0, with(out[i], partners[i]...)...)
		for j := i + 1; j < n; j++ {
			m.atLeast(-k, with(balance[i], term{-1, i}, term{-k, j})...)
		}
	}
	return m
}

// p1Unit is the mean of the k-1 lightest edges. A connected set touches at
// least that much weight, so in this unit u <= 1/(k-1) holds for weights too.
func p1Unit(g *graph.Graph, k int) float64 {
	if !g.Weighted() {
		return 1
	}
	var twice []int64
	for v := range int32(g.Nodes()) {
		twice = append(twice, g.Weights(v)...)
	}
	return sumOfLeast(twice, 2*(k-1)) / float64(2*(k-1))
}

// p1Resolves reports whether P1's numbers stay clear of HiGHS's tolerances. Its
// rows hold weights, and u can be as small as one over their total.
func p1Resolves(g *graph.Graph, k int) bool {
	lightest := p1Unit(g, 2)
	return float64(g.TotalWeight())/p1Unit(g, k) <= 2e4 && float64(g.TotalWeight())/lightest <= 1e6
}

func sumOfLeast(values []int64, count int) float64 {
	slices.Sort(values)
	var total int64
	for _, value := range values[:count] {
		total += value
	}
	return float64(total)
}
