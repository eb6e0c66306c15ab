package prove

import "time"

// The budget of proofs that nobody asked for. A step takes some nanoseconds. More proves more, and every analysis pays for it.
const (
	// stepsPerNodePass, times the nodes and one pass over the graph, is the budget of a small graph.
	stepsPerNodePass = 100
	leastSteps       = 200_000
	mostSteps        = 16_000_000
	// leastPasses keeps the easiest proof within reach on graphs too large for mostSteps.
	leastPasses = 12
	// In the first round a set may take settlingShares even shares of what is left, since most need
	// far less than one, or settlingPasses passes over the graph if that is more.
	settlingShares, settlingPasses = 2, 64
	// A budget has a lane for each unit of effort, up to mostBudgetLanes.
	mostBudgetLanes = 8
)

// The shares of a time limit.
const (
	// proofShare goes to the proof, and the rest to the bound if that fails.
	proofShare = 0.65
	// HiGHS joins in after highsAfter, and is asked to end by highsUntil so that its answer comes in time.
	highsAfter, highsUntil = 0.2, 0.9
)

// longestHeadStart is more than branch and bound needs for most graphs that suit HiGHS.
const longestHeadStart = time.Second

// leastTelling is the share of the way from 1 down to a set's alpha that a bound must come to be worth reading.
const leastTelling = 0.05

// HiGHS joins in on graphs that are small and nearly trees. There the relaxation can have many
// equal solutions, as at a hub with like branches, which it tells apart. On the others it would only take a core away.
const (
	highsMeanDegree = 3
	highsEdges      = 2000
)
