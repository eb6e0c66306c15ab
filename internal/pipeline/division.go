package pipeline

import (
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/shared/wire"
)

// Division is the group service's result: a version's groups, in the order of its report.
type Division struct {
	Groups []Group `msgpack:"groups"`
}

// Group is a [wire.Group] in the numbering of the whole graph.
type Group struct {
	ID          string          `msgpack:"id"`
	Level       int             `msgpack:"level,omitempty"`
	Parent      string          `msgpack:"parent,omitempty"`
	Size        int             `msgpack:"size"`
	Members     NodeList        `msgpack:"members,omitempty"`
	Hubs        []int32         `msgpack:"hubs,omitempty"`
	Score       community.Score `msgpack:"score"`
	Significant bool            `msgpack:"significant,omitempty"`
	Followed    bool            `msgpack:"followed,omitempty"`
}

// InUserTerms gives the group its labels and scores.
func (g *Group) InUserTerms(whole *graph.Graph) wire.Group {
	score, total := g.Score, whole.TotalWeight()
	return wire.Group{
		ID: g.ID, Level: g.Level, Parent: g.Parent, K: g.Size, Members: whole.LabelsOf(g.Members), Hubs: whole.LabelsOf(g.Hubs),
		Internal: whole.InUserUnits(score.Internal), Cut: whole.InUserUnits(score.Cut),
		Alpha: score.Alpha(), Stay: score.Stay(), Conductance: score.Conductance(total), NAP: score.NAP(total), Significant: g.Significant,
	}
}

// DividedAfresh reports whether the version's groups are a job of their own.
// Those of a tracked graph come from following its changes.
func (a *Analysis) DividedAfresh() bool {
	return a.Options.NoTracking && a.Options.Grouping != "off" && !a.OfFormat1()
}

// AwaitsDivision reports whether the version's report needs a result from the group service.
// For a tracked graph that also says that the version's events are published.
func (a *Analysis) AwaitsDivision() bool { return !a.Options.NoTracking || a.DividedAfresh() }
