package ingest

import (
	"context"
	"errors"

	"github.com/lingergraph/linger/internal/pipeline"
)

// upgrade gives a graph of stored format 1 its first edit. Events must not
// come under a version that has a report already, since that would not show them.
func (d *dispatcher) upgrade(ctx context.Context, head *pipeline.Head, done *pipeline.Done) error {
	analysis := &head.Analysis
	if !analysis.OfFormat1() || analysis.Options.NoTracking {
		return nil
	}
	env, e := d.ledger.env, d.entry
	_, recorded, err := env.Legacy(ctx, e.id)
	if err != nil {
		return err
	}
	if analysis.Ref.Version > max(done.Version, recorded.Ref.Version) {
		return d.sendUnreported(ctx, analysis)
	}
	// Nothing is to be sent until there is a newer version.
	d.lane.floor = analysis.Ref.Version
	e.mu.Lock()
	isIdle := e.version == analysis.Ref.Version && e.graph != nil
	e.mu.Unlock()
	if !isIdle {
		return nil
	}
	return env.Tick(ctx, e.id, pipeline.SendWhole, analysis.Ref.Version)
}

// sendUnreported has the groups of the version that was under analysis found, from its stored graph.
func (d *dispatcher) sendUnreported(ctx context.Context, analysis *pipeline.Analysis) error {
	whole, err := d.ledger.env.EncodedGraph(ctx, analysis.Ref)
	if errors.Is(err, pipeline.ErrObsolete) {
		return nil // another replica has done this, long since
	} else if err != nil {
		return err
	}
	_, err = d.lane.append(ctx, &pipeline.Edit{
		Version: analysis.Ref.Version, Whole: whole, Options: analysis.Options, Unmet: analysis.Error != "", Deleted: analysis.Deleted,
		Clock: analysis.Clock, Arrived: analysis.Arrived, Mark: &pipeline.Mark{Replaces: analysis.Previous},
	})
	return err
}
