package follow

// What a change costs. Each trades promptness for work.
const (
	// A node's group is chosen again at once when 1/nodeReview of its weight has changed, and for
	// less with a chance in proportion. So an edge of a hub costs what any other does.
	nodeReview = 32
	// Nodes with this share of their weight changed in one step are searched for a new group.
	looseShare = 0.25
	// A group is searched for a split or a merge when 1/groupReview of its edges have changed.
	groupReview = 8
	// The graph is divided afresh when 1/wholeReview of its edges have changed.
	wholeReview = 8
	// A graph of up to this many edges is divided afresh at every change.
	smallGraph = 500
)

var reviewEffort = 0.25

// What keeps groups steady. Higher values give fewer events, and groups that lag further behind a cold division.
var (
	// moveCharge is the evidence, in nats, that a node pays to leave its group, and edgeCharge what it pays for each of its edges.
	moveCharge = 0.3
	edgeCharge = 0.03
	// foundersShare is the part of that paid by nodes that start a group, for which the evidence charges already.
	foundersShare = 0.25
	// laxity is the share of each bar that a followed group must still clear: earlier versions vouch for the rest.
	laxity = 0.7
)

// What a nat is worth in the objectives that do not count in nats.
const (
	// natsPerEdge is about what the evidence gains by an edge inside a group, where modularity gains 1.
	natsPerEdge = 2.5
	// napPerNat is small, because NAP's groups are, and its terms are at most 1.
	napPerEdge = 0.02
)

// A near-clique is followed even in a graph too small for anything to be significant.
const (
	// It has this share of its pairs joined, and this share of the most nap that its volume allows.
	cliqueDensity = 0.7
	cliqueLift    = 0.5
	// largestClique bounds the cost of the test. A larger one is significant, unless it is the whole graph.
	largestClique = 100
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
