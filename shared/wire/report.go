package wire

import "time"

// Schema is the version of the layout of reports and events. Fields are only
// ever added to a schema, so ignore those that you do not know.
const Schema = 1

// Report is the result of analysing one version of a graph.
type Report struct {
	Schema int `json:"schema" msgpack:"schema"`
	// Revision counts from 1 within a version, and rises as proofs arrive.
	Revision int       `json:"revision" msgpack:"revision"`
	Graph    GraphInfo `json:"graph" msgpack:"graph"`
	// Notes say, for a person, what was merged, dropped or left out.
	Notes []string `json:"notes" msgpack:"notes"`
	// Curve has the best set's score at each size, in rising order of size.
	Curve []Point `json:"curve" msgpack:"curve"`
	// Peaks are the sizes at which the curve has a local maximum.
	Peaks       []int       `json:"peaks" msgpack:"peaks"`
	Communities []Community `json:"communities" msgpack:"communities"`
	// Groups divide the whole graph: those of level 0 first, the largest first, and then the coarser levels.
	Groups []Group `json:"groups" msgpack:"groups"`
	// Options are those that this version was analysed with, with their defaults.
	Options Options `json:"options,omitzero" msgpack:"options"`
	// PendingProofs is how many more revisions are due, unless a newer version comes first.
	PendingProofs int `json:"pending_proofs,omitempty" msgpack:"pending_proofs,omitempty"`
	// Error says why this version has no curve, such as a size out of range.
	Error string `json:"error,omitempty" msgpack:"error,omitempty"`
	// Deleted marks the last, empty report of a graph that was deleted.
	Deleted bool `json:"deleted,omitempty" msgpack:"deleted,omitempty"`
}

// GraphInfo describes one version of a graph.
type GraphInfo struct {
	ID string `json:"id" msgpack:"id"`
	// Version is the input stream's sequence number of the last update applied.
	Version uint64 `json:"version" msgpack:"version"`
	// Nodes and Edges count the whole simple graph.
	Nodes      int `json:"nodes" msgpack:"nodes"`
	Edges      int `json:"edges" msgpack:"edges"`
	Components int `json:"components" msgpack:"components"`
	// AnalyzedNodes is the size of the component that the curve covers.
	AnalyzedNodes int  `json:"analyzed_nodes" msgpack:"analyzed_nodes"`
	Weighted      bool `json:"weighted" msgpack:"weighted"`
	// Time is the graph's clock. It is set when the graph has a window or runs on event time.
	Time time.Time `json:"time,omitzero" msgpack:"time,omitempty"`
	// Window is how long an edge lasts unseen; zero is for ever.
	Window Duration `json:"window,omitempty" msgpack:"window,omitempty"`
}

// Point is the best set found at one size.
type Point struct {
	K        int     `json:"k" msgpack:"k"`
	Alpha    float64 `json:"alpha" msgpack:"alpha"`
	Internal float64 `json:"internal" msgpack:"internal"`
	Cut      float64 `json:"cut" msgpack:"cut"`
}

// Status says how much is proven about a community. Its rivals are the connected
// sets of its size in the analysed component that hold [Options.Containing], if that is set.
type Status string

// The statuses of a community.
const (
	// Optimal is proven: no rival has a higher alpha.
	Optimal Status = "optimal"
	// Bounded means that the solver stopped early; the upper bound holds.
	Bounded Status = "bounded"
	// Heuristic is the best found, with nothing proven.
	Heuristic Status = "heuristic"
)

// Community is a connected set of nodes with its scores.
type Community struct {
	// ID lasts across versions for as long as the community does.
	ID      string   `json:"id" msgpack:"id"`
	K       int      `json:"k" msgpack:"k"`
	Members []string `json:"members" msgpack:"members"`
	// Internal and Cut count the edges inside and leaving, or sum their weights.
	Internal float64 `json:"internal" msgpack:"internal"`
	Cut      float64 `json:"cut" msgpack:"cut"`
	// Alpha is the persistence probability, Internal / (Internal + Cut).
	Alpha float64 `json:"alpha" msgpack:"alpha"`
	// Stay is a random walker's chance to remain inside for one step.
	Stay        float64 `json:"stay" msgpack:"stay"`
	Conductance float64 `json:"conductance" msgpack:"conductance"`
	// NAP, the null-adjusted persistence, is Stay less what chance alone would give.
	NAP float64 `json:"nap" msgpack:"nap"`
	// Method names the step that found this set.
	Method string `json:"method" msgpack:"method"`
	Status Status `json:"status" msgpack:"status"`
	// UpperBound limits the alpha of any rival. It is absent when Heuristic.
	UpperBound float64 `json:"upper_bound,omitempty" msgpack:"upper_bound,omitempty"`
	// Prover is the source of the status and the bound: "branch-and-bound" or "highs".
	Prover string `json:"prover,omitempty" msgpack:"prover,omitempty"`
	// Significant says that the set is stronger than a search would find in a random graph with the same degrees.
	Significant bool `json:"significant" msgpack:"significant"`
	// MadeOf lists the groups of level 0 that hold the members, the largest share first.
	MadeOf []Share `json:"made_of,omitempty" msgpack:"made_of,omitempty"`
	// Followed says that events are published for this ID.
	Followed bool `json:"followed,omitempty" msgpack:"followed,omitempty"`
	// Parts are the followed communities inside one that is not followed itself.
	Parts []string `json:"parts,omitempty" msgpack:"parts,omitempty"`
}
