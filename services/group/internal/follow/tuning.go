package follow

// What a change costs. Each trades promptness for work.
const (
	// A node's group is chosen again at once when 1/nodeReview of its weight has changed, and for
	// less with a chance in proportion. So an edge of a hub costs what any other does.
	nodeReview = 32
	// A node is restless once this share of its weight has changed. Each time that as much has changed
	// again, the restless nodes around it are searched for a new group, up to restlessReach times its edges.
	restlessShare = 0.25
	restlessReach = 64
	// A group is searched for a split or a merge when 1/groupReview of its edges have changed.
	groupReview = 8
	// The graph is divided afresh when 1/wholeReview of its edges have changed.
	wholeReview = 8
	// A graph of up to this many edges is divided afresh at every change.
	smallGraph = 500
	// leastEffort is the share of a cold division's effort that dividing afresh gets, however little has changed.
	leastEffort = 0.25
)

// What keeps groups steady. Higher values give fewer events, and groups that lag further behind a cold division.
const (
	// Nodes that go from one group to another must gain the worth of moveCharge edges for
	// the root of their number of edges, and of up to edgeCharge for each: see [planner.toll].
	moveCharge = 0.3
	edgeCharge = 0.03
	// foundersShare is the part of that paid by nodes that start a group, for which the evidence charges already.
	foundersShare = 0.25
	// laxity is the share of each bar that a followed group must still clear: earlier versions vouch for the rest.
	laxity = 0.7
)

// What one more edge inside a group is worth, where modularity gains 1.
const (
	// natsPerEdge is about what the evidence gains.
	natsPerEdge = 2.5
	// napPerEdge is small, because NAP's groups are, and its terms are at most 1.
	napPerEdge = 0.02
)

// Which groups are followed. Higher values follow fewer.
const (
	// leastContrast is how much more than chance a significant group must keep inside.
	leastContrast = 0.25
	// A near-clique is followed even in a graph too small for anything to be significant. It has
	// cliqueDensity of its pairs joined, and leastLift of the most nap that its volume allows.
	cliqueDensity = 0.7
	leastLift     = 0.5
)

// When a group takes an earlier one's id.
const (
	// kinship is the Jaccard similarity from which a group continues one of the last step.
	kinship = 0.3
	// likeness is the similarity from which a new group is an ended one come back.
	likeness = 0.5
	// trailLength is how many former groups are remembered of a node, and so how deep merges can be undone.
	trailLength = 3
	// leastMemory is how many nodes and ended groups are remembered, even of a tiny graph.
	leastMemory = 1000
)
