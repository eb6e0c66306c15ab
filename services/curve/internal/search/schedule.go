package search

import (
	"cmp"
	"math"
	"slices"
)

// schedule cuts the sizes into bands of geometric width and deals each round's
// steps among them. A band whose moves cost more than its share runs into debt
// and sits out some rounds, so the budget holds for any size of graph.
type schedule struct {
	*search
	bands []band // dearest first
}

type band struct {
	low, high int
	work      func(w *worker, low, high int, quota int64)
	share     float64 // of a round's steps
	moveCost  float64 // roughly
	credit    int64
	// confirmations counts the walks from scratch that reached the curve here since
	// it last rose. The more there are, the less is left to find.
	confirmations int
}

// doubt is the part of its share that a band still deserves.
func (r *band) doubt() float64 { return 1 / (1 + float64(r.confirmations)) }

// newSchedule makes narrow bands that polish and, if asked, wide ones that recombine.
func (s *search) newSchedule(recombining bool) *schedule {
	l, recombined := &schedule{search: s}, 0.0
	if wide := s.wideBands(); recombining && len(wide) > 0 {
		if recombined = 0.5; s.base.Nodes() <= wholeGraphWalk {
			recombined = 0.02
		}
		l.add(wide, recombined)
	}
	l.add(s.narrowBands(), 1-recombined)
	slices.SortStableFunc(l.bands, func(a, b band) int { return cmp.Compare(b.moveCost, a.moveCost) })
	return l
}

// A polishing move passes about this often over its set, and a recombination over the graph.
const passesPerMove = 10

// narrowBands give larger sizes more steps but fewer moves. The small sizes of a
// large graph, which have most rivals, count as larger. Where tabu walks range
// over the whole graph, every size gets the same.
func (s *search) narrowBands() (bands []band) {
	n := s.base.Nodes()
	for high := n - 1; high >= max(2, s.MinK/2); {
		r := band{low: max(2, high-high/8), high: high, work: (*worker).polish}
		if r.share = math.Sqrt(float64(max(high, min(32*high, n/16)))); n <= wholeGraphWalk {
			r.low = max(r.low, high-3)
			r.share = float64(high - r.low + 1)
		}
		r.moveCost = passesPerMove * s.pass() * float64(high) / float64(n)
		bands, high = append(bands, r), r.low-1
	}
	return bands
}

// wideBands overlap, and leave out the small sets, which do not repay a pass over the graph.
func (s *search) wideBands() (bands []band) {
	n := s.base.Nodes()
	for high := n - 1; high >= max(16, n/64, s.MinK); high -= high / 3 {
		bands = append(bands, band{low: high / 2, high: high, work: (*worker).recombineFor, share: 1, moveCost: passesPerMove * s.pass()})
	}
	return bands
}

// add divides a share among bands. That of the sizes above MaxK is not spent.
func (l *schedule) add(bands []band, share float64) {
	total := 0.0
	for _, r := range bands {
		total += r.share
	}
	for _, r := range bands {
		if r.low <= l.MaxK {
			// A first debt makes up for the last. Stepping it by the golden ratio spreads the
			// dear moves evenly over the rounds, and over the versions of an evolving graph.
			phase := uint16(mix(l.Seed)) + 40503*uint16(len(l.bands))
			r.credit = -int64(r.moveCost * float64(phase) / (1 << 16))
			r.high, r.share = min(r.high, l.MaxK), r.share*share/total
			l.bands = append(l.bands, r)
		}
	}
}

// rounds spreads a budget over some stages, each of which builds on the last.
func (l *schedule) rounds(count int, budget float64) []stage {
	stages := make([]stage, count)
	for i := range stages {
		stages[i] = func() []task { return l.round(budget / float64(count)) }
	}
	return stages
}

func (l *schedule) round(budget float64) []task {
	shares, doubted := 0.0, 0.0
	for i := range l.bands {
		r := &l.bands[i]
		shares, doubted = shares+r.share, doubted+float64(r.share*r.doubt())
	}
	// Steps move from the settled bands to the others, or are saved when all are settled.
	budget *= min(shares/doubted, 4)
	var tasks []task
	for i := range l.bands {
		r := &l.bands[i]
		if r.credit += int64(budget * r.share * r.doubt()); r.credit > 0 {
			tasks = append(tasks, func(w *worker) {
				posts := w.posts
				r.work(w, r.low, r.high, r.credit)
				r.credit -= w.steps
				if r.confirmations += w.confirmations; w.posts > posts {
					r.confirmations = 0
				}
			})
		}
	}
	return tasks
}

func (w *worker) recombineFor(low, high int, quota int64) {
	for w.steps < quota {
		w.recombine(low, high)
	}
}

// polish spends about quota steps on moves at sizes from low to high.
func (w *worker) polish(low, high int, quota int64) {
	const (
		largestWindowed = 512 // beyond this size a tabu step costs too much
		turnPerNode     = 180 // steps of one walk, for each node of its window
	)
	// Walks and other moves take turns of equal cost. Of four turns, walks get this many.
	walks, window := 0, 64+min(high, largestWindowed)
	if n := w.base.Nodes(); n <= wholeGraphWalk {
		walks, window = 3, n
	} else if high <= largestWindowed {
		walks = 1
	}
	for w.steps < quota {
		end := w.steps + int64(turnPerNode*window)
		if w.random.IntN(4) < walks {
			w.walkNear(low+w.random.IntN(high-low+1), end-w.steps)
			continue
		}
		for w.steps < min(end, quota) {
			switch k := w.pickSize(low, high); w.random.IntN(6) {
			case 0, 1:
				w.polishSet(k)
			case 2:
				w.regroupSet(w.pickLevel(k/2), k)
			case 3:
				w.joinSets(k)
			default:
				w.uniteClusters(k)
			}
		}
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
