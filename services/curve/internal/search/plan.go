package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

const paperStarts = 100

func (s *search) unaidedStages() []stage {
	shrink := func() []task { return s.shrinkTasks(cmp.Or(s.Starts, s.scaled(paperStarts))) }
	fill := func() []task {
		var tasks []task
		for _, k := range s.FillSizes {
			if k >= 2 && k <= s.MaxK && !s.best.scores.Has(k) {
				tasks = append(tasks, func(w *worker) { w.fillSize(k) })
			}
		}
		return tasks
	}
	return []stage{shrink, fill}
}

func (s *search) scaled(count int) int { return max(1, int(float64(count)*s.Effort)) }

func (s *search) shrinkTasks(starts int) []task {
	return slices.Repeat([]task{func(w *worker) { w.RandomShrink(s.RandomSteps) }}, max(starts, 0))
}

// blobBelow starts a blob from the largest set under size k, or else from one node.
func (w *worker) blobBelow(k int) *blob {
	for k--; k >= 2 && !w.best.scores.Has(k); {
		k--
	}
	b := w.blobOn(w.base)
	if k >= 2 {
		b.load(w.best.members(k)...)
	} else {
		b.load(max(w.Anchor, 0))
	}
	b.setTaste(float32(b.score.Stay()), 0)
	return b
}

// fillSize gives size k a set, and no other size.
func (w *worker) fillSize(k int) {
	b := w.blobBelow(k)
	b.growQuietly(k)
	w.gains = append(w.gains[:0], gain{size: b.size, score: b.score})
	w.post(bySweep, b.lister(b.members))
}

// fillStage gives every empty size a set, in one growth.
func (s *search) fillStage() []task {
	first, last := 0, 0
	for k := 2; k <= s.MaxK; k++ {
		if !s.best.scores.Has(k) {
			first, last = cmp.Or(first, k), k
		}
	}
	if first == 0 {
		return nil
	}
	return []task{func(w *worker) { w.blobBelow(first).grow(last) }}
}

func (s *search) coldStages() []stage {
	arcs := float64(len(s.base.neighbors))
	n := s.base.len()
	budget := s.Effort * 400e3 * math.Sqrt(arcs+4*float64(n))
	budget *= min(1, float64(n)/200)
	hierarchies := make([][]*level, min(max(2, int(s.Effort*1e6/arcs)), 8))
	seed := func() []task {
		var tasks []task
		for i := range hierarchies {
			tasks = append(tasks, func(w *worker) { hierarchies[i] = w.hierarchy() })
		}
		tasks = append(tasks, s.shrinkTasks(cmp.Or(s.Starts, min(s.scaled(paperStarts), int(s.Effort*500e3/arcs))))...)
		if s.Anchor != graph.NoNode {
			tasks = append(tasks, func(*worker) { s.toward = s.base.hopsToward(s.Anchor) })
		}
		return append(tasks, func(w *worker) { w.blobBelow(2).grow(s.MaxK) })
	}
	const rounds = 12
	local := func() []task {
		s.levels = slices.Concat(hierarchies...)
		var tasks []task
		const parts = 32
		for part := range parts {
			tasks = append(tasks, func(w *worker) {
				for v := part * n / parts; v < (part+1)*n/parts; v++ {
					if w.base.degree(int32(v))*n <= int(arcs) {
						w.seedAt(int32(v), w.anyScale(3, 12))
					}
				}
			})
		}
		return tasks
	}
	stages := []stage{seed, local}
	for range rounds {
		stages = append(stages, func() []task { return s.ladder(int64(budget / rounds)) })
	}
	return stages
}

func (s *search) ladder(budget int64) []task {
	var tasks []task
	var quota int64
	for high := s.MaxK; high >= max(2, s.MinK/2); {
		low, top := max(2, high-high/8), high
		if s.base.len() <= wholeGraphWalk {
			low = max(low, high-3)
		}
		tasks = append(tasks, func(w *worker) { w.polishRung(low, top, quota) })
		high = low - 1
	}
	quota = budget / int64(len(tasks))
	return tasks
}

func (w *worker) polishRung(low, high int, quota int64) {
	pick := func() int {
		k := low + w.random.IntN(high-low+1)
		for range w.random.IntN(3) {
			if other := low + w.random.IntN(high-low+1); w.best.scores[other].Better(w.best.scores[k]) {
				k = other
			}
		}
		return k
	}
	walking := int64(0)
	if w.base.len() <= wholeGraphWalk {
		walking = quota * 3 / 4
	} else if high <= 512 {
		walking = quota / 4
	}
	for w.steps < quota-walking {
		switch k := pick(); w.random.IntN(4) {
		case 0:
			w.polishSet(k)
		case 1:
			w.regroupSet(k)
		default:
			w.uniteClusters(k)
		}
	}
	for end := w.steps + walking; w.steps < end; {
		w.walkNear(low+w.random.IntN(high-low+1), min(walking, 20000))
	}
}
