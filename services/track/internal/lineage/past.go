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

func marksOf(g *graph.Graph) []byte {
	marks, _ := binary.Append(nil, binary.LittleEndian, g.Fingerprints()) // fails only on other types
	return marks
}
