package refine

import (
	"sync"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// room is what a search keeps for each node of its graph.
type room struct {
	g       *graph.Graph
	set     *community.Tally
	ranking *ranking

	probe  probe
	pins   pins
	blocks blocks

	marks                    marks
	frontier, leaves, others []int32
}

// rooms serve job after job: on a large graph, making one costs as much as a job's search.
var rooms sync.Pool

// roomFor is ready for sets of k nodes. No result depends on whether it was used before.
func roomFor(g *graph.Graph, k int) *room {
	r, used := rooms.Get().(*room)
	if used && r.g == g {
		r.set.Clear()
		r.ranking.clear()
	} else {
		r = &room{g: g, set: community.NewTally(g), ranking: newRanking(g), marks: newMarks(g.Nodes())}
	}
	r.pins.inUse = false
	r.blocks.entered, r.blocks.climbed = newMarks(k), newMarks(k)
	return r
}
