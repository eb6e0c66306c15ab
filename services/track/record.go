package track

import (
	"slices"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/pipeline"
)

// record is all that is known of a graph's newest reported version. Its report is a pure function of it.
type record struct {
	Analysis pipeline.Analysis `msgpack:"analysis"`
	Revision int               `msgpack:"revision"`
	Failed   bool              `msgpack:"failed"`
	// Unmet says that no version has met the options since they were given, so they may be a mistake.
	Unmet bool `msgpack:"unmet"`
	// KeepFrom is the version before, whose items a reader of its report may still want.
	KeepFrom     uint64 `msgpack:"keep_from"`
	KeepFromItem uint64 `msgpack:"keep_from_item"`

	Curve  pipeline.PackedCurve `msgpack:"curve"`
	Picks  []pipeline.Found     `msgpack:"picks"`
	Groups []pipeline.Group     `msgpack:"groups"`
	// PickIDs is parallel to Picks.
	PickIDs []string `msgpack:"pick_ids"`
	Names   names    `msgpack:"names"`
	Notes   []string `msgpack:"notes"`
	// Unproven are the numbers of the exact jobs that are awaited. Each is for the
	// pick of its number, unless OneProofJob is for them all.
	Unproven    []int `msgpack:"unproven"`
	OneProofJob bool  `msgpack:"one_proof_job"`

	// Legacy is kept from format 1 until the group service has taken it over.
	pipeline.Legacy `msgpack:",inline"`
	// Listed are the report's communities, if format 1 wrote the record.
	Listed []listed `msgpack:"listed,omitempty"`
}

func (r *record) position() bus.Position {
	return bus.Position{Major: r.Analysis.Ref.Version, Minor: uint64(r.Revision)}
}

// succeed starts the record of the next version, with no findings yet.
func (r *record) succeed(analysis pipeline.Analysis) *record {
	next := &record{
		Analysis: analysis, Revision: 1, Names: r.inheritedNames(), Legacy: pipeline.Legacy{Lineage: r.Lineage, LastEvent: r.LastEvent},
		KeepFrom: r.Analysis.Ref.Version, KeepFromItem: r.Analysis.FirstItem,
		Unmet: analysis.Error != "" && (r.Unmet || !analysis.SameOptions),
	}
	if analysis.Deleted {
		next.KeepFrom, next.KeepFromItem = analysis.Ref.Version, analysis.FirstItem
	}
	return next
}

// failed is the record of a version that could not be analysed. Its communities are not taken for dead.
func failed(last *record, analysis pipeline.Analysis, note string) *record {
	next := last.succeed(analysis)
	next.Failed = true
	next.note(note)
	return next
}

// assemble makes a version's first record from its plan and the results of its improve jobs.
func assemble(last *record, found *findings, snapshot *pipeline.Snapshot) *record {
	plan := found.plan.Plan
	next, options := last.succeed(plan.Analysis), plan.Analysis.Options
	if found.division != nil {
		next.Groups = found.division.Division.Groups
		next.note(found.division.Note)
	}
	if !options.NoTracking {
		next.Legacy = pipeline.Legacy{}
	}
	if plan.Analysis.Unchanged() {
		next.Curve, next.Picks, next.Notes, next.Unproven = last.Curve, last.Picks, last.Notes, last.Unproven
		next.OneProofJob = last.OneProofJob
	} else {
		next.gather(found, snapshot)
	}
	next.namePicks(snapshot)
	return next
}

// gather takes the best that the plan, the improvers and the groups have for each pick.
func (r *record) gather(found *findings, snapshot *pipeline.Snapshot) {
	plan, options := found.plan.Plan, r.Analysis.Options
	r.Curve, r.Picks = slices.Clone(plan.Curve), slices.Clone(plan.Candidates)
	improved := false
	for _, part := range found.improvements {
		r.note(part.Note)
		// In the order of the parts, so that a tie does not depend on which worker was faster.
		if i := part.Improvement; i.Better != nil && i.Better.Score.Better(r.Picks[i.Candidate].Score) {
			r.adopt(i.Candidate, *i.Better)
			improved = true
		}
	}
	r.adoptGroups(snapshot)
	if improved && options.Pick == "top" && len(options.K) == 0 {
		r.dropNearCopies()
	}
	r.awaitProofs(snapshot.Component)
}

func (r *record) adopt(pick int, found pipeline.Found) {
	r.Picks[pick] = found
	r.raiseCurve(len(found.Members), found.Score)
}

func (r *record) raiseCurve(k int, score community.Score) {
	if k < len(r.Curve) && score.Better(r.Curve[k]) {
		r.Curve[k] = score
	}
}

func (r *record) note(note string) {
	if note != "" && !slices.Contains(r.Notes, note) {
		r.Notes = append(r.Notes, note)
	}
}

// dropNearCopies is for picks that the improvers have led to the same place.
func (r *record) dropNearCopies() {
	var kept []pipeline.Found
	for _, pick := range r.Picks {
		if !slices.ContainsFunc(kept, func(better pipeline.Found) bool {
			return community.Jaccard(pick.Members, better.Members) > community.NearCopy
		}) {
			kept = append(kept, pick)
		}
	}
	r.Picks = kept
}
