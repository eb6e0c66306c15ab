package track

import (
	"context"
	"sync"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
)

// gathering is what this replica has read of the results of a graph's newest
// version. The results themselves are stored, so it can start over at any time.
type gathering struct {
	mu      sync.Mutex
	version uint64
	// parts is filled from the end: jobs run in order, so the last is the likeliest to be missing.
	parts    []*pipeline.Result
	missing  int
	received int
	finished bool
}

// add returns all of a version's parts, the plan first, or nil until they are in.
func (g *gathering) add(ctx context.Context, env *pipeline.Env, result *pipeline.Result) ([]*pipeline.Result, error) {
	ref := result.Ref
	if ref.Version < g.version || ref.Version == g.version && g.finished {
		return nil, nil
	}
	if ref.Version > g.version || result.Parts != len(g.parts) {
		g.version, g.finished, g.received = ref.Version, false, 0
		g.parts, g.missing = make([]*pipeline.Result, result.Parts), result.Parts
	}
	g.parts[result.Part] = result
	if g.received++; result.Part > 0 {
		env.Announce(ref.Graph, pipeline.Progress{Stage: "improving the candidates", Done: g.received, Total: result.Parts})
	}

	if next := result.Part + pipeline.JobWindow; result.Part > 0 && next < result.Parts {
		if in, err := g.read(ctx, env, ref, 0); !in {
			return nil, err
		}
		if err := env.SubmitImprove(ctx, g.parts[0].Plan.Job(next)); err != nil {
			return nil, err
		}
	}
	for ; g.missing > 0; g.missing-- {
		if in, err := g.read(ctx, env, ref, g.missing-1); !in {
			return nil, err
		}
	}
	return g.parts, nil
}

// read fetches a part unless it has it, and reports whether it is in.
func (g *gathering) read(ctx context.Context, env *pipeline.Env, ref pipeline.Ref, number int) (bool, error) {
	if g.parts[number] == nil {
		part, sequence, err := bus.Get[pipeline.Result](ctx, env.Bus, ref.Part(number))
		if err != nil || sequence == 0 || part.Parts != len(g.parts) {
			return false, pipeline.Obsolete(err)
		}
		g.parts[number] = part
	}
	return true, nil
}

// finish makes the version's remaining results cost nothing.
func (g *gathering) finish() { g.finished, g.parts = true, nil }
