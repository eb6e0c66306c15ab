package divide

import "math"

// The package's tuned numbers.
const (
	// spareSteps is the work, at an effort of 1, that may go into further starts and
	// iterations: about a tenth of a second. A graph too large for it gets one quick search.
	spareSteps = 12e6
	// chosenEffort multiplies the effort for NAP and modularity, whose users compare the value reached.
	chosenEffort = 8
	// levelEffort divides the effort for the coarser levels, which are found again for every report.
	levelEffort = 4
	// passesPerStart and passesPerIteration are what those cost, in visits to every node.
	passesPerStart     = 50
	passesPerIteration = 10
	// mostStarts and mostIterations hold at an effort of 1. They keep a small graph from using all the spare work.
	mostStarts     = 3
	mostIterations = 4

	// rungRatio divides the resolution from one rung of the ladder to the next. A higher
	// one is quicker, but leaves faint groups less time to emerge.
	rungRatio = 2.0
	// The ladder starts at a resolution of leastTopRung plus the root of the edges over topRungDivisor.
	// Higher rungs would only break groups into fragments, at the price of several passes each.
	leastTopRung   = 8
	topRungDivisor = 16
	// overshoot ends the ladder this many times below the resolution that agrees with its best rung.
	overshoot = 4
	// lowestRung is the resolution below which modularity joins even two equal halves.
	lowestRung = 0.5
	// fewMoves skips a rung on which less than this part of the groups would merge.
	fewMoves = 8
	// fewStrays spares a hurried search the refinement of its groups, if less than this part of the nodes would move.
	fewStrays = 1000

	// Evidence below both of these many nats is faint, and sampling may find more. Higher
	// ones would spend its 300 passes on graphs whose groups greedy moves find as well.
	faintPerNode = 3.0
	faintPerEdge = 0.3
	// samplingPasses is the spare work that allows sampling. It is far below the cost,
	// which only graphs with faint groups, or with none, have to pay.
	samplingPasses = 20
	// leastSampledSize is the mean size of the smallest groups that sampling looks for.
	leastSampledSize = 16
	// aboveThreshold is the signal that sampling assumes, over the least that can be detected.
	// Below 1 no groups form, and far above it chance patterns freeze.
	aboveThreshold = 1.15
	// scoutingSweeps are made for each number of groups, and learningSweeps for the best. More find fainter groups.
	scoutingSweeps = 24
	learningSweeps = 100
	// votingPart is the last part of the sweeps, which decides each node's label.
	votingPart = 3

	// These say when weights are tempered: see [bursty]. Tempering sooner follows the edges more, and their weights less.
	mostSpread   = 2.0 // that of exponential weights
	mostTail     = 1.75
	edgesPerNode = 2.0
	// mostRoots leaves little of the weights: a ratio of a thousand becomes one and a half.
	mostRoots = 4
	// leastTempered is the edges below which weights are taken as given. Among so few, a burst cannot be told from an intent.
	leastTempered = 150
)

// plan is how much a search does. It depends on the graph's size, never on the clock.
type plan struct {
	starts     int
	iterations int  // of Leiden, at most, for each start
	hurried    bool // even one iteration is beyond the spare work
	patient    bool // sampling may be tried
}

func planFor(passSteps int, effort float64) plan {
	passes := effort * spareSteps / float64(passSteps)
	within := func(affordable, most float64) int {
		const limit = 1000 // for any effort
		return int(max(1, min(affordable, math.Ceil(most*effort), limit)))
	}
	return plan{
		starts:     within(passes/passesPerStart, mostStarts),
		iterations: within(passes/passesPerIteration, mostIterations),
		hurried:    passes < passesPerIteration,
		patient:    passes >= samplingPasses,
	}
}
