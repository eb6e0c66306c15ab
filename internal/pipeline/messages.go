package pipeline

import (
	"fmt"
	"hash/fnv"
	"strconv"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/shared/wire"
)

// Ref names one immutable version of a graph.
type Ref struct {
	Graph   string `msgpack:"graph"`
	Version uint64 `msgpack:"version"`
}

// Owner ties an object's life to this version.
func (r Ref) Owner() bus.Owner {
	return bus.Owner{Lifetime: bus.ForVersion, Graph: r.Graph, Version: r.Version}
}

// Item addresses something stored with this version.
func (r Ref) Item(name string) bus.Address { return bus.DataOf(r.Graph, r.Version, name) }

// Part addresses the plan, which is part 0, or the result of improve job n.
func (r Ref) Part(n int) bus.Address { return r.Item("result.part." + strconv.Itoa(n)) }

// Parts matches every part of this version.
func (r Ref) Parts() bus.Address { return r.Item("result.part.*") }

// Division addresses the group service's result.
func (r Ref) Division() bus.Address { return r.Item("result.division") }

// Proofs addresses the result of one exact job.
func (r Ref) Proofs(job int) bus.Address { return r.Item("result.proof." + strconv.Itoa(job)) }

// Items stored with a version, besides its results.
const (
	// MemoryItem is what the curve service starts the next version from.
	MemoryItem = "memory"
	// BestItem is the [Best] of the version.
	BestItem  = "best"
	graphItem = "graph"
)

// Analysis is the job of the curve and group services, and describes a version to every later stage.
type Analysis struct {
	Ref     Ref            `msgpack:"ref"`
	Options wire.Options   `msgpack:"options"`
	Info    wire.GraphInfo `msgpack:"info"`
	Notes   []string       `msgpack:"notes"`
	// Error is why the options cannot be met on this version.
	Error   string `msgpack:"error"`
	Deleted bool   `msgpack:"deleted"`
	// Previous is the version analysed before this one, or 0.
	Previous uint64 `msgpack:"previous"`
	// SameOptions and SameGraph say what has not changed since Previous.
	SameOptions bool `msgpack:"same_options"`
	SameGraph   bool `msgpack:"same_graph"`
	// FirstItem is the sequence in the data stream at which this version's items begin.
	FirstItem uint64 `msgpack:"first_item"`
	// Arrived is when the oldest update that no report covers was stored.
	Arrived time.Time `msgpack:"arrived"`
	// Clock is the graph's own time.
	Clock time.Time `msgpack:"clock"`
	// Format is the stored format under which the version was begun. Format 1 left it out.
	Format int `msgpack:"format"`
}

// Unchanged reports whether the previous version's findings still stand.
func (a *Analysis) Unchanged() bool { return a.SameOptions && a.SameGraph }

// Found is a set in the numbering of the analysed component, with its provenance.
type Found struct {
	Members    NodeList        `msgpack:"members"`
	Score      community.Score `msgpack:"score"`
	Method     string          `msgpack:"method"`
	Status     wire.Status     `msgpack:"status"`
	UpperBound float64         `msgpack:"upper_bound"`
	Prover     string          `msgpack:"prover"`
}

// NewFound describes a set of which nothing is proven.
func NewFound(set community.Set, method string) Found {
	return Found{Members: set.Members, Score: set.Score, Method: method, Status: wire.Heuristic}
}

// Set is the set itself.
func (f Found) Set() community.Set { return community.Set{Members: f.Members, Score: f.Score} }

// Best holds a version's communities, for the next version to start from.
type Best struct {
	Sets []Found `msgpack:"sets"`
}

// Plan is the curve service's result.
type Plan struct {
	Analysis Analysis `msgpack:"analysis"`
	// Curve reaches one size past the requested range, to judge a peak at its edge.
	Curve      PackedCurve `msgpack:"curve"`
	Candidates []Found     `msgpack:"candidates"`
	// Shards are the work for each candidate.
	Shards []Shard `msgpack:"shards"`
	// Failed says that the version was given up.
	Failed bool `msgpack:"failed"`
}

// JobWindow is how many of one version's improve jobs are queued at a time:
// enough to keep many workers busy, and few enough that another graph's turn
// comes soon. The curve service queues the first; track queues one for each result.
const JobWindow = 128

// Jobs is how many improve jobs the plan has.
func (p *Plan) Jobs() int { return len(p.Candidates) * len(p.Shards) }

// Job is the one whose result is this part, from 1. It depends on its own
// candidate and the options alone, so a size gets the same work however it was chosen.
func (p *Plan) Job(part int) *ImproveJob {
	candidate, shard := (part-1)/len(p.Shards), (part-1)%len(p.Shards)
	members, _ := p.Candidates[candidate].Members.MarshalBinary() // never fails
	seed := fnv.New64a()
	fmt.Fprintln(seed, p.Analysis.Options.Seed, shard)
	seed.Write(members)
	return &ImproveJob{
		Ref: p.Analysis.Ref, Part: part, Candidate: candidate, Start: p.Candidates[candidate],
		Shard: p.Shards[shard], Seed: seed.Sum64(), MinDistance: p.Analysis.Options.MinDistance,
	}
}

// Shard is some starts of one method. Steps bounds their work, unless it is 0.
type Shard struct {
	Method string `msgpack:"method"`
	Starts int    `msgpack:"starts"`
	Steps  int64  `msgpack:"steps"`
}

// The methods of a [Shard].
const (
	Interchange        = "interchange"
	TreeVNS            = "vns"
	ConstrainedRestart = "crr"
)

// ImproveJob is one candidate, one method and one shard of starts.
type ImproveJob struct {
	Ref Ref `msgpack:"ref"`
	// Part numbers the job within its version, from 1.
	Part        int    `msgpack:"part"`
	Candidate   int    `msgpack:"candidate"`
	Start       Found  `msgpack:"start"`
	Shard       Shard  `msgpack:"shard"`
	Seed        uint64 `msgpack:"seed"`
	MinDistance int    `msgpack:"min_distance"`
}

// ExactJob asks for the proofs of some of a version's communities, which make one revision of its report.
type ExactJob struct {
	Ref Ref `msgpack:"ref"`
	// Number tells the job from the version's others.
	Number     int         `msgpack:"number"`
	Candidates []Candidate `msgpack:"candidates"`
	// Model is empty unless the user chose one.
	Model string `msgpack:"model"`
	// Auto says that nobody asked for the proofs, so they share a budget of steps,
	// multiplied by Effort. Otherwise each has TimeLimit.
	Auto      bool          `msgpack:"auto"`
	Effort    float64       `msgpack:"effort"`
	TimeLimit time.Duration `msgpack:"time_limit"`
}

// briefEffort is the most at which a budget of steps lasts about a second.
const briefEffort = 10

// Budgeted reports whether the job ends after a number of steps, and not at a time.
func (j *ExactJob) Budgeted() bool { return j.Auto && j.Model == "" }

func (j *ExactJob) brief() bool { return j.Budgeted() && j.Effort <= briefEffort }

// Candidate is one of a version's picks, with its place among them.
type Candidate struct {
	Index int   `msgpack:"index"`
	Found Found `msgpack:"found"`
}
