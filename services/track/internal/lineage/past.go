package lineage

import (
	"encoding/binary"

	"github.com/lingergraph/linger/internal/graph"
)

// past is the last version as seen from the current graph.
type past struct {
	g        *graph.Graph
	followed []*forebear
	picks    []*forebear
	// touched marks the nodes that are new or whose edges changed.
	touched []bool
	// changed is false when the graph and the options are as they were.
	changed bool
}

// forebear is a community of the last version.
type forebear struct {
	track   Track
	members []int32 // those that are still in the graph, in its numbering
	before  []int32 // all of them, as indexes into oldLabels
	// oldLabels is the last version's nodes.
	oldLabels []string
}

func (f *forebear) size() int { return len(f.before) }

func (f *forebear) labels() []string {
	labels := make([]string, len(f.before))
	for i, v := range f.before {
		labels[i] = f.oldLabels[v]
	}
	return labels
}

func recall(prev, next State, g *graph.Graph) *past {
	now := g.Locate(prev.Labels)
	carry := func(tracks []Track) []*forebear {
		forebears := make([]*forebear, len(tracks))
		for i, track := range tracks {
			f := &forebear{track: track, before: unpack(track.Members, len(now)), oldLabels: prev.Labels}
			f.members = make([]int32, 0, f.size())
			for _, v := range f.before {
				if now[v] != graph.NoNode {
					f.members = append(f.members, now[v])
				}
			}
			forebears[i] = f
		}
		return forebears
	}
	p := &past{g: g, followed: carry(prev.Followed), picks: carry(prev.Picks), touched: make([]bool, g.Nodes())}

	for v := range p.touched {
		p.touched[v] = true
	}
	same := 0
	if prev.Scope == next.Scope && len(prev.Marks) == 2*len(now) {
		for old, v := range now {
			if v != graph.NoNode && [2]byte(prev.Marks[2*old:]) == [2]byte(next.Marks[2*int(v):]) {
				p.touched[v] = false
				same++
			}
		}
	}
	p.changed = same < max(len(now), g.Nodes())
	return p
}

// marksOf hashes each node's neighbours and weights. It goes by labels, so
// that a mark stays the same when other nodes come and go.
func marksOf(g *graph.Graph) []byte {
	names := make([]uint64, g.Nodes())
	for v, label := range g.Labels() {
		name := uint64(len(label))
		for i := range len(label) {
			name = scramble(name + uint64(label[i]))
		}
		names[v] = scramble(name+1) | 1
	}
	marks := make([]byte, 0, 2*g.Nodes())
	for v := range int32(g.Nodes()) {
		sum, weights := uint64(0), g.Weights(v)
		for i, u := range g.Neighbors(v) {
			sum += names[u] * uint64(graph.WeightAt(weights, i))
		}
		marks = binary.LittleEndian.AppendUint16(marks, uint16(scramble(sum)>>48))
	}
	return marks
}

// scramble multiplies by 2^64 over the golden ratio and folds the high bits down.
func scramble(x uint64) uint64 {
	x *= 0x9e3779b97f4a7c15
	return x ^ x>>29
}
