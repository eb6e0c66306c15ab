package search

import (
	"slices"
	"sync"

	"github.com/lingergraph/linger/internal/community"
)

// method names what found a set. The values appear in reports.
type method string

const (
	byShrink  method = "shrink"
	byCluster method = "cluster"
	bySweep   method = "sweep"
	byTabu    method = "tabu"
	byCarry   method = "carried"
)

// table holds the best set of each size.
type table struct {
	nodes  int // in the graph
	scores community.Curve
	chains []*chain
}

func newTable(nodes, maxK int) table {
	return table{nodes: nodes, scores: make(community.Curve, maxK+1), chains: make([]*chain, maxK+1)}
}

// members copies out the set of size k.
func (t *table) members(k int) []int32 { return t.chains[k].appendMembers(nil, k) }

// beatenBy reports whether a set of this size and score is wanted and better than the table's.
func (t *table) beatenBy(size int32, score community.Score) bool {
	return int(size) < len(t.scores) && score.Better(t.scores[size])
}

// update trims the chains of a newer table and copies it. No task may be running.
//
// It returns the progress: the share by which 1 - alpha fell, averaged over the
// sizes with a weight of 1/k, so that every doubling of size counts the same.
func (t *table) update(newer *table) (progress float64) {
	weights := 0.0
	for k := 2; k < len(t.scores); k++ {
		weights += 1 / float64(k)
		if old := t.scores[k]; old != newer.scores[k] {
			progress += (newer.scores[k].Alpha() - old.Alpha()) / (1 - old.Alpha()) / float64(k)
		}
	}
	newer.trimChains()
	copy(t.scores, newer.scores)
	copy(t.chains, newer.chains)
	return progress / weights
}

// trimChains leaves each chain only what its winning sizes need. One that wins sizes
// far apart is split, since a bitset is smaller than the order of the nodes between them.
func (t *table) trimChains() {
	type span struct{ low, high int }
	spans := map[*chain][]span{}
	for low := 0; low < len(t.chains); {
		c, high := t.chains[low], low
		for high+1 < len(t.chains) && t.chains[high+1] == c {
			high++
		}
		if parts := spans[c]; len(parts) > 0 && packedSize(low, t.nodes)-parts[len(parts)-1].high < max(leastSplit, t.nodes/packedShare) {
			parts[len(parts)-1].high = high
		} else if c != nil {
			spans[c] = append(parts, span{low, high})
		}
		low = high + 1
	}
	var order []int32
	for c, parts := range spans {
		for _, s := range parts[1:] {
			upper := &chain{method: c.method, task: c.task, largest: s.high}
			order = c.appendMembers(order[:0], s.high)
			upper.keep(order, s.low, t.nodes)
			for k := s.low; k <= s.high; k++ {
				if t.chains[k] == c {
					t.chains[k] = upper
				}
			}
		}
		c.trim(parts[0].low, parts[0].high, t.nodes)
	}
}

// gain is a set that beat the table: the first size nodes of the order that starts at head.
type gain struct {
	head, size int32
	score      community.Score
}

// lister puts the first size nodes of the order that starts at head into an empty list.
type lister func(nodes []int32, head, size int32) []int32

// sharedTable is the table that running tasks write to. A tie goes to the earlier
// task, so the outcome does not depend on which finishes first.
type sharedTable struct {
	mutex sync.Mutex
	table
	listed []int32 // scratch
}

// post records a task's gains, which rise in size along each order. It lists only the orders that still win.
func (t *sharedTable) post(task int, by method, gains []gain, list lister) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	type winner struct {
		chain     *chain
		low, high int32
	}
	winners := map[int32]*winner{}
	for _, gain := range slices.Backward(gains) {
		order := gain.score.Compare(t.scores[gain.size])
		if order < 0 || order == 0 && t.chains[gain.size].task <= task {
			continue
		}
		w := winners[gain.head]
		if w == nil {
			w = &winner{chain: &chain{method: by, task: task}, high: gain.size}
			winners[gain.head] = w
		}
		w.low = gain.size
		t.scores[gain.size], t.chains[gain.size] = gain.score, w.chain
	}
	for head, w := range winners {
		t.listed = list(t.listed[:0], head, w.high)
		w.chain.keep(t.listed, int(w.low), t.nodes)
	}
}
