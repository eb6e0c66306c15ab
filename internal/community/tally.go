package community

import (
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// Tally is a changing set whose score and links stay current, at a cost of
// one node's degree a move and no allocation. It knows nothing of connectivity.
type Tally struct {
	g        *graph.Graph
	score    Score
	members  []int32
	position []int32 // one more than the index in members; 0 is outside
	link     []int64
}

// NewTally returns an empty set. It takes O(n) memory, so reuse it.
func NewTally(g *graph.Graph) *Tally {
	n := g.Nodes()
	return &Tally{g: g, members: make([]int32, 0, n), position: make([]int32, n), link: make([]int64, n)}
}

// Score is the current score.
func (t *Tally) Score() Score { return t.score }

// Len is the number of members.
func (t *Tally) Len() int { return len(t.members) }

// Members lists the members in no fixed order, valid until the next change.
func (t *Tally) Members() []int32 { return t.members }

// Has reports whether v is a member.
func (t *Tally) Has(v int32) bool { return t.position[v] != 0 }

// Link is the weight of v's edges to members.
func (t *Tally) Link(v int32) int64 { return t.link[v] }

// Add makes an outsider a member.
func (t *Tally) Add(v int32) {
	t.score = t.score.With(t.g.Strength(v), t.link[v])
	t.members = append(t.members, v)
	t.position[v] = int32(len(t.members))
	t.spread(v, 1)
}

// Remove makes a member an outsider.
func (t *Tally) Remove(v int32) {
	t.score = t.score.Without(t.g.Strength(v), t.link[v])
	last := t.members[len(t.members)-1]
	t.members[t.position[v]-1], t.position[last] = last, t.position[v]
	t.members, t.position[v] = t.members[:len(t.members)-1], 0
	t.spread(v, -1)
}

func (t *Tally) spread(v int32, sign int64) {
	weights := t.g.Weights(v)
	for i, u := range t.g.Neighbors(v) {
		t.link[u] += sign * graph.WeightAt(weights, i)
	}
}

// Clear empties the set, in O(n).
func (t *Tally) Clear() {
	clear(t.position)
	clear(t.link)
	t.score, t.members = Score{}, t.members[:0]
}

// Load replaces the members with distinct nodes, in O(old volume + new volume).
func (t *Tally) Load(members []int32) {
	for len(t.members) > 0 {
		t.Remove(t.members[len(t.members)-1])
	}
	for _, v := range members {
		t.Add(v)
	}
}

// Set copies the current set.
func (t *Tally) Set() Set {
	members := slices.Clone(t.members)
	slices.Sort(members)
	return Set{Members: members, Score: t.score}
}
