package search

import "slices"

// mendStages grow sets over the dips among the large sizes, which would make false peaks. Dips lie between
// unions of whole clusters, and where a carried chain was not remembered or a removal broke it.
func (s *search) mendStages() []stage {
	deep := func() []task { return s.mendTasks(deepDip) }
	return append([]stage{func() []task { return s.mendTasks(0) }}, slices.Repeat([]stage{deep}, deepMends)...)
}

// mendTasks start at the deepest dip in each stride, if it has this depth. That bounds their cost.
func (s *search) mendTasks(depth float64) (tasks []task) {
	fall := func(k int) float64 { return s.best.scores[k].Alpha() - s.best.scores[k+1].Alpha() }
	for low := smallGraph; low < s.MaxK; {
		stride, deepest := memoryStride(low, s.base.Nodes()), low
		for k := low; k < min(low+stride, s.MaxK); k++ {
			if fall(k) > fall(deepest) {
				deepest = k
			}
		}
		// One more node of mean volume costs a set less than 2/k of its alpha.
		if fall(deepest) >= max(depth, 2/float64(deepest)) {
			tasks = append(tasks, func(w *worker) { w.mend(deepest, stride) })
		}
		low += stride
	}
	return tasks
}

// mend fills the dip after size k. A chain of whole clusters has a dip after
// each of them, and one sweep of its nodes fills them all.
func (w *worker) mend(k, stride int) {
	if c := w.best.chains[k]; c.method != byCarry && c.largest > k {
		w.loaded = c.appendMembers(w.loaded[:0], c.largest)
		w.sweep(w.base, w.loaded, 0, bySweep)
	}
	w.growWhileBetter(k, stride)
}

// growWhileBetter grows the curve's set of size k, a stride at a time, until it meets a set that is as good.
func (w *worker) growWhileBetter(k, stride int) {
	b := w.curveSet(w.base, k)
	b.setCriterion(float32(b.score.Stay()), 1)
	b.grow(k + stride)
	for int(b.size) < w.MaxK && w.best.beatenBy(b.size, b.score) {
		b.grow(int(b.size) + stride)
	}
}
