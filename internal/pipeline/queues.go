package pipeline

import (
	"context"
	"fmt"

	"github.com/lingergraph/linger/internal/bus"
)

// Queue is where one service takes jobs of type T from.
type Queue[T Job] struct {
	// Service is also the name of the queue's durable consumer.
	Service string
	Address bus.Address
	// Spare is how many more jobs than [Settings.Workers] run at once.
	Spare int
}

// Job is any message that a worker takes.
type Job interface {
	Analysis | ImproveJob | ExactJob | Result
}

// The queues.
var (
	CurveQueue   = Queue[Analysis]{"curve", bus.Address{Stream: bus.Jobs, Subject: "job.curve"}, 2} // its jobs can be long, and share the CPUs
	GroupQueue   = Queue[Analysis]{"group", bus.Address{Stream: bus.Jobs, Subject: "job.group"}, 2}
	ImproveQueue = Queue[ImproveJob]{"improve", bus.Address{Stream: bus.Jobs, Subject: "job.improve"}, 0}
	ExactQueue   = Queue[ExactJob]{"exact", bus.Address{Stream: bus.Proofs, Subject: "prove.>"}, 0}
	TrackQueue   = Queue[Result]{"track", bus.Address{Stream: bus.Data, Subject: "data.*.*.result.>"}, 0}
)

// SubmitAnalysis queues a version for the curve service, and for the group service if that has not followed it.
func (e *Env) SubmitAnalysis(ctx context.Context, job *Analysis) error {
	if job.DividedAfresh() {
		if err := submit(ctx, e, GroupQueue.Address, origin{job.Ref, firstReport}, "group", job); err != nil {
			return err
		}
	}
	return submit(ctx, e, CurveQueue.Address, origin{job.Ref, firstReport}, "curve", job)
}

// SubmitImprove queues a job for the improve service.
func (e *Env) SubmitImprove(ctx context.Context, job *ImproveJob) error {
	return submit(ctx, e, ImproveQueue.Address, origin{job.Ref, firstReport}, fmt.Sprint("improve ", job.Part), job)
}

// SubmitExact queues a job for the exact service. It displaces the job of the
// same number from an older version, so that this queue cannot pile up.
func (e *Env) SubmitExact(ctx context.Context, job *ExactJob) error {
	to := bus.Address{Stream: bus.Proofs, Subject: fmt.Sprintf("prove.%s.%d", job.Ref.Graph, job.Number)}
	return submit(ctx, e, to, origin{job.Ref, job.Number}, fmt.Sprint("exact ", job.Number), job)
}

// submit's id only saves work: every job is safe to run twice.
func submit[T Job](ctx context.Context, e *Env, to bus.Address, o origin, name string, job *T) error {
	letter := o.letter(to)
	letter.ID = fmt.Sprintf("%s %d %s", o.ref.Graph, o.ref.Version, name)
	_, err := bus.Put(ctx, e.Bus, letter, job)
	return err
}
