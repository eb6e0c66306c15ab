package track

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/proofcost"
)

const (
	// proofWindow is how many of one version's exact jobs are queued at a time.
	// More keeps more workers busy, and makes another graph's long proofs wait for longer.
	proofWindow = 16
	// autoProofs is the most communities that share a budget of steps. It would not reach more, and each costs a recount.
	autoProofs = 64
	// autoModelNodes is the largest component that HiGHS, which has no budget of steps, is given unless proofs are on.
	autoModelNodes = 64
	// holdPerEdge makes a hold about ten times as long as a budget of steps lasts.
	// Longer wastes less on a graph that keeps changing, and brings the proofs of a quiet one later.
	holdPerEdge = 500 * time.Microsecond
	longestHold = time.Second
)

// awaitProofs plans the exact jobs. Proofs that were asked for may be long, so each is
// a job and a revision of its own, the smallest cut first. The others share one, and its small budget.
func (r *record) awaitProofs(component *graph.Graph) {
	switch exact := r.Analysis.Options.Exact; {
	case exact == "on":
		r.Unproven = r.picksByCut()
	case exact == "auto" && r.worthTrying(component):
		r.Unproven, r.OneProofJob = []int{0}, true
	}
}

// worthTrying spares a large graph a second report that would say nothing new.
func (r *record) worthTrying(component *graph.Graph) bool {
	o := r.Analysis.Options
	if o.Model != "" {
		return len(r.Picks) > 0 && component.Nodes() <= autoModelNodes
	}
	budget := proofcost.Budget(component, o.Effort)
	return slices.ContainsFunc(r.Picks, func(pick pipeline.Found) bool { return proofcost.Least(component, pick.Score) <= budget })
}

func (r *record) picksByCut() []int {
	order := make([]int, len(r.Picks))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(r.Picks[a].Score.Cut, r.Picks[b].Score.Cut) })
	return order
}

// requestProofs queues the exact jobs that have entered the window with this revision.
func (h handler) requestProofs(ctx context.Context, r *record) error {
	due := r.Unproven[:min(len(r.Unproven), proofWindow)]
	if r.Revision > 1 {
		due = due[min(len(due), proofWindow-1):]
	}
	if len(due) == 0 {
		return nil
	}
	// A replica that comes late must not displace a newer version's jobs.
	err := h.env.UntilSuperseded(ctx, r.Analysis.Ref, func(ctx context.Context) error {
		for _, number := range due {
			if err := h.env.SubmitExact(ctx, r.exactJob(number), r.hold()); err != nil {
				return err
			}
		}
		return nil
	})
	if errors.Is(err, pipeline.ErrObsolete) {
		return nil // the revision is still to be marked as done
	}
	return err
}

// hold is how long a version must stay the newest before a job starts on it. A graph that has changed
// once may well change again, whereas a first version, or one with new options, is waited for by someone.
func (r *record) hold() time.Duration {
	switch {
	case r.Analysis.Previous == 0 || !r.Analysis.SameOptions || r.Revision > 1:
		return 0
	case r.Analysis.Options.Model != "":
		return longestHold
	}
	return min(time.Duration(r.Analysis.Info.Edges)*holdPerEdge, longestHold)
}

func (r *record) exactJob(number int) *pipeline.ExactJob {
	o := r.Analysis.Options
	job := &pipeline.ExactJob{
		Ref: r.Analysis.Ref, Number: number, Model: o.Model, Auto: o.Exact == "auto", Effort: o.Effort, TimeLimit: time.Duration(o.ExactTime),
	}
	picks := []int{number}
	if r.OneProofJob {
		picks = r.picksByCut()[:min(len(r.Picks), autoProofs)]
	}
	for _, index := range picks {
		job.Candidates = append(job.Candidates, pipeline.Candidate{Index: index, Found: r.Picks[index]})
	}
	return job
}

// withProofs is the next revision, or nil if the result is not awaited.
func (r *record) withProofs(result *pipeline.Result) *record {
	awaited := slices.Index(r.Unproven, result.Proofs.Job)
	if awaited < 0 {
		return nil
	}
	r.Revision, r.Events, r.Unproven = r.Revision+1, nil, slices.Delete(r.Unproven, awaited, awaited+1)
	r.note(result.Note)
	o := r.Analysis.Options
	for _, outcome := range result.Proofs.Outcomes {
		switch own := r.Picks[outcome.Index].Score; {
		case own.Better(outcome.Found.Score):
		case outcome.Found.Score.Better(own) && o.Method != "best" && o.Exact == "auto":
			// The paper's methods stay unaided, unless the solver was asked for.
			r.note("The solver beat this method at the sizes left unproven. --exact on lists its sets instead.")
		default:
			r.adopt(outcome.Index, outcome.Found)
		}
	}
	return r
}
