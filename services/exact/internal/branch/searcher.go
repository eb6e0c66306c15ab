package branch

import (
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
)

// decision is one node fixed on the way to the present branch.
type decision struct {
	node int32
	// open says that the node is a member, and that the sets without it are still to be searched.
	open bool
}

// progress is how far a searcher has come.
type progress struct {
	anchor int32
	// roots are taken in turn as the first member, from nextRoot in strides. The sets that hold
	// an earlier one are searched elsewhere, so all before passed are excluded.
	roots                    []int32
	nextRoot, stride, passed int
	// screening says that the roots are only tested by the bounds, and stay if those fail.
	screening    bool
	screenedFree int
	path         []decision
	// best is the best set met, if one beat the target.
	best community.Set
	done bool

	// farPrice is at most the degree price of every node off the frontier, and mostNeighbors at least its degree.
	farPrice      int64
	mostNeighbors int
	sweepAt       int64
	sweptFree     int
}

// searcher is one thread's depth-first search. It can stop after any step and go on later.
type searcher struct {
	state
	progress

	ctx            context.Context
	limit, checkAt int64
	// screenedSteps are those that ruled a root out with no branching, since the search last collected them.
	screenedSteps int64

	poolStamp uint32
	pool      pool
	hops      []hop
	queue     []int32
	prices    []int64
}

// start begins a search for k nodes that beat the target, among those that are not ruled out.
func (s *searcher) start(n *network, k int, anchor int32, target community.Score, ruledOut []int32) {
	s.reset(n, k, target)
	s.progress = progress{anchor: anchor, path: s.path[:0]}
	for _, v := range ruledOut {
		s.exclude(v)
	}
	if anchor != graph.NoNode {
		s.include(anchor)
	}
	s.sweep()
	s.beginPass(true)
}

// beginPass lists the roots, the strongest first: without the hubs the rest soon falls apart.
func (s *searcher) beginPass(screening bool) {
	s.screening, s.screenedFree, s.done = screening, s.freeNodes, false
	s.roots, s.nextRoot, s.stride, s.passed = make([]int32, 0, s.freeNodes), 0, 1, 0
	for _, v := range s.byStrength {
		// A set that holds the anchor holds one of its neighbours too.
		if n := &s.nodes[v]; n.side == free && (screening || s.anchor == graph.NoNode || n.link > 0) {
			s.roots = append(s.roots, v)
		}
	}
	s.steps += int64(len(s.nodes))
}

// nextPass follows a screening with another, or with the full search once screening stops paying.
func (s *searcher) nextPass() {
	s.sweep()
	s.beginPass(s.screenedFree-s.freeNodes > s.screenedFree/s.screeningYield)
}

// run searches for a round of steps, or until its share of the pass is done. It finishes
// the bound that it is working on, unless that would take it past most steps or ctx ends.
func (s *searcher) run(ctx context.Context, round, most int64) {
	s.ctx, s.limit, s.checkAt = ctx, s.steps+min(most, math.MaxInt64/2), s.steps
	for end := s.steps + round; !s.done && s.steps < end && !s.spent(); {
		s.renewStamps()
		began := s.steps
		switch {
		case len(s.path) == 0:
			s.takeRoot()
		case s.missing() == 0:
			s.offer()
			s.backtrack()
		case s.refuted():
			s.backtrack()
			if s.screening {
				s.screenedSteps += s.steps - began
			}
		case s.spent():
			// The bound was cut short, and is tried again on the next run.
		case s.screening:
			s.unwind()
		default:
			s.push(s.choose(), true)
		}
	}
}

// spent reports whether to stop. Now and then it lets other goroutines go first, so that proofs take only the time that nobody else wants.
func (s *searcher) spent() bool { return s.steps >= s.checkAt && s.check() }

func (s *searcher) check() bool {
	if s.steps >= s.limit || s.ctx.Err() != nil {
		return true
	}
	runtime.Gosched()
	s.checkAt = min(s.steps+s.yieldSteps, s.limit)
	return false
}

// takeRoot opens the next branch at the top, or ends a pass over the roots.
func (s *searcher) takeRoot() {
	s.steps++
	if s.nextRoot >= len(s.roots) || s.freeNodes < s.missing() {
		s.done = true
		return
	}
	for ; !s.screening && s.passed < s.nextRoot; s.passed++ {
		if v := s.roots[s.passed]; s.nodes[v].side == free {
			s.exclude(v)
		}
	}
	if s.steps >= s.sweepAt && s.freeNodes < s.sweptFree {
		s.sweep()
	}
	root := s.roots[s.nextRoot]
	s.nextRoot += s.stride
	if s.nodes[root].side == free {
		s.push(root, false)
	}
}

func (s *searcher) push(v int32, open bool) {
	s.path = append(s.path, decision{v, open})
	s.include(v)
}

// unwind takes back every decision, and concludes nothing.
func (s *searcher) unwind() {
	for _, d := range slices.Backward(s.path) {
		s.release(d.node)
	}
	s.path = s.path[:0]
}

// backtrack goes to the next open branch. A root that has none left is excluded for good.
func (s *searcher) backtrack() {
	for {
		last := &s.path[len(s.path)-1]
		s.release(last.node)
		if last.open {
			last.open = false
			s.exclude(last.node)
			return
		}
		if s.path = s.path[:len(s.path)-1]; len(s.path) == 0 {
			s.exclude(last.node)
			return
		}
	}
}

// offer takes the members as the best set if they beat the target.
func (s *searcher) offer() {
	if s.score.Better(s.target) {
		s.best = community.Set{Members: slices.Sorted(slices.Values(s.members)), Score: s.score}
		s.aim(s.score)
	}
}

// refuted reports that no set of this branch beats the target.
func (s *searcher) refuted() bool {
	// In a large graph the bounds on all free nodes mostly do, and cost less than finding those in reach.
	limit := s.regionPerMember*s.missing() + s.regionFloor
	if s.freeNodes > limit && len(s.frontier) > 0 && (s.degreesRefute(nil) || s.flowRefutes(nil)) {
		return true
	}
	region, complete := s.reach(s.frontier, s.missing(), limit, s.stamp())
	if !complete {
		return false
	}
	return len(region) < s.missing() || s.degreesRefute(region) || s.flowRefutes(region)
}

// choose picks the neighbour of the set that has the most weight to free nodes, since either answer moves the bounds most.
func (s *searcher) choose() int32 {
	chosen, mostLoose, mostLink := graph.NoNode, int64(-1), int64(0)
	s.steps += int64(len(s.frontier))
	for _, v := range s.frontier {
		n := &s.nodes[v]
		loose := s.strengths[v] - n.link - n.lost
		if n.side == free && (loose > mostLoose || loose == mostLoose && n.link > mostLink) {
			chosen, mostLoose, mostLink = v, loose, n.link
		}
	}
	return chosen
}
