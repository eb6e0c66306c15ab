package refine

import "github.com/lingergraph/linger/internal/graph"

// verdict is what a probe learned about a set after a swap.
type verdict uint8

const (
	whole verdict = iota
	split
	unknown // the allowance or the budget ran out
)

// probe tests connectivity near a leaver. Searches spread from all its member
// neighbours at once and merge where they meet. The set is whole when one
// search is left, and split when one runs dry, so the cost is that of the
// nearest detours or the smallest piece (Even and Shiloach, 1981).
type probe struct {
	allowance int // steps left for the probes of this swap
	seen      marks
	searchOf  []int32 // by node
	searches  graph.UnionFind
	waiting   []int32 // by search: how many of its nodes have yet to show all their neighbours
	turns     []turn
	dry       int32 // the search that ran dry
	members   []int32

	linkToPiece []int64 // by outsider, for tryConnectors
}

// turn resumes the scan of a node's neighbours.
type turn struct{ node, from int32 }

// probeAllowance is about the cost of findBlocks.
func (s *search) probeAllowance() int {
	edges := s.set.Score().Volume()
	if s.g.Weighted() {
		edges = int64(float64(edges) / float64(s.g.TotalWeight()) * float64(s.g.Edges()))
	}
	return int(edges) + 2*s.k
}

// probeSwap tells whether the other members stay connected after a swap, whose enterer may be graph.NoNode.
func (s *search) probeSwap(candidate swap) verdict {
	p := &s.probe
	p.reset(s.g.Nodes())
	for _, v := range s.g.Neighbors(candidate.leaver) {
		if s.set.Has(v) {
			search := int32(len(p.searches))
			p.searches, p.waiting = append(p.searches, search), append(p.waiting, 0)
			p.reach(v, search)
		}
	}
	apart, steps := len(p.searches), s.g.Degree(candidate.leaver)
	for next := 0; apart > 1; next++ {
		if p.allowance -= steps; !s.spend(steps) || p.allowance < 0 {
			return unknown
		}
		t := p.turns[next]
		search := p.searches.Find(p.searchOf[t.node])
		neighbors := s.g.Neighbors(t.node)[t.from:]
		if len(neighbors) > turnLength {
			neighbors = neighbors[:turnLength]
			p.turns = append(p.turns, turn{t.node, t.from + turnLength})
		} else {
			p.waiting[search]--
		}
		steps = 2 + len(neighbors)
		for _, u := range neighbors {
			if p.seen.has(u) {
				apart -= p.merge(search, p.searches.Find(p.searchOf[u]))
			} else if u == candidate.enterer || u != candidate.leaver && s.set.Has(u) {
				p.reach(u, search)
			}
		}
		if apart > 1 && p.waiting[search] == 0 {
			p.dry = search
			s.spend(steps)
			return split
		}
	}
	s.spend(steps)
	return whole
}

func (p *probe) reset(n int) {
	if p.searchOf == nil {
		p.seen, p.searchOf, p.linkToPiece = newMarks(n), make([]int32, n), make([]int64, n)
	}
	p.seen.clear()
	p.searches, p.waiting, p.turns = p.searches[:0], p.waiting[:0], p.turns[:0]
}

func (p *probe) reach(v, search int32) {
	p.seen.put(v)
	p.searchOf[v] = search
	p.waiting[search]++
	p.turns = append(p.turns, turn{node: v})
}

// merge joins other into search and returns how many fewer searches there are.
func (p *probe) merge(search, other int32) int {
	if other == search {
		return 0
	}
	p.searches[other] = search
	p.waiting[search] += p.waiting[other]
	return 1
}

// piece lists the nodes that the last probe found to be split off.
func (p *probe) piece() []int32 {
	p.members = p.members[:0]
	for _, t := range p.turns {
		if t.from == 0 && p.searches.Find(p.searchOf[t.node]) == p.dry {
			p.members = append(p.members, t.node)
		}
	}
	return p.members
}
