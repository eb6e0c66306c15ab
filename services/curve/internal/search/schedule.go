package search

import (
	"cmp"
	"slices"
)

// polishStages are rounds of moves at every size, each of which builds on the
// last. They end when the budget is spent or the curve has stopped improving.
func (s *search) polishStages() []stage {
	budget := min(s.polishBudget(), s.Effort*mostRounds*passesPerRound*s.pass())
	patience := min(s.Effort*patiencePerNode*float64(s.base.Nodes())*s.pass(), patienceShare*budget)
	stages := make([]stage, min(max(int(budget/(passesPerRound*s.pass())), fewestRounds), mostRounds))
	schedule, roundSteps := s.newSchedule(true), budget/float64(len(stages))
	progress, idleSteps := 0.0, 0.0 // at the last gain worth the name, and since it
	for i := range stages {
		stages[i] = func() []task {
			if s.progress >= progress+leastProgress {
				progress, idleSteps = s.progress, 0
			}
			if idleSteps >= patience {
				return nil
			}
			idleSteps += roundSteps
			return schedule.round(roundSteps)
		}
	}
	return stages
}

// schedule cuts the sizes into bands of geometric width, and shares each round's
// steps among them by deficit round robin (Shreedhar and Varghese, 1996). A band whose
// move costs more than its share sits out some rounds, so the budget holds on any graph.
type schedule struct {
	*search
	bands []band // dearest first
}

type band struct {
	low, high int
	move      func(*worker, *band)
	share     float64 // of a round's steps
	moveCost  float64 // roughly
	credit    int64   // steps granted and not yet spent; negative after a dear move
	failures  int     // tasks in a row that gained nothing
}

// claim is the band's share, less for its failures.
func (b *band) claim() float64 { return b.share / (1 + float64(b.failures)/halvingFailures) }

// newSchedule makes narrow bands that polish and, if asked, wide ones that recombine.
func (s *search) newSchedule(recombining bool) *schedule {
	schedule, polishingShare := &schedule{search: s}, 1.0
	if recombining {
		schedule.add(s.wideBands(), recombiningShare)
		polishingShare -= recombiningShare
	}
	schedule.add(s.narrowBands(), polishingShare)
	slices.SortStableFunc(schedule.bands, func(a, b band) int { return cmp.Compare(b.moveCost, a.moveCost) })
	return schedule
}

// narrowBands tile the sizes, and have equal shares, so that every doubling of size gets as many
// steps. They begin below MinK, since smaller sets are parts of the larger ones.
func (s *search) narrowBands() (bands []band) {
	n := s.base.Nodes()
	for high := n - 1; high >= max(2, s.MinK/2); {
		low := max(2, high-high/narrowBand)
		bands = append(bands, band{
			low: low, high: high, move: (*worker).polish,
			moveCost: passesPerMove * s.pass() * float64(high) / float64(n),
		})
		high = low - 1
	}
	return bands
}

// wideBands overlap, and each spans a doubling of size.
func (s *search) wideBands() (bands []band) {
	n := s.base.Nodes()
	for high := n - 1; high >= max(mostParents, n/smallestRecombined, s.MinK); high -= high / wideBand {
		bands = append(bands, band{low: high / 2, high: high, move: (*worker).recombine, moveCost: passesPerMove * s.pass()})
	}
	return bands
}

// add divides a share evenly among bands. That of the sizes above MaxK is not spent.
func (s *schedule) add(bands []band, share float64) {
	const goldenStep = 40503 // 2^16 over the golden ratio
	for _, b := range bands {
		if b.low > s.MaxK {
			continue
		}
		// A first deficit makes up for the last move's overrun. Stepping it by the golden ratio spreads
		// the dear moves evenly over the rounds, and over the versions of an evolving graph.
		phase := uint16(mix(s.Seed)) + goldenStep*uint16(len(s.bands))
		b.credit = -int64(b.moveCost * float64(phase) / (1 << 16))
		b.high, b.share = min(b.high, s.MaxK), share/float64(len(bands))
		s.bands = append(s.bands, b)
	}
}

// round shares out some steps. What the failing bands lose goes to the others.
func (s *schedule) round(steps float64) (tasks []task) {
	shares, claims := 0.0, 0.0
	for i := range s.bands {
		shares += s.bands[i].share
		claims += s.bands[i].claim()
	}
	for i := range s.bands {
		b := &s.bands[i]
		b.credit += int64(steps * b.claim() * shares / claims)
		if b.credit > 0 {
			tasks = append(tasks, b.spendCredit)
		}
	}
	return tasks
}

func (b *band) spendCredit(w *worker) {
	posts := w.posts
	for w.steps < b.credit {
		b.move(w, b)
	}
	b.credit -= w.steps
	b.failures++
	if w.posts > posts {
		b.failures = 0
	}
}
