package track

import (
	"slices"
	"time"

	"github.com/lingergraph/linger/internal/pipeline"
)

// awaitProofs plans the exact jobs. Proofs that were asked for may be long, so each is
// a job and a revision of its own. The others share one, and its small budget.
func (r *record) awaitProofs() {
	switch exact := r.Analysis.Options.Exact; {
	case exact == "on":
		for pick := range r.Picks {
			r.Unproven = append(r.Unproven, pick)
		}
	case exact == "auto" && len(r.Picks) > 0:
		r.Unproven, r.OneProofJob = []int{0}, true
	}
}

func (r *record) exactJob(number int) *pipeline.ExactJob {
	o := r.Analysis.Options
	job := &pipeline.ExactJob{
		Ref: r.Analysis.Ref, Number: number, Model: o.Model, Auto: o.Exact == "auto", Effort: o.Effort, TimeLimit: time.Duration(o.ExactTime),
	}
	for index, pick := range r.Picks {
		if r.OneProofJob || index == number {
			job.Candidates = append(job.Candidates, pipeline.Candidate{Index: index, Found: pick})
		}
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
