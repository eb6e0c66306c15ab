package refine

import (
	"sync"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// workspace is what a search keeps for each node of its graph.
type workspace struct {
	g       *graph.Graph
	set     *community.Tally
	ranking *ranking

	probe  probe
	cuts   cutCache
	blocks blocks

	marks                    marks
	frontier, leaves, others []int32
}

// Footprint estimates the most bytes that a search for k members holds, besides the graph.
// It adds up the arrays of a workspace whose every part is in use.
func Footprint(g *graph.Graph, k int) int64 {
	const perNode, perMember = 170, 70
	return perNode*int64(g.Nodes()) + perMember*int64(k)
}

// workspaces serve job after job: on a large graph, making one costs as much as a job's search.
var workspaces sync.Pool

// workspaceFor is ready for sets of k nodes. No result depends on whether it was used before.
func workspaceFor(g *graph.Graph, k int) *workspace {
	r, used := workspaces.Get().(*workspace)
	if used && r.g == g {
		r.set.Clear()
		r.ranking.clear()
	} else {
		r = &workspace{g: g, set: community.NewTally(g), ranking: newRanking(g), marks: newMarks(g.Nodes())}
	}
	r.cuts.inUse = false
	r.blocks.entered, r.blocks.climbed = newMarks(k), newMarks(k)
	return r
}

// marks is a set of nodes that empties in constant time.
type marks struct {
	stamps []uint32
	now    uint32
}

func newMarks(n int) marks { return marks{stamps: make([]uint32, n), now: 1} }

func (m *marks) has(v int32) bool { return m.stamps[v] == m.now }

// put marks v and reports whether the mark is new.
func (m *marks) put(v int32) bool {
	fresh := m.stamps[v] != m.now
	m.stamps[v] = m.now
	return fresh
}

func (m *marks) clear() {
	if m.now++; m.now == 0 {
		clear(m.stamps)
		m.now = 1
	}
}
