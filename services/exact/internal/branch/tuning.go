package branch

// tuning holds the numbers that trade one kind of work for another. None of them bears on what is true.
type tuning struct {
	// A branch is bounded within the nodes that it can reach if there are at most regionFloor plus regionPerMember
	// for each missing member, and else against the whole graph. More is tighter, but each branch walks further.
	regionPerMember, regionFloor int
	// A flow bound is given up once a walk has met this many nodes with no room. More prunes more, but fails more slowly.
	walkPerMember, walkFloor int
	// sweepPause is how many times its own cost passes between two sweeps.
	sweepPause int64
	// Screening is repeated while it rules out more than one in screeningYield of the nodes left.
	screeningYield int

	// yieldSteps is how long a search holds a core that others want: some tenths of a millisecond.
	yieldSteps int64
	// A round lasts roundSteps and roundPasses passes over the graph. Shorter leaves lanes idle for less, but copies more.
	roundSteps, roundPasses int64
	// laneRounds is how many rounds of work earn a search another lane, so that short proofs need none.
	laneRounds int64

	// rungs is how finely a bound can near the best set. It must be at most 256, or scores overflow.
	rungs int64
	// firstPatience is how many passes the ladder's first rung may take. Less wastes less on a rung that is too high, but gives up on more that are not.
	firstPatience int64
	// A proof comes easily while it has taken at most screenedCredit times the steps that needed no branching.
	screenedCredit int64
	// settlingRungs are the bounds that are settled for, in turn.
	settlingRungs []int64
}

var defaults = tuning{
	regionPerMember: 3, regionFloor: 128,
	walkPerMember: 8, walkFloor: 64,
	sweepPause: 4, screeningYield: 8,
	yieldSteps: 1 << 15,
	roundSteps: 1 << 19, roundPasses: 2,
	laneRounds: 12,
	rungs:      256, firstPatience: 128,
	screenedCredit: 3, settlingRungs: []int64{128, 64, 24},
}
