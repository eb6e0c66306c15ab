package track

import (
	"cmp"
	"slices"

	"github.com/lingergraph/linger/internal/chance"
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/wire"
)

// outline is the report without its findings. Lists are empty, never null.
func (r *record) outline() *wire.Report {
	report := &wire.Report{
		Schema: wire.Schema, Revision: r.Revision, Graph: r.Analysis.Info, Options: r.Analysis.Options,
		Notes: append(append([]string{}, r.Analysis.Notes...), r.Notes...),
		Curve: []wire.Point{}, Peaks: []int{}, Communities: []wire.Community{}, Groups: []wire.Group{},
		PendingProofs: len(r.Unproven), Error: r.Analysis.Error, Deleted: r.Analysis.Deleted,
	}
	report.Graph.Time = report.Graph.Time.UTC()
	// Readers count on this field. Where no model is given, HiGHS takes its share of the proofs on this one.
	report.Options.Model = cmp.Or(report.Options.Model, "compact")
	if r.Failed && report.Error == "" {
		report.Error = "the analysis did not finish, as the notes explain"
	}
	return report
}

func (r *record) report(snapshot *pipeline.Snapshot) *wire.Report {
	report, whole, o := r.outline(), snapshot.Whole, r.Analysis.Options
	outOfRange := func(k int) bool { return k < o.MinK || o.MaxK != 0 && k > o.MaxK }

	curve := community.Curve(r.Curve)
	report.Peaks = slices.DeleteFunc(curve.Peaks(), outOfRange)
	report.Curve = slices.Grow(report.Curve, len(curve))
	for k, score := range curve {
		if curve.Has(k) && !outOfRange(k) {
			report.Curve = append(report.Curve, wire.Point{
				K: k, Alpha: score.Alpha(), Internal: whole.InUserUnits(score.Internal), Cut: whole.InUserUnits(score.Cut),
			})
		}
	}

	for i := range r.Groups {
		report.Groups = append(report.Groups, r.Groups[i].InUserTerms(whole))
	}
	membership, model := newMembership(r.Groups, whole.Nodes()), chance.Of(whole)
	for _, entry := range r.list(snapshot, membership) {
		found := entry.found
		var madeOf []wire.Share
		for _, s := range membership.sharesOf(found.Members) {
			madeOf = append(madeOf, wire.Share{Group: s.group.ID, Nodes: s.nodes, K: s.group.Size})
		}
		score, total := found.Score, whole.TotalWeight()
		report.Communities = append(report.Communities, wire.Community{
			ID: entry.id, K: len(found.Members), Members: whole.LabelsOf(found.Members),
			Internal: whole.InUserUnits(score.Internal), Cut: whole.InUserUnits(score.Cut),
			Alpha: score.Alpha(), Stay: score.Stay(), Conductance: score.Conductance(total), NAP: score.NAP(total),
			Method: found.Method, Status: found.Status, UpperBound: found.UpperBound, Prover: found.Prover, Followed: entry.followed, Parts: entry.parts,
			Significant: entry.isSignificant(whole, model), MadeOf: madeOf,
		})
	}

	switch {
	case report.Error != "" || report.Deleted || o.Curve == "off":
	case report.Graph.Edges == 0:
		report.Notes = append(report.Notes, "The graph has no edges, so there is no curve and no peak.")
	case report.Graph.AnalyzedNodes < 3:
		report.Notes = append(report.Notes, "There is no curve and no peak: sizes run from 2 to n-1, so a component needs at least 3 nodes.")
	case len(report.Peaks) == 0:
		report.Notes = append(report.Notes, "The curve has no peak: no size stands out from its neighbours. Ask for any size with --k.")
	}
	return report
}
