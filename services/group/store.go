package group

import (
	"context"
	"errors"
	"fmt"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/group/internal/follow"
)

const (
	// messageBytes is what an edit or a decision costs besides its data, in disk and in time to read.
	messageBytes = 512
	// A checkpoint is due when the log is logPerGraph times as large as the graph, which keeps their
	// cost in proportion to the changes, and at least leastLog. More of either makes a takeover slower.
	logPerGraph = 2
	leastLog    = 32 << 10
)

type checkpoint struct {
	Progress progress `msgpack:"progress"`
	Tracker  []byte   `msgpack:"tracker"`
}

func (l *lane) checkpointAddress() bus.Address { return bus.StateOf(pipeline.GroupsRecord, l.graph) }

// letter is stored only if the subject's last message has this sequence.
func (l *lane) letter(to bus.Address, g *groups, last uint64) bus.Letter {
	owner := bus.Owner{Lifetime: bus.ForGroups, Graph: l.graph, Version: g.Version}
	return bus.Letter{To: to, Owner: owner, IfLast: &last, Position: bus.Position{Major: g.Version}}
}

// editAfter returns nil if there is none yet.
func (l *lane) editAfter(ctx context.Context, sequence uint64) (*storedEdit, error) {
	m, err := l.env.Bus.Next(ctx, bus.ChangeOf(l.graph), sequence+1)
	if errors.Is(err, bus.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	data, err := l.env.Bus.Payload(ctx, m)
	if err != nil {
		return nil, fmt.Errorf("reading the changes of version %d: %w", m.Position().Major, err)
	}
	edit, err := codec.Decode[pipeline.Edit](data)
	return &storedEdit{edit, m.Sequence, len(data)}, err
}

// store returns [bus.ErrConflict] if another replica has decided first.
func (l *lane) store(ctx context.Context, g *groups, d *decision) (err error) {
	g.DecisionSequence, err = bus.Put(ctx, l.env.Bus, l.letter(bus.DecisionOf(l.graph), g, d.After), d)
	g.logBytes += int64(len(d.Moves)) + messageBytes
	return err
}

// checkpointIsDue takes the deployment's setting, which turns checkpoints off if it is negative.
func (g *groups) checkpointIsDue(setting int64) bool {
	if g.Deleted {
		return setting > 0 && g.logBytes > 0
	}
	return setting > 0 && g.logBytes >= max(min(setting, leastLog), logPerGraph*g.GraphBytes)
}

// checkpoint also drops the edits and decisions that it covers, but for the last of each, which guard the next.
func (l *lane) checkpoint(ctx context.Context, g *groups) error {
	tracker, err := g.tracker.MarshalBinary()
	if err != nil {
		return err
	}
	saved := &checkpoint{g.progress, tracker}
	saved.Progress.GraphBytes = int64(len(tracker))
	if g.checkpointSequence, err = bus.Put(ctx, l.env.Bus, l.letter(l.checkpointAddress(), g, g.checkpointSequence), saved); err != nil {
		return err
	}
	g.logBytes, g.GraphBytes = 0, saved.Progress.GraphBytes
	for address, last := range map[bus.Address]uint64{bus.ChangeOf(l.graph): g.EditSequence, bus.DecisionOf(l.graph): g.DecisionSequence} {
		if last == 0 {
			continue
		}
		if err := l.env.Bus.Purge(ctx, address, last); err != nil {
			return err
		}
	}
	return nil
}

// load brings back the groups as the last stored decision left them.
func (l *lane) load(ctx context.Context) (*groups, error) {
	select {
	case l.lanes.restoring <- struct{}{}:
		defer func() { <-l.lanes.restoring }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	isSetAside := l.shortage != nil
	if isSetAside || l.failures > 0 && l.failures%failuresToRebuild == 0 {
		if err := l.rebuild(ctx); err != nil {
			return nil, fmt.Errorf("rebuilding the groups: %w", err)
		}
	}
	// Read first, since another replica may still be deciding.
	told, err := l.env.Bus.Reached(ctx, bus.EventOf(l.graph, bus.AnyToken))
	if err != nil {
		return nil, err
	}
	done, err := l.env.Done(ctx, l.graph)
	if err != nil {
		return nil, err
	}
	g, err := l.restore(ctx)
	if err != nil {
		return nil, err
	}
	if err := l.replay(ctx, g, done.Version); err != nil {
		return nil, err
	}
	if told.Major > g.LastEvent {
		return nil, fmt.Errorf("%w: event %d has been published, but the decisions end at event %d", errGap, told.Major, g.LastEvent)
	}
	if len(g.untold) > 0 && told.Major == 0 {
		events, err := l.env.Bus.Info(ctx, bus.Events)
		if err != nil {
			return nil, err
		}
		if events.TimeStamp.Sub(g.replayedAt) >= events.Config.MaxAge {
			g.untold = nil // they are missing because they have expired
		}
	}
	if g.Shortage != "" {
		l.env.Health.Stalled(service, l.graph, g.Shortage)
	}
	if g.Lost && !isSetAside {
		err = l.env.Tick(ctx, l.graph, pipeline.SendWhole, g.LostThrough)
	}
	return g, err
}

// restore reads the checkpoint. A graph that has none may be one of stored format 1.
func (l *lane) restore(ctx context.Context) (*groups, error) {
	saved, sequence, err := bus.Get[checkpoint](ctx, l.env.Bus, l.checkpointAddress())
	if err != nil {
		return nil, err
	}
	g := &groups{progress: saved.Progress, graph: l.graph, tracker: follow.New(), checkpointSequence: sequence}
	if sequence != 0 {
		return g, g.tracker.UnmarshalBinary(saved.Tracker)
	}
	return g, l.inheritFormat1(ctx, g)
}

// replay repeats the stored decisions. Edits after the last of them are left for the next step.
func (l *lane) replay(ctx context.Context, g *groups, reported uint64) error {
	for {
		m, err := l.env.Bus.Next(ctx, bus.DecisionOf(l.graph), g.DecisionSequence+1)
		if errors.Is(err, bus.ErrNotFound) {
			return nil
		} else if err != nil {
			return err
		}
		d, err := bus.Open[decision](ctx, l.env.Bus, m)
		if err != nil {
			return err
		} else if d.After != g.DecisionSequence {
			return errGap
		}
		for g.Edits < d.Edits {
			edit, err := l.editAfter(ctx, g.EditSequence)
			if err != nil {
				return err
			} else if edit == nil {
				return errGap
			}
			if err := g.absorb(edit); err != nil {
				return err
			}
			g.freezeIfMarked(reported)
		}
		if err := g.adopt(d); err != nil {
			return err
		}
		g.freezeIfMarked(reported)
		g.DecisionSequence, g.replayedAt = m.Sequence, m.Time
		g.logBytes += int64(len(d.Moves)) + messageBytes
	}
}
