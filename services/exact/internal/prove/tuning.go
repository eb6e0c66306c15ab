package prove

import "time"

// The shares of a budget of steps.
const (
	// membersPerCutEdge is how many more members make a proof as much dearer as one more cut edge does.
	membersPerCutEdge = 8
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
