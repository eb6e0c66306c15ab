package group

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/group/internal/follow"
	"github.com/lingergraph/linger/shared/wire"
)

// errGap is a stored series that does not go on from where the groups stand.
var errGap = errors.New("part of the graph's stored changes or decisions is missing")

// groups is the fold of a graph's edits and decisions. It knows nothing of NATS.
type groups struct {
	progress
	graph   string
	tracker *follow.Tracker

	// undecided says that an edit has been absorbed since the last decision, and mark is that edit if it has one.
	undecided bool
	mark      *pipeline.Edit
	// untold and marks wait to be published and described. abandoned is how far LostThrough has been seen to.
	untold    []wire.Event
	marks     []*marked
	abandoned uint64
	// replayedAt is when the last decision that was replayed had been stored.
	replayedAt time.Time

	// logBytes is how much has been stored since the checkpoint with this sequence.
	logBytes           int64
	checkpointSequence uint64
}

// progress is all that a checkpoint holds besides the tracker.
type progress struct {
	Version uint64    `msgpack:"version"`
	Clock   time.Time `msgpack:"clock"`
	// Edits counts those absorbed. The sequences are the stream's, of the last edit and the last decision.
	Edits            uint64 `msgpack:"edits"`
	EditSequence     uint64 `msgpack:"edit_sequence"`
	DecisionSequence uint64 `msgpack:"decision_sequence"`
	LastEvent        uint64 `msgpack:"last_event"`
	// GraphBytes is about how large a checkpoint would be.
	GraphBytes int64         `msgpack:"graph_bytes"`
	Size       pipeline.Size `msgpack:"size"`

	// Options are those with which the graph was last tracked.
	Options   wire.Options `msgpack:"options"`
	Selection *selection   `msgpack:"selection"`
	// FixedSince is the version from which sizes have been fixed, and Pinned the last report whose sets were pinned.
	FixedSince uint64       `msgpack:"fixed_since"`
	Pinned     bus.Position `msgpack:"pinned"`

	Untracked bool `msgpack:"untracked"`
	Deleted   bool `msgpack:"deleted"`
	// Lost says that the graph is not known until it comes whole. No version up to LostThrough can get its groups.
	Lost        bool   `msgpack:"lost"`
	LostThrough uint64 `msgpack:"lost_through"`
	// Shortage says so if the graph was let go for lack of memory.
	Shortage string `msgpack:"shortage"`
}

// selection is the part of the options that says which groups are followed.
type selection struct {
	MinK       int    `msgpack:"min_k"`
	MaxK       int    `msgpack:"max_k"`
	Containing string `msgpack:"containing"`
	Fixed      bool   `msgpack:"fixed"`
}

func selectionOf(o wire.Options) *selection {
	return &selection{o.MinK, o.MaxK, string(o.Containing), len(o.K) > 0}
}

func (p *progress) isFixed() bool { return p.Selection != nil && p.Selection.Fixed }

type storedEdit struct {
	*pipeline.Edit
	sequence uint64
	bytes    int
}

func (e *storedEdit) endsStep() bool { return e.Mark != nil || e.Deleted }

// decision is one message of [bus.DecisionOf].
type decision struct {
	// After is the sequence of the decision before. Edits and LastEvent are the counts after this one.
	After     uint64 `msgpack:"after"`
	Edits     uint64 `msgpack:"edits"`
	LastEvent uint64 `msgpack:"last_event"`
	// LastID lets ids go on if the decisions cannot be replayed.
	LastID int `msgpack:"last_id"`
	// Size tells a successor what it will have to hold.
	Size pipeline.Size `msgpack:"size"`
	// Moves is absent while the graph is lost.
	Moves follow.Decision `msgpack:"moves,omitempty"`
	// Pinned is set if the moves are a report's pins, whose events have this Clock.
	Pinned *bus.Position `msgpack:"pinned,omitempty"`
	Clock  time.Time     `msgpack:"clock,omitempty"`
}

// absorb changes the graph and the options. The groups follow at the next decision.
func (g *groups) absorb(edit *storedEdit) error {
	g.Edits, g.EditSequence = g.Edits+1, edit.sequence
	g.logBytes += int64(edit.bytes) + messageBytes
	if edit.Mark != nil {
		g.mark = edit.Edit
	}
	if edit.Version == g.Version && !g.Lost {
		return nil // only a mark
	}
	g.undecided, g.Untracked = true, edit.Options.NoTracking
	if !g.Untracked {
		if err := g.reshape(edit.Edit); err != nil {
			return err
		}
		g.setOptions(edit.Edit)
	}
	g.Version, g.Clock, g.Deleted = edit.Version, edit.Clock, edit.Deleted
	return nil
}

func (g *groups) reshape(edit *pipeline.Edit) error {
	switch {
	case edit.Whole != nil:
		whole := new(graph.Graph)
		if err := whole.UnmarshalBinary(edit.Whole); err != nil {
			return err
		}
		g.tracker.Load(whole)
		g.Lost, g.Shortage, g.GraphBytes, g.Size = false, "", int64(len(edit.Whole)), edit.Size
	case g.Lost:
		g.LostThrough = edit.Version
	case edit.Delta == nil || edit.Since > g.Version:
		return fmt.Errorf("%w: version %d builds on %d, but the groups stand at %d", errGap, edit.Version, edit.Since, g.Version)
	default:
		delta, err := edit.Delta.Unpack()
		if err != nil {
			return err
		}
		g.tracker.Apply(delta)
		g.Size = edit.Size
	}
	return nil
}

func (g *groups) setOptions(edit *pipeline.Edit) {
	encoding := g.Options.Encoding
	if g.Options = edit.Options; edit.Deleted {
		g.Options.Encoding = encoding // the deaths go out in the one that the graph's subscribers read
	}
	// A mistyped option is no death.
	if !edit.Unmet || g.Selection == nil {
		wasFixed := g.isFixed()
		if g.Selection = selectionOf(edit.Options); !wasFixed {
			g.FixedSince = edit.Version
		}
	}
}

// decide brings the groups up to date with what has been absorbed.
func (g *groups) decide(ctx context.Context, threads int) (*decision, error) {
	d := &decision{}
	var events []follow.Event
	if s := g.Selection; !g.Lost && s != nil {
		var err error
		d.Moves, events, err = g.tracker.Decide(ctx, follow.Options{
			Divide: paramsOf(g.Options, threads), Off: g.Options.Grouping == "off",
			MinK: s.MinK, MaxK: s.MaxK, Containing: s.Containing, Fixed: s.Fixed,
		})
		if err != nil {
			return nil, err
		}
	}
	g.conclude(d, events)
	return d, nil
}

// pin follows a report's sets.
func (g *groups) pin(pins *pipeline.Pins) *decision {
	d := &decision{Pinned: &pins.Report, Clock: pins.Clock}
	var events []follow.Event
	d.Moves, events = g.tracker.Pin(pinnedSets(pins.Sets))
	g.conclude(d, events)
	return d
}

// adopt repeats a stored decision, once its edits have been absorbed.
func (g *groups) adopt(stored *decision) (err error) {
	var events []follow.Event
	if stored.Moves != nil {
		if events, err = g.tracker.Adopt(stored.Moves); err != nil {
			return err
		}
	}
	repeated := *stored
	g.conclude(&repeated, events)
	if repeated.After != stored.After || repeated.Edits != stored.Edits || repeated.LastEvent != stored.LastEvent {
		return errGap
	}
	return nil
}

// conclude numbers a decision's events, and fills in where it stands in the series.
func (g *groups) conclude(d *decision, events []follow.Event) {
	version, clock := g.Version, g.Clock
	if d.Pinned != nil {
		g.Pinned, version, clock = *d.Pinned, d.Pinned.Major, d.Clock
	}
	g.undecided, g.untold = false, make([]wire.Event, len(events))
	for i, e := range events {
		g.LastEvent++
		g.untold[i] = wire.Event{
			Schema: wire.Schema, Graph: g.graph, Sequence: g.LastEvent, Version: version, Time: clock,
			Kind: e.Kind, Community: e.ID, From: e.From, Into: e.Into, Alpha: e.Alpha, Members: e.Members, Joined: e.Joined, Left: e.Left,
		}
	}
	if g.Deleted && !g.Lost {
		g.tracker.Forget()
		g.Selection = nil
	}
	d.After, d.Edits, d.LastEvent = g.DecisionSequence, g.Edits, g.LastEvent
	d.LastID, d.Size = g.tracker.LastID(), g.Size
}

// freezeIfMarked keeps the groups for the last edit's mark, unless its version is among those reported.
func (g *groups) freezeIfMarked(reported uint64) {
	if g.mark == nil || g.undecided {
		return
	}
	if g.mark.Version > reported && !g.Lost {
		g.marks = append(g.marks, &marked{pipeline.Ref{Graph: g.graph, Version: g.mark.Version}, g.mark.Mark.Replaces, g.tracker.Freeze()})
	}
	g.mark = nil
}

func pinnedSets(named []pipeline.NamedSet) []follow.PinnedSet {
	sets := make([]follow.PinnedSet, len(named))
	for i, set := range named {
		sets[i] = follow.PinnedSet(set)
	}
	return sets
}
