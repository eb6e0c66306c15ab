package refine

// The package's tuned numbers. None changes how good a swap is chosen; all but
// anchorReach trade only time and memory.
const (
	// anchorReach times k is how many of the anchor's nearest nodes may be centres
	// of a restart. More would cost a search of the whole graph for a small set.
	anchorReach = 16
	// turnLength is how many neighbours a node shows before the next has its turn in a
	// probe. With more, a hub holds up a probe that a small piece would end; with fewer, the turns cost more.
	turnLength = 16
	// leafSize is the nodes in a leaf of a ranking. More make updates cheaper, and bounds looser.
	leafSize = 8
	// classBits is how many leading bits of the strengths order a ranking. More
	// tighten its bounds in a weighted graph, and double the counting sort's table.
	classBits = 6
	// watchesPerNode bounds the cut cache, which is emptied when full. More spare probes and take memory.
	watchesPerNode = 2
	// pollEvery is the steps between two looks at the context: well under a millisecond.
	pollEvery = 1 << 14
)
