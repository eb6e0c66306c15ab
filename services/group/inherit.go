package group

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/services/group/internal/follow"
	"github.com/lingergraph/linger/shared/wire"
)

// This file has the two ways in which groups go on without a checkpoint of their own.

// inheritFormat1 takes over the ids and the event count that track kept under stored format 1.
func (l *lane) inheritFormat1(ctx context.Context, g *groups) error {
	legacy, recorded, err := l.env.Legacy(ctx, l.graph)
	if err != nil || legacy.Lineage == nil {
		return err
	}
	// A kill may have come between the record and its events.
	done, err := l.env.Done(ctx, l.graph)
	if err == nil && done.Version < recorded.Ref.Version {
		err = l.env.PublishEvents(ctx, recorded.Options.Encoding, legacy.Events)
	}
	if err != nil {
		return err
	}
	old := legacy.Lineage
	g.tracker = follow.Inherit(old.LastID, pinnedSets(old.FollowedSets()), pinnedSets(old.EndedSets()), old.Fixed())
	g.LastEvent, g.Options = legacy.LastEvent, recorded.Options
	if len(old.Followed) > 0 {
		g.Selection = &selection{Fixed: old.Fixed()}
		if recorded.Error == "" {
			g.Selection = selectionOf(recorded.Options)
		}
	}
	return l.checkpoint(ctx, g) // track drops what it kept once it has had groups
}

// rebuild stores a checkpoint that is made of what subscribers have been told, and that
// skips every stored edit and decision. Their ids and events go on when the graph comes whole.
func (l *lane) rebuild(ctx context.Context) error {
	g := &groups{progress: progress{Lost: true}, graph: l.graph}
	for address, sequence := range map[bus.Address]*uint64{
		l.checkpointAddress(): &g.checkpointSequence, bus.ChangeOf(l.graph): &g.EditSequence, bus.DecisionOf(l.graph): &g.DecisionSequence,
	} {
		last, err := l.env.Bus.Last(ctx, address)
		if errors.Is(err, bus.ErrNotFound) {
			continue
		} else if err != nil {
			return err
		}
		*sequence, g.Version = last.Sequence, max(g.Version, last.Position().Major)
	}
	if l.shortage != nil {
		l.shortage.applyTo(g)
		l.shortage = nil
	} else {
		l.env.Log.Error("the stored groups cannot be used, and are rebuilt from the graph", "graph", l.graph)
	}
	g.LostThrough = g.Version

	if err := l.recall(ctx, g); err != nil {
		return err
	}
	// It is built on by a decision, which tells ingest that nothing waits.
	d := &decision{}
	g.conclude(d, nil)
	if err := l.store(ctx, g, d); err != nil {
		return err
	}
	return l.checkpoint(ctx, g)
}

// recall gives g the followed groups, and the counts of ids and events, from whatever can still be read.
func (l *lane) recall(ctx context.Context, g *groups) error {
	last, sequence, err := bus.Get[decision](ctx, l.env.Bus, bus.DecisionOf(l.graph))
	if err != nil {
		last, sequence = &decision{}, 0
	}
	if sequence != 0 && last.Moves == nil {
		// The graph is lost already, so its reports have no groups. What was recalled then still stands.
		earlier, err := l.restore(ctx)
		if err == nil && earlier.Lost && earlier.LastEvent == last.LastEvent {
			g.tracker, g.LastEvent, g.Options = earlier.tracker, earlier.LastEvent, earlier.Options
			return nil
		}
	}
	told, err := l.whatWasTold(ctx)
	if err != nil {
		return err
	}
	var followed []follow.PinnedSet
	for _, id := range slices.Sorted(maps.Keys(told.living)) {
		followed = append(followed, follow.PinnedSet{ID: id, Members: told.living[id]})
	}
	g.tracker = follow.Inherit(max(told.lastID, last.LastID), followed, nil, len(told.options.K) > 0)
	g.LastEvent, g.Options = cmp.Or(told.lastEvent, last.LastEvent), told.options
	return nil
}

// told is what a subscriber knows of a graph.
type told struct {
	options   wire.Options
	living    map[string][]string
	lastID    int
	lastEvent uint64
}

func (t *told) noteID(id string) {
	if number, err := strconv.Atoi(strings.TrimPrefix(id, "c")); err == nil {
		t.lastID = max(t.lastID, number)
	}
}

// whatWasTold folds the retained events over the latest report, which stands in for those that have expired.
func (l *lane) whatWasTold(ctx context.Context) (*told, error) {
	report, _, err := bus.Get[wire.Report](ctx, l.env.Bus, bus.ReportOf(l.graph))
	if err != nil {
		return nil, err
	}
	t := &told{options: report.Options, living: map[string][]string{}}
	for _, group := range report.Groups {
		t.noteID(group.ID)
	}
	for _, c := range report.Communities {
		if t.noteID(c.ID); c.Followed {
			t.living[c.ID] = c.Members
		}
	}
	for next := uint64(1); ; {
		m, err := l.env.Bus.Next(ctx, bus.EventOf(l.graph, bus.AnyToken), next)
		if errors.Is(err, bus.ErrNotFound) {
			return t, nil
		} else if err != nil {
			return nil, err
		}
		next, t.lastEvent = m.Sequence+1, m.Position().Major
		event, err := bus.Open[wire.Event](ctx, l.env.Bus, m)
		if errors.Is(err, bus.ErrNotFound) {
			continue // it has just expired
		} else if err != nil {
			return nil, err
		}
		t.noteID(event.Community)
		event.ApplyTo(t.living)
	}
}
