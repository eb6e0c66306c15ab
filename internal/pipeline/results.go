package pipeline

import (
	"context"

	"github.com/lingergraph/linger/internal/bus"
)

// Result is the track service's job. It holds one of its four kinds.
type Result struct {
	Ref         Ref          `msgpack:"ref"`
	Plan        *Plan        `msgpack:"plan,omitempty"`
	Improvement *Improvement `msgpack:"improvement,omitempty"`
	Division    *Division    `msgpack:"division,omitempty"`
	Proofs      *Proofs      `msgpack:"proofs,omitempty"`
	// Note goes into the report.
	Note string `msgpack:"note"`
}

// Improvement is the outcome of an [ImproveJob].
type Improvement struct {
	Part      int `msgpack:"part"`
	Candidate int `msgpack:"candidate"`
	// Better is absent when the job did not beat its start.
	Better *Found `msgpack:"better"`
}

// Proofs is the outcome of an [ExactJob].
type Proofs struct {
	Job int `msgpack:"job"`
	// Outcomes leave out the candidates of which nothing was learnt.
	Outcomes []Candidate `msgpack:"outcomes"`
}

// Deliver stores a result with its version, which also hands it to the track service.
func (e *Env) Deliver(ctx context.Context, result *Result) error {
	to, waiting := result.Ref.Part(0), origin{result.Ref, firstReport}
	switch {
	case result.Improvement != nil:
		to = result.Ref.Part(result.Improvement.Part)
	case result.Division != nil:
		to = result.Ref.Division()
	case result.Proofs != nil:
		to, waiting.proof = result.Ref.Proofs(result.Proofs.Job), result.Proofs.Job
	}
	_, err := bus.Put(ctx, e.Bus, waiting.letter(to), result)
	return err
}

// Refuse has a version reported without findings, and with this error.
func (e *Env) Refuse(ctx context.Context, analysis Analysis, cause error) error {
	analysis.Error = cause.Error()
	return e.Abandon(ctx, &analysis, "")
}

// Abandon has a version reported without findings, and with a note that says why.
func (e *Env) Abandon(ctx context.Context, analysis *Analysis, note string) error {
	return e.Deliver(ctx, &Result{Ref: analysis.Ref, Plan: &Plan{Analysis: *analysis, Failed: true}, Note: note})
}
