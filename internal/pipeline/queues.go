package pipeline

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lingergraph/linger/internal/bus"
)

// Queue is where one service takes jobs of type T from.
type Queue[T Job] struct {
	// Service is also the name of the queue's durable consumer.
	Service string
	Address bus.Address
	// Express, if set, is where the service's brief jobs wait. They have a consumer
	// and workers of their own, so that none of them waits behind a long one.
	Express bus.Address
	// Spare is how many more jobs than [Settings.Workers] run at once.
	Spare int
	// GivesWay says that no first report needs these jobs, so they wait while the process is behind with other queues.
	GivesWay bool
}

// consumers are a queue's own, and that of its express jobs if it has any.
type consumers []*bus.Queue

func (q Queue[T]) join(ctx context.Context, env *Env) (consumers, error) {
	// This one goes first: in a store of format 1 it covers the express subjects too, and no two may overlap.
	own, err := env.Bus.Queue(ctx, q.Service, q.Address, env.AckWait, maxInFlight)
	if err != nil || q.Express == (bus.Address{}) {
		return consumers{own}, err
	}
	express, err := env.Bus.Queue(ctx, q.Service+"-express", q.Express, env.AckWait, maxInFlight)
	return consumers{own, express}, err
}

func (c consumers) depth(ctx context.Context) (total int, err error) {
	for _, consumer := range c {
		depth, err := consumer.Depth(ctx)
		if err != nil {
			return 0, err
		}
		total += depth
	}
	return total, nil
}

// Job is any message that a worker takes.
type Job interface {
	Analysis | ImproveJob | ExactJob | Result
}

// The queues.
var (
	CurveQueue   = Queue[Analysis]{Service: "curve", Address: bus.Address{Stream: bus.Jobs, Subject: "job.curve"}, Spare: 2} // its jobs can be long, and share the CPUs
	GroupQueue   = Queue[Analysis]{Service: "group", Address: bus.Address{Stream: bus.Jobs, Subject: "job.group"}, Spare: 2}
	ImproveQueue = Queue[ImproveJob]{Service: "improve", Address: bus.Address{Stream: bus.Jobs, Subject: "job.improve"}}
	TrackQueue   = Queue[Result]{Service: "track", Address: bus.Address{Stream: bus.Data, Subject: "data.*.*.result.>"}, Spare: 8} // it mostly waits for the store
	ExactQueue   = Queue[ExactJob]{
		Service:  "exact",
		Address:  bus.Address{Stream: bus.Proofs, Subject: "prove.*.*"},
		Express:  bus.Address{Stream: bus.Proofs, Subject: "prove.*"},
		GivesWay: true,
	}
)

// OldestJob is the service and the age of the job that has been longest in the queues of first reports. Without one it is "" and 0.
func (e *Env) OldestJob(ctx context.Context) (service string, age time.Duration, err error) {
	job, err := e.Bus.Next(ctx, bus.Address{Stream: bus.Jobs, Subject: "job.*"}, 1)
	if errors.Is(err, bus.ErrNotFound) {
		return "", 0, nil
	} else if err != nil {
		return "", 0, err
	}
	now, err := e.Bus.Now(ctx, bus.Jobs)
	return bus.LastToken(job.Subject), now.Sub(job.Time), err
}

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

// SubmitExact queues a job for the exact service, to start once the hold is over. It displaces
// the job of the same number from an older version, so that this queue cannot pile up.
func (e *Env) SubmitExact(ctx context.Context, job *ExactJob, hold time.Duration) error {
	to := bus.Address{Stream: bus.Proofs, Subject: "prove." + job.Ref.Graph}
	if !job.brief() {
		to.Subject += fmt.Sprint(".", job.Number)
	}
	letter := jobLetter(to, origin{job.Ref, job.Number}, fmt.Sprint("exact ", job.Number))
	if hold > 0 && !e.ProveAtOnce {
		letter.Header.Set(holdHeader, hold.String())
	}
	_, err := bus.Put(ctx, e.Bus, letter, job)
	return err
}

func submit[T Job](ctx context.Context, e *Env, to bus.Address, o origin, name string, job *T) error {
	_, err := bus.Put(ctx, e.Bus, jobLetter(to, o, name), job)
	return err
}

// jobLetter's id only saves work: every job is safe to run twice.
func jobLetter(to bus.Address, o origin, name string) bus.Letter {
	letter := o.letter(to)
	letter.ID = fmt.Sprintf("%s %d %s", o.ref.Graph, o.ref.Version, name)
	return letter
}
