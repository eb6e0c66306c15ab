package search

import (
	"math"
	"math/rand/v2"
)

// ladder cuts the sizes into rungs of geometric width and deals each round's
// steps among them. A rung whose moves cost more than its share saves up for
// one over several rounds, so the budget holds for any size of graph.
type ladder struct {
	*search
	rungs []rung // largest sizes first
}

type rung struct {
	low, high int
	share     float64 // of a round's steps
	moveCost  int64   // roughly
	credit    int64
}

func (s *search) newLadder() *ladder {
	// A move passes this many times over a set of its size, or its whole graph.
	const passesPerMove = 10
	l := &ladder{search: s}
	random := rand.New(rand.NewPCG(mix(s.Seed), 0))
	n, total := s.base.len(), 0.0
	for high := s.base.len() - 1; high >= max(2, s.MinK/2); {
		low := max(2, high-high/8)
		if n <= wholeGraphWalk {
			low = max(low, high-3)
		}
		cost := passesPerMove * s.pass() * float64(high) / float64(n)
		share := math.Sqrt(math.Sqrt(float64(high)))
		if n <= wholeGraphWalk {
			share = float64(high - low + 1)
		}
		// Rungs above MaxK keep their share, which is then not spent.
		if total += share; low <= s.MaxK {
			r := rung{low: low, high: min(high, s.MaxK), share: share, moveCost: int64(cost) + 1}
			r.credit = random.Int64N(r.moveCost)
			l.rungs = append(l.rungs, r)
		}
		high = low - 1
	}
	for i := range l.rungs {
		l.rungs[i].share /= total
	}
	return l
}

// rounds spreads a budget over some stages, each of which builds on the last.
func (l *ladder) rounds(count int, budget float64) []stage {
	stages := make([]stage, count)
	for i := range stages {
		stages[i] = func() []task { return l.round(budget / float64(count)) }
	}
	return stages
}

func (l *ladder) round(budget float64) []task {
	var tasks []task
	for i := range l.rungs {
		r := &l.rungs[i]
		r.credit += int64(budget * r.share)
		if moves := r.credit / r.moveCost; moves > 0 {
			r.credit %= r.moveCost
			// The last move runs past the quota, by half its cost on average.
			quota := moves*r.moveCost - r.moveCost/2
			tasks = append(tasks, func(w *worker) { w.polish(r.low, r.high, quota) })
		}
	}
	return tasks
}

// polish spends about quota steps on moves at sizes from low to high.
func (w *worker) polish(low, high int, quota int64) {
	const (
		largestWindowed = 512 // beyond this size a tabu step costs too much
		walkSteps       = 20_000
	)
	walking := int64(0)
	if w.base.len() <= wholeGraphWalk {
		walking = quota * 3 / 4
	} else if high <= largestWindowed {
		walking = quota / 4
	}
	for w.steps < quota-walking {
		switch k := w.pickSize(low, high); w.random.IntN(4) {
		case 0:
			w.polishSet(k)
		case 1:
			w.regroupSet(k)
		default:
			w.uniteClusters(k)
		}
	}
	for w.steps < quota {
		w.walkNear(low+w.random.IntN(high-low+1), min(walking, walkSteps))
	}
}

// pickSize leans to sizes with good sets, whose neighbours have most to gain from them.
func (w *worker) pickSize(low, high int) int {
	k := low + w.random.IntN(high-low+1)
	for range w.random.IntN(3) {
		if other := low + w.random.IntN(high-low+1); w.best.scores[other].Better(w.best.scores[k]) {
			k = other
		}
	}
	return k
}
