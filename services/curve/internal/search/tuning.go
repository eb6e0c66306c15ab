package search

import "math"

// This file holds the package's tuned numbers. A step is about one look at an
// edge, and a pass is the steps of one visit to every node. Effort multiplies
// every budget and every patience.

// The first sets.
const (
	// paperStarts is the paper's max_start, and what an unaided search or that of a small graph makes.
	paperStarts = 100
	// randomStepsPercent of the nodes is the default max_random_step, which the paper
	// leaves open. More vary the starts, and leave the greedy merges worse parts to work with.
	randomStepsPercent = 30
	// exactNeighbors is the most neighbours that Random Shrink rescores after each merge
	// of a cluster. More keep it exact on larger hubs, at a cost that is quadratic in them.
	exactNeighbors = 256
	// rankingsPerRun is how many rankings of a hub's neighbours a step of lazy merging pays for. More keep them fresher.
	rankingsPerRun = 4

	// Hierarchies are as many as fit in hierarchyArcs, and no more than one for each
	// nodesPerHierarchy. Each gives the moves other clusters, and costs some twenty passes.
	hierarchyArcs     = 1_000_000
	nodesPerHierarchy = 32
	fewestHierarchies = 2
	mostHierarchies   = 8
	// coarsening divides the resolution from one level to the next. Less gives more levels, much alike.
	coarsening = 4
	// A hierarchy's scales, in nodes of mean volume, begin at finestScale or at one
	// finestShare-th of the graph, since finer ones barely shrink it. They end at
	// coarsestPerNode for each node, or coarsestPerSize for each of the largest set's.
	finestScale     = 8
	finestShare     = 1024
	coarsestPerNode = 16
	coarsestPerSize = 256
	// fewestLevels are tried even where MaxK is too small for them.
	fewestLevels = 3
	// A level is made only if one vertex in leastMoving moves; otherwise it repeats the last.
	leastMoving = 8
	// A level is kept if it has at most spareEdges, or one in leastShrinking of the
	// graph's. A larger one saves too little time to pay for its memory.
	spareEdges     = 1 << 17
	leastShrinking = 4

	// A cluster is promising if it has at most largestPromising nodes, and a walker leaves it at most
	// promisingFactor times as often as the curve's set. They get promisingShare of the polish's budget.
	largestPromising = 512
	promisingFactor  = 2
	promisingShare   = 1.0 / 6
	// Seeds grow to at most largestSeed nodes, and get seedShare of that budget. Larger sets are found as clusters.
	largestSeed = 12
	seedShare   = 1.0 / 12
)

// The polish.
const (
	// The budget is stepsPerRoot for each fourth root of a pass, up to mostRootSteps, and then whole passes. The
	// first searches a middling graph deeply, and the second keeps a large one's time linear. Its steps miss the cache, so each costs more.
	stepsPerRoot  = 6_500_000
	mostRootSteps = 200_000_000
	polishPasses  = 10
	// The polish ends when it has gained less than leastProgress (see [table.update]) in
	// patiencePerNode passes for each node, or in patienceShare of its budget. More patience finds the rarer gains.
	leastProgress   = 0.0005
	patiencePerNode = 2
	patienceShare   = 0.2
	// A round lasts passesPerRound, if that gives from fewestRounds to mostRounds. Shorter
	// rounds build on each other's gains sooner, and leave threads idle more often.
	passesPerRound = 25
	fewestRounds   = 8
	mostRounds     = 128
	// recombiningShare of the steps go to recombination, which gains most at the large sizes.
	recombiningShare = 0.45
	// A narrow band spans one in narrowBand of its largest size, and wide ones begin one in wideBand apart.
	// Narrower bands spread the steps more evenly, and make more and smaller tasks.
	narrowBand = 8
	wideBand   = 3
	// Recombination costs passes over the graph, which sets of under one smallestRecombined-th of it do not repay.
	smallestRecombined = 64
	// passesPerMove is about how often a move passes over its set, and a recombination over the graph.
	passesPerMove = 10
	// A fall of deepDip in alpha from one large size to the next shows on a chart, and is mended up to
	// deepMends times more. A lower value smooths the curve further, at a pass over the set for each dip.
	deepDip   = 0.005
	deepMends = 4
	// halvingFailures is the tasks in a row without a gain that halve a band's share. Fewer follow the gains more closely.
	halvingFailures = 4
)

// The moves. They draw their settings at random, since no one setting suits every graph and size.
const (
	// An oscillation strays from its size by at least one in shallowest, which repays loading
	// the set. It keeps at least one in deepestPeel of its size, and so something of its start.
	shallowest  = 32
	deepestPeel = 3
	// A band that explores starts from its own sets exploringOdds times less often.
	exploringOdds = 4
	// mostCycles of growing and peeling make one move. Later cycles find less than a new start.
	mostCycles = 2
	// Once in ownStayOdds a set is ranked against its own stay, which lets a poor one find its natural edge.
	ownStayOdds = 4
	// bucketsPerUnit spreads the gains over the queue's buckets. More tell closer gains apart, and clip large ones sooner.
	bucketsPerUnit = 8
	// mostParents sets are recombined at once. More give finer parts to trade, on a larger level.
	mostParents = 15
	// A recombination uses its level for levelReuse times the steps that made it.
	levelReuse = 3
	// A set of clusters is refined by nodes, which costs far more, if it beat the curve and ended within
	// nearFactor of it; once in nearOdds if it only ended there; and otherwise once in farOdds.
	nearFactor = 1.2
	nearOdds   = 16
	farOdds    = 128
	// mostOvershoot times its size is the largest that such a set may end, and still be refined.
	mostOvershoot = 4
	// mostDraws clusters compete to start a set. More favour the few best, and lose variety.
	mostDraws = 256
	// With an anchor, a start is up to anchorHops away from it, but once in anywhereOdds anywhere.
	anchorHops   = 5
	anywhereOdds = 4
	// A joined set has at least one in smallestJoined of the nodes. A smaller one changes too little.
	smallestJoined = 64
)

// The tabu walks.
const (
	// smallGraph is the most nodes for which there are walks, since each of their moves scans every node.
	smallGraph = 512
	// A size is settled once this many walks from scratch have reached its score. Fewer save time, and
	// settle for second best: only about one walk in ten finds the karate club's best set of 22.
	confirmingWalks = 32
	// Even if some sizes are not settled, the walks end after walkPatience rounds without a
	// gain, or after walkRounds, which share walkBudget steps. More of each find the rarer gains.
	walkPatience = 48
	walkRounds   = 96
	walkBudget   = 80_000_000
	// A walk strays up to widestWalk from its size, so a round starts walks at every walkSpacing-th size only.
	widestWalk  = 6
	walkSpacing = 4
	// A walk turns from adding to dropping, or back, once in turnOdds moves.
	turnOdds = 4
	// longestTenure bounds the moves for which a node stays in; it stays out up to twice as long.
	// Longer tenures escape deeper optima, and search each one less closely.
	longestTenure = 15
	// tieNoise is the random part of a node's key, in edges.
	tieNoise = 1.0 / 32
)

// walkSteps is a walk's length in a graph of n nodes. Longer ones reach further, and shorter ones
// try more starts, which pays in a graph so small that a walk soon goes round in circles.
func walkSteps(n int) int { return n * min(n/2, 60) }

// Evolving graphs. A node has changed when it is new, is gone, or has other edges than before.
const (
	// A version gets a full search if largeChange of its nodes changed, or if each has changed staleDrift
	// times since the last one. Lower values keep the curve closer to a cold one, at a cold one's cost.
	largeChange = 0.125
	staleDrift  = 2.5
	// Any other version gets these shares of a full polish: around the changed nodes, and everywhere.
	localShare  = 0.01
	globalShare = 0.02
	// localSize nodes are grown from each changed node: enough to see a new small community.
	localSize = 16
	// The memory holds keptPeaks peaks, and small sets up to keptSmallNodes nodes in all. More cost bytes and a sweep each.
	keptPeaks      = 16
	keptSmallNodes = 1 << 16
)

// memoryStride is the distance between remembered sizes near k, in a graph of n nodes. It makes the memory
// about a dozen times the nodes. For a given total length, a square root loses least on average.
func memoryStride(k, n int) int { return 1 + min(k/8, int(math.Sqrt(float64(k)*float64(n)))/16) }

// Time and memory.
const (
	// cachedNodes is about how many nodes' state fits in a core's own cache. A larger graph is renumbered.
	cachedNodes = 1 << 15
	// Renumbering takes labelSweeps of label propagation, in labelBatches each. More give better locality.
	labelSweeps  = 4
	labelBatches = 8
	// A chain's first nodes become a bitset once they are leastPacked, and one in packedShare of
	// the graph: then it takes half of their memory or less, and is as quick to read.
	leastPacked = 1024
	packedShare = 16
	// A chain is split at a gap of that share between its sizes, if that is leastSplit or more. Mending
	// sweeps over a chain's gaps, so a split that saves little memory is not worth it.
	leastSplit = 1 << 14
	// overlapSample members of a large set are enough to call it a near-copy.
	overlapSample = 1024
	// parallelPass is the smallest pass at which tasks outlast the waking of a thread.
	parallelPass = 1000
	// stepsPerCheck lie between two looks at the context: well under a millisecond.
	stepsPerCheck = 1 << 16
)
