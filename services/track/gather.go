package track

import (
	"context"
	"sync"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
)

// findings are the results that make a version's first report.
type findings struct {
	plan *pipeline.Result
	// improvements has the result of each improve job, in the order of the plan.
	improvements []*pipeline.Result
	division     *pipeline.Result
}

// gathering is what this replica has read of the results of a graph's newest
// version. The results themselves are stored, so it can start over at any time.
type gathering struct {
	mu      sync.Mutex
	version uint64
	findings
	// unchecked counts the improvements, from the first, that are not known to be in.
	// Jobs run in order, so the last is the likeliest to be missing.
	unchecked int
	received  int
	finished  bool
}

// add takes a result, and reports whether all of its version's are in.
func (g *gathering) add(ctx context.Context, env *pipeline.Env, result *pipeline.Result) (complete bool, err error) {
	ref := result.Ref
	if ref.Version < g.version || ref.Version == g.version && g.finished {
		return false, nil
	}
	if ref.Version > g.version {
		g.version, g.findings, g.finished = ref.Version, findings{}, false
	}
	if result.Division != nil {
		g.division = result
	}
	if result.Plan != nil {
		g.begin(result)
	} else if g.plan == nil {
		plan, err := fetch(ctx, env, ref.Part(0))
		if plan == nil {
			return false, err
		}
		g.begin(plan)
	}
	if result.Improvement != nil {
		if err := g.addImprovement(ctx, env, result); err != nil {
			return false, err
		}
	}

	for ; g.unchecked > 0; g.unchecked-- {
		last := &g.improvements[g.unchecked-1]
		if *last == nil {
			*last, err = fetch(ctx, env, ref.Part(g.unchecked))
		}
		if *last == nil {
			return false, err
		}
	}
	if plan := g.plan.Plan; g.division == nil && !plan.Failed && plan.Analysis.AwaitsDivision() {
		g.division, err = fetch(ctx, env, ref.Division())
		return g.division != nil, err
	}
	return true, nil
}

// begin may come again, since a plan that gives a version up replaces the first.
func (g *gathering) begin(plan *pipeline.Result) {
	g.plan, g.unchecked, g.received = plan, plan.Plan.Jobs(), 0
	g.improvements = make([]*pipeline.Result, g.unchecked)
}

// addImprovement also queues the job that takes the finished one's place in the window.
func (g *gathering) addImprovement(ctx context.Context, env *pipeline.Env, result *pipeline.Result) error {
	part, jobs := result.Improvement.Part, len(g.improvements)
	if part > jobs {
		return nil // the version has been given up
	}
	g.improvements[part-1] = result
	g.received++
	env.Announce(result.Ref.Graph, pipeline.Progress{Stage: "improving the candidates", Done: g.received, Total: jobs})
	if next := part + pipeline.JobWindow; next <= jobs {
		return env.SubmitImprove(ctx, g.plan.Plan.Job(next))
	}
	return nil
}

// fetch returns nil for a result that is not in yet.
func fetch(ctx context.Context, env *pipeline.Env, address bus.Address) (*pipeline.Result, error) {
	result, sequence, err := bus.Get[pipeline.Result](ctx, env.Bus, address)
	if err != nil || sequence == 0 {
		return nil, pipeline.Obsolete(err)
	}
	return result, nil
}

// finish makes the version's remaining results cost nothing.
func (g *gathering) finish() { g.finished, g.findings = true, findings{} }
