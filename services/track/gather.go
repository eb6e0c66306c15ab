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
	if g.received++; result.Plan != nil {
		g.parts[0] = result
	} else {
		env.Announce(ref.Graph, pipeline.Progress{Stage: "improving the candidates", Done: g.received, Total: result.Parts})
	}

	for ; g.missing > 0; g.missing-- {
		if g.parts[g.missing-1] != nil {
			continue
		}
		part, sequence, err := bus.Get[pipeline.Result](ctx, env.Bus, ref.Part(g.missing-1))
		if err != nil || sequence == 0 || part.Parts != result.Parts {
			return nil, pipeline.Obsolete(err)
		}
		g.parts[g.missing-1] = part
	}
	return g.parts, nil
}

// finish makes the version's remaining results cost nothing.
func (g *gathering) finish() { g.finished, g.parts = true, nil }
