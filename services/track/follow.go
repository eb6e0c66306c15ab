package track

import (
	"context"
	"slices"
	"strconv"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/track/internal/lineage"
	"github.com/lingergraph/linger/shared/wire"
)

// follow names the record's communities and works out its events.
func (r *record) follow(snapshot *pipeline.Snapshot) {
	o, whole := r.Analysis.Options, snapshot.Whole
	if o.NoTracking {
		for pick := range r.Picks {
			r.Listed = append(r.Listed, listed{ID: "c" + strconv.Itoa(pick+1), Pick: pick})
		}
		return
	}
	if r.Unmet {
		return // a mistyped option is no death
	}
	picks := make([]community.Set, len(r.Picks))
	for i, pick := range r.Picks {
		picks[i] = community.Set{Members: snapshot.InWhole(pick.Members), Score: pick.Score}
	}
	anchor := whole.Find(string(o.Containing))
	if o.Containing != "" && anchor == graph.NoNode {
		whole = graph.New(nil, nil, graph.Weights{}) // no set can hold a node that is gone
	}

	state, communities, events := lineage.Advance(r.Lineage, whole, picks,
		lineage.Options{Anchor: anchor, MinK: o.MinK, MaxK: o.MaxK, Fixed: len(o.K) > 0})
	if r.Lineage = state; r.Analysis.Deleted {
		r.Lineage = lineage.State{LastID: state.LastID}
	}
	for _, c := range communities {
		entry := listed{ID: c.ID, Pick: c.Pick, Followed: c.Followed, Parts: c.Parts}
		if c.Pick < 0 {
			entry.Members, entry.Score = c.Set.Members, c.Set.Score
			if o.Method == "best" && snapshot.InComponent(entry.Members[:1]) != nil {
				r.raiseCurve(len(entry.Members), entry.Score)
			}
		}
		r.Listed = append(r.Listed, entry)
	}
	for _, e := range events {
		r.LastEvent++
		r.Events = append(r.Events, wire.Event{
			Schema: wire.Schema, Graph: r.Analysis.Ref.Graph, Sequence: r.LastEvent, Version: r.Analysis.Ref.Version,
			Time: r.Analysis.Clock, Kind: wire.Kind(e.Kind), Community: e.ID, From: e.From, Into: e.Into, Alpha: e.Score.Alpha(),
			Members: e.Members, Joined: e.Joined, Left: e.Left,
		})
	}
}

// keepBest stores the sets that hold a point of the curve, for the next version to start from.
func (h handler) keepBest(ctx context.Context, r *record, snapshot *pipeline.Snapshot) error {
	if r.Analysis.Options.NoTracking {
		return nil
	}
	best := pipeline.Best{Sets: slices.Clone(r.Picks)}
	for _, entry := range r.Listed {
		if k := len(entry.Members); entry.Pick < 0 && k < len(r.Curve) && r.Curve[k] == entry.Score {
			if members := snapshot.InComponent(entry.Members); members != nil {
				best.Sets = append(best.Sets, pipeline.Found{Members: members, Score: entry.Score})
			}
		}
	}
	ref := r.Analysis.Ref
	_, err := bus.Put(ctx, h.env.Bus, bus.Letter{To: ref.Item(pipeline.BestItem), Owner: ref.Owner()}, &best)
	return err
}
