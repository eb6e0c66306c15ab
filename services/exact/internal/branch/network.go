package branch

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// valueBits bounds the graph's volume in fixed point, which leaves room for sums and differences of values.
const valueBits = 59

// network is what all searches of one graph read.
type network struct {
	tuning
	offsets, neighbors []int32
	weights, strengths []int64
	// scale is the fixed-point value of one unit of weight.
	scale int64
	// byStrength lists the nodes, the strongest first.
	byStrength         []int32
	lightest, heaviest int64

	indexOnce sync.Once
	// reverse gives each arc's opposite.
	reverse []int32
	// heaviestSums holds, at a node's i-th arc, the weight of its i+1 heaviest edges. It is nil without weights.
	heaviestSums []int64
}

func newNetwork(g *graph.Graph) *network {
	n := &network{tuning: defaults, byStrength: graph.Identity(g.Nodes()), lightest: 1, heaviest: 1}
	n.offsets, n.neighbors, n.weights, n.strengths = g.Arrays()
	n.scale = 1 << (valueBits - bits.Len64(uint64(2*g.TotalWeight())))
	slices.SortFunc(n.byStrength, func(u, v int32) int {
		return cmp.Or(cmp.Compare(n.strengths[v], n.strengths[u]), cmp.Compare(u, v))
	})
	if len(n.weights) > 0 {
		n.lightest, n.heaviest = slices.Min(n.weights), slices.Max(n.weights)
	}
	return n
}

// size is the number of steps in one pass over the graph.
func (n *network) size() int64 { return int64(len(n.strengths) + len(n.neighbors)) }

func (n *network) weight(arc int32) int64 { return graph.WeightAt(n.weights, int(arc)) }

// index builds the arrays that only a search needs.
func (n *network) index() {
	n.indexOnce.Do(func() {
		// Neighbours are in rising order, so a pass over the arcs meets each node's opposites in order.
		n.reverse = make([]int32, len(n.neighbors))
		next := slices.Clone(n.offsets)
		for arc, head := range n.neighbors {
			n.reverse[arc] = next[head]
			next[head]++
		}
		if n.weights == nil {
			return
		}
		n.heaviestSums = slices.Clone(n.weights)
		for v := range n.strengths {
			sums := n.heaviestSums[n.offsets[v]:n.offsets[v+1]]
			slices.Sort(sums)
			slices.Reverse(sums)
			for i := 1; i < len(sums); i++ {
				sums[i] += sums[i-1]
			}
		}
	})
}

// mostKept is the weight of v's count heaviest edges.
func (n *network) mostKept(v int32, count int) int64 {
	count = min(count, int(n.offsets[v+1]-n.offsets[v]))
	if n.weights == nil || count == 0 {
		return int64(count)
	}
	return n.heaviestSums[int(n.offsets[v])+count-1]
}

// strengthBound is a score that no k nodes of a connected graph of more than k can beat. It needs no
// search: some edge is cut, and a member keeps at most k-1 edges inside.
func (n *network) strengthBound(k int) community.Score {
	kept := func(v int32) int64 {
		if int64(k-1) > n.strengths[v]/n.heaviest {
			return n.strengths[v]
		}
		return int64(k-1) * n.heaviest
	}
	var twiceInternal, cut int64
	for i := range k {
		strong, weak := n.byStrength[i], n.byStrength[len(n.byStrength)-1-i]
		twiceInternal += kept(strong)
		cut += n.strengths[weak] - kept(weak)
	}
	return community.Score{Internal: twiceInternal / 2, Cut: max(cut, n.lightest)}
}
