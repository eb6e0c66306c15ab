package view

// Each limit trades what a reader can see against the size of a page and the time that a browser takes over it.
const (
	// wholeNodes is the largest graph that is drawn whole. Its layout costs the square of
	// this, and a graph that changes is laid out at every version, so that has liveNodes.
	wholeNodes = 1250
	liveNodes  = 600
	// wholeEdgesPerNode, times the limit of nodes, is how many edges are drawn.
	wholeEdgesPerNode = 16

	// mostGroups of the finest level are listed and mapped. More would be specks.
	mostGroups = 2000
	// Each group keeps at least its fewestLinks heaviest links on the map, and more while mapLinks allows.
	fewestLinks = 3
	mapLinks    = 4000

	// mostMatches is as many as a search box lists.
	mostMatches = 8

	mostCommunities = 150
	// A report lists its best communities first, and the leadingCommunities get more room.
	leadingCommunities = 12

	// A file holds the close-ups of all its groups, so they share these. With short labels they come to about 2 MB.
	archivedLabels = 250_000
	archivedNodes  = 120_000
	archivedEdges  = 300_000
)

// room is how much of one set a close-up shows.
type room struct {
	// listed and drawn count members. A border of a quarter as many is drawn besides.
	listed, drawn int
	edgesPerNode  int
}

var (
	fullRoom  = room{listed: 2000, drawn: 1000, edgesPerNode: 6}
	laterRoom = room{listed: 200, drawn: 100, edgesPerNode: 6}
)

const (
	// A small set is drawn with up to smallestBorder outsiders, whatever its size.
	smallestBorder = 16
	// fewestEdgesPerNode keeps a sample of the edges in one piece, most of the time.
	fewestEdgesPerNode = 2
)
