package search

import (
	"slices"
	"sync"

	"github.com/lingergraph/linger/internal/community"
)

// method names what found a set.
type method string

const (
	byShrink  method = "shrink"
	byCluster method = "cluster"
	bySweep   method = "sweep"
	byTabu    method = "tabu"
	byCarry   method = "carried"
)

// chain is an order of nodes. The best set of size k is the first k nodes of
// some chain, so nested sets share their storage and the curve's is not quadratic.
type chain struct {
	nodes  []int32
	method method
	task   int
}

// table holds the best set of each size.
type table struct {
	scores community.Curve
	chains []*chain
}

func newTable(maxK int) table {
	return table{scores: make(community.Curve, maxK+1), chains: make([]*chain, maxK+1)}
}

func (t table) members(k int) []int32 { return t.chains[k].nodes[:k] }

// copyFrom also frees the ends of chains that no longer hold a best set. No task may be running.
func (t table) copyFrom(other table) {
	copy(t.scores, other.scores)
	copy(t.chains, other.chains)
	seen := map[*chain]bool{nil: true}
	var last *chain
	for k, c := range slices.Backward(t.chains) {
		if c == last || seen[c] {
			continue
		}
		if last, seen[c] = c, true; k < len(c.nodes)-len(c.nodes)/8 {
			c.nodes = slices.Clone(c.nodes[:k])
		}
	}
}

// beatenBy reports whether a set of this size and score is wanted and better than the table's.
func (t table) beatenBy(size int32, score community.Score) bool {
	return int(size) < len(t.scores) && score.Better(t.scores[size])
}

// gain is a set that beat the table: the first size nodes of the chain that starts at head.
type gain struct {
	head, size int32
	score      community.Score
}

// board is the table that running tasks write to. A tie goes to the earlier
// task, so the outcome does not depend on which finishes first.
type board struct {
	mutex sync.Mutex
	table
}

// post records a task's gains, which rise in size along each chain. It asks
// list for the nodes of those chains only that still win.
func (b *board) post(task int, by method, gains []gain, list func(head, size int32) []int32) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	chains := map[int32]*chain{}
	for _, gain := range slices.Backward(gains) {
		order := gain.score.Compare(b.scores[gain.size])
		if order < 0 || order == 0 && b.chains[gain.size].task <= task {
			continue
		}
		c := chains[gain.head]
		if c == nil {
			c = &chain{nodes: list(gain.head, gain.size), method: by, task: task}
			chains[gain.head] = c
		}
		b.scores[gain.size], b.chains[gain.size] = gain.score, c
	}
}
