package curve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/services/curve/internal/search"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// mostMembers bounds a report: all the peaks of a large graph can hold n² members.
	mostMembers = 20_000_000

	// paperStarts is the paper's max_start for Tree VNS and Constrained Random Restart.
	paperStarts = 100
	// shardStarts keeps a job small, so that one candidate can keep many workers busy.
	shardStarts = 50
	mostShards  = 1024
	// shardSteps is some milliseconds of work. On a large set it, not the starts, ends a job.
	shardSteps = 1_500_000
	// warmSteps is enough to settle a carried set after a small change.
	warmSteps = 50_000
)

// pickCandidates takes the sizes asked for, or else the peaks that the rule picks.
func pickCandidates(plan *pipeline.Plan, drawn *search.Result) {
	o := plan.Analysis.Options
	sizes := o.K
	if len(sizes) == 0 {
		sizes = drawn.Pick(o.Pick, o.Top, o.MinK, o.MaxK)
	}
	members := 0
	for i, k := range sizes {
		if members += k; members > mostMembers && i > 0 {
			plan.Analysis.Notes = append(plan.Analysis.Notes, fmt.Sprintf(
				"Listed the first %s of %s communities: together they may have %s members. Ask for the others by size.",
				words.Number(i), words.Number(len(sizes)), words.Number(mostMembers)))
			return
		}
		plan.Candidates = append(plan.Candidates, pipeline.NewFound(drawn.Set(k), drawn.Method(k)))
	}
}

// shardsFor is the work for one candidate. The paper's methods have no budget but their starts.
func shardsFor(o wire.Options, drawn *search.Result) []pipeline.Shard {
	starts := cmp.Or(o.ImproveStarts, int(math.Ceil(paperStarts*o.Effort)))
	switch o.Method {
	case "rs":
		return nil
	case "rsi":
		return []pipeline.Shard{{Method: pipeline.Interchange}}
	case "rsvns":
		return []pipeline.Shard{{Method: pipeline.TreeVNS, Starts: starts}} // each start builds on the last
	case "crr":
		return split(pipeline.ConstrainedRestart, starts, 0)
	}
	return defaultShards(o, drawn)
}

// defaultShards follow the polish, after which only Interchange finds much, and after tabu walks
// not even that. So the other two improvers run only if asked for, by their starts or by more effort.
func defaultShards(o wire.Options, drawn *search.Result) []pipeline.Shard {
	starts := cmp.Or(o.ImproveStarts, int(math.Ceil(paperStarts*max(o.Effort-1, 0))))
	if starts == 0 && drawn.Walked() {
		return nil
	}
	if drawn.Warm() {
		return []pipeline.Shard{{Method: pipeline.Interchange, Steps: int64(math.Ceil(warmSteps * o.Effort))}}
	}
	return slices.Concat(
		[]pipeline.Shard{{Method: pipeline.Interchange, Steps: int64(math.Ceil(shardSteps * o.Effort))}},
		split(pipeline.TreeVNS, starts, shardSteps/shardStarts),
		split(pipeline.ConstrainedRestart, starts, shardSteps/shardStarts),
	)
}

func split(method string, starts int, stepsPerStart int64) []pipeline.Shard {
	shards := make([]pipeline.Shard, min((starts+shardStarts-1)/shardStarts, mostShards))
	for i := range shards {
		share := (starts + i) / len(shards)
		shards[i] = pipeline.Shard{Method: method, Starts: share, Steps: stepsPerStart * int64(share)}
	}
	return shards
}
