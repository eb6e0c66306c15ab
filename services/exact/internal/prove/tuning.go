package prove

// The budget of proofs that nobody asked for. A step takes some nanoseconds. More proves more, and every analysis pays for it.
const (
	// stepsPerNodePass, times the nodes and one pass over the graph, is the budget of a small graph.
	stepsPerNodePass = 50
	leastSteps       = 200_000
	mostSteps        = 16_000_000
	// leastPasses keeps the easiest proof within reach on graphs too large for mostSteps.
	leastPasses = 16
	// One part in boundsShare of the budget is kept for the bounds of what stays unproven.
	boundsShare = 4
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

// HiGHS joins in on graphs that are small and nearly trees. There the relaxation has many
// equal solutions, which its cuts tell apart. On the others it would only take a core away.
const (
	highsMeanDegree = 3
	highsEdges      = 2000
)
