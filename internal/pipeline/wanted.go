package pipeline

import (
	"context"
	"time"

	"github.com/lingergraph/linger/internal/bus"
)

// wantedCheck is how soon a running job is dropped once nobody needs it.
const wantedCheck = 250 * time.Millisecond

// UntilReported runs work for a version's first report. It returns [ErrObsolete],
// without starting or as soon as it can stop, if that report is out.
func (e *Env) UntilReported(ctx context.Context, ref Ref, work func(context.Context) error) error {
	return while(ctx, work, func(ctx context.Context) (bool, error) {
		done, err := e.Done(ctx, ref.Graph)
		return err == nil && done.Version < ref.Version, err
	})
}

// UntilSuperseded is like [Env.UntilReported], for work that is wanted until a newer version is under analysis.
func (e *Env) UntilSuperseded(ctx context.Context, ref Ref, work func(context.Context) error) error {
	return while(ctx, work, func(ctx context.Context) (bool, error) {
		head, _, err := e.Head(ctx, ref.Graph)
		return err == nil && head.Analysis.Ref == ref, err
	})
}

func while(ctx context.Context, work func(context.Context) error, wanted func(context.Context) (bool, error)) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	check := func() {
		if is, err := wanted(ctx); err != nil {
			stop(err)
		} else if !is {
			stop(ErrObsolete)
		}
	}
	if check(); ctx.Err() == nil {
		go func() {
			for bus.Pause(ctx, wantedCheck) == nil {
				check()
			}
		}()
		if err := work(ctx); err == nil || ctx.Err() == nil {
			return err
		}
	}
	return context.Cause(ctx)
}
