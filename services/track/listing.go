package track

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/wire"
)

// entry is one of a report's communities, in the numbering of the whole graph.
type entry struct {
	id       string
	found    pipeline.Found
	followed bool
	parts    []string
	// group is set if the community is just that group.
	group *pipeline.Group
}

// isSignificant gives a group the verdict that it has among the groups.
func (e *entry) isSignificant(whole *graph.Graph, model chance.Model) bool {
	if e.group != nil {
		return e.group.Significant
	}
	return model.Significant(chance.SetOf(&whole.Adjacency, e.found.Members))
}

func tracked(members []int32, score community.Score) pipeline.Found {
	return pipeline.Found{Members: members, Score: score, Method: "tracked", Status: wire.Heuristic}
}

func (r *record) pickInWhole(pick int, snapshot *pipeline.Snapshot) pipeline.Found {
	found := r.Picks[pick]
	found.Members = snapshot.InWhole(found.Members)
	return found
}

// pinsPicks reports whether the picks are followed as they are, in place of the groups.
func (r *record) pinsPicks() bool {
	o := r.Analysis.Options
	return len(o.K) > 0 && !o.NoTracking && !r.Failed && !r.Unmet && r.Listed == nil
}

// namePicks gives each pick an id, for as long as it is not just a group.
func (r *record) namePicks(snapshot *pipeline.Snapshot) {
	switch {
	case r.Analysis.Deleted:
		r.Names.Recent = nil
	case r.Analysis.Options.NoTracking:
		for pick := range r.Picks {
			r.PickIDs = append(r.PickIDs, "c"+strconv.Itoa(pick+1))
		}
	case len(r.Picks) > 0:
		sets := make([]sketch, len(r.Picks))
		for i, pick := range r.Picks {
			sets[i] = sketchOf(snapshot.Component.LabelsOf(pick.Members))
		}
		r.PickIDs = r.Names.assign(sets)
	}
}

// list gives the picks, and then the followed groups that are not picks, by id.
func (r *record) list(snapshot *pipeline.Snapshot, groups membership) (entries []entry) {
	if r.Listed != nil {
		return r.listedByFormat1(snapshot)
	}
	isPick := map[*pipeline.Group]bool{}
	for pick, id := range r.PickIDs {
		e := entry{id: id, found: r.pickInWhole(pick, snapshot), followed: r.pinsPicks()}
		shares := groups.sharesOf(e.found.Members)
		if len(shares) == 1 && shares[0].nodes == shares[0].group.Size {
			e.group = shares[0].group
		}
		if e.group != nil && !e.followed && !r.Analysis.Options.NoTracking {
			e.id, e.followed, isPick[e.group] = e.group.ID, e.group.Followed, true
		}
		if !e.followed {
			e.parts = followedMostlyIn(shares)
		}
		entries = append(entries, e)
	}
	picks := len(entries)
	for i := range r.Groups {
		if group := &r.Groups[i]; group.Followed && !isPick[group] {
			entries = append(entries, entry{id: group.ID, found: tracked(group.Members, group.Score), followed: true, group: group})
		}
	}
	slices.SortFunc(entries[picks:], func(a, b entry) int { return compareIDs(a.id, b.id) })
	return entries
}

func followedMostlyIn(shares []share) (ids []string) {
	for _, s := range shares {
		if s.group.Followed && float64(s.nodes) >= community.NearCopy*float64(s.group.Size) {
			ids = append(ids, s.group.ID)
		}
	}
	slices.SortFunc(ids, compareIDs)
	return ids
}

func compareIDs(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

// keepBest stores the sets that hold a point of the curve, for the next version to start from.
func (h handler) keepBest(ctx context.Context, r *record, snapshot *pipeline.Snapshot) error {
	if r.Analysis.Options.NoTracking || len(r.Curve) == 0 {
		return nil
	}
	best := pipeline.Best{Sets: slices.Clone(r.Picks)}
	for _, group := range r.Groups {
		if k := len(group.Members); k < len(r.Curve) && r.Curve.Has(k) && r.Curve[k] == group.Score {
			if members := snapshot.InComponent(group.Members); members != nil {
				best.Sets = append(best.Sets, pipeline.Found{Members: members, Score: group.Score})
			}
		}
	}
	ref := r.Analysis.Ref
	_, err := bus.Put(ctx, h.env.Bus, bus.Letter{To: ref.Item(pipeline.BestItem), Owner: ref.Owner()}, &best)
	return err
}
