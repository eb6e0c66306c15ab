package group

import (
	"context"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/wire"
)

// levels is what lies above the groups of level 0. It takes a pass over the graph, so it is found only for reports.
type levels struct {
	parentOf map[string]string
	coarse   map[string]wire.Group
}

func newLevels() *levels { return &levels{map[string]string{}, map[string]wire.Group{}} }

func levelsOfDivision(division *pipeline.Division, whole *graph.Graph) *levels {
	above := newLevels()
	for i := range division.Groups {
		group := &division.Groups[i]
		if above.parentOf[group.ID] = group.Parent; group.Level > 0 {
			above.coarse[group.ID] = group.InUserTerms(whole)
		}
	}
	return above
}

func levelsOfReport(report *wire.Report) *levels {
	above := newLevels()
	for _, group := range report.Groups {
		if above.parentOf[group.ID] = group.Parent; group.Level > 0 {
			above.coarse[group.ID] = group
		}
	}
	return above
}

// placeInLevels gives an answer's group its parent, or finds the coarser group that was asked for.
func (l *lane) placeInLevels(ctx context.Context, id string, answer *wire.LookupAnswer) error {
	if l.levels.Load() == nil {
		report, _, err := bus.Get[wire.Report](ctx, l.env.Bus, bus.ReportOf(l.graph))
		if err != nil {
			return err
		}
		l.levels.CompareAndSwap(nil, levelsOfReport(report))
	}
	above := l.levels.Load()
	if answer.Group != nil {
		answer.Group.Parent = above.parentOf[id]
	} else if group, found := above.coarse[id]; found {
		answer.Group = &group
	}
	return nil
}
