package search

import (
	"math"
	"sync/atomic"

	"github.com/lingergraph/linger/internal/community"
)

// confirmation counts the independent walks that have reached one size's score.
// The more of them agree, the less likely it is that a better set is left: the
// usual stopping rule of a multistart search (Boender and Rinnooy Kan, 1987).
type confirmation struct {
	score community.Score
	walks atomic.Int32 // tasks add to it, and only the stages read it
}

// walkStages make tabu walks in a small graph until every size is settled,
// the curve has stopped improving, or their budget is spent.
func (s *search) walkStages() []stage {
	s.confirmations = make([]confirmation, s.MaxK+1)
	stages := make([]stage, walkRounds)
	// A task is two walks.
	roundTasks := s.Effort * walkBudget / float64(walkRounds*2*walkSteps(s.base.Nodes()))
	progress, lastGain := 0.0, 0
	for round := range stages {
		stages[round] = func() []task {
			if s.progress > progress {
				progress, lastGain = s.progress, round
			}
			if round-lastGain >= s.scaled(walkPatience) {
				return nil
			}
			count := int(float64(round+1)*roundTasks) - int(float64(round)*roundTasks)
			return s.walkTasks(count)
		}
	}
	return stages
}

// walkTasks are at most count, at sizes that are not settled.
func (s *search) walkTasks(count int) []task {
	var open []int
	for k := s.MinK; k <= s.MaxK; k++ {
		if !s.settled(k) {
			open = append(open, k)
		}
	}
	// More effort spends more on the sizes that stay open.
	count = min(count, int(math.Ceil(s.Effort*float64(len(open))/walkSpacing)))
	tasks := make([]task, count)
	for i := range tasks {
		from := i * len(open) / count
		slice := open[from:max((i+1)*len(open)/count, from+1)]
		tasks[i] = func(w *worker) { w.walkTwice(slice[w.random.IntN(len(slice))]) }
	}
	return tasks
}

// walkTwice walks around size k from a random node, and then from the curve's set of that size or a nearby one.
func (w *worker) walkTwice(k int) {
	t := w.tabuWalker()
	t.walk(w.setAt(w.base, w.random.Int32N(int32(w.base.Nodes()))).members, k, true)
	from := k
	if w.oneIn(2) {
		reach := w.anyScale(1, 2+k/4)
		from = min(max(k-reach+w.random.IntN(2*reach+1), 2), w.MaxK)
	}
	t.walk(w.curveMembers(from), k, false)
}

// settled reports whether enough walks have reached the score of size k since it last rose. No task may be running.
func (s *search) settled(k int) bool {
	c := &s.confirmations[k]
	if c.score != s.best.scores[k] {
		c.score = s.best.scores[k]
		c.walks.Store(0)
	}
	return int(c.walks.Load()) >= s.scaled(confirmingWalks)
}
