package curve

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"math"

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
	mostShards  = 256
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

// improveJobs is candidate x method x shard. A job depends on its own
// candidate and the options alone, so a size gets the same work however it was chosen.
func improveJobs(plan *pipeline.Plan, warm bool) []pipeline.ImproveJob {
	o := plan.Analysis.Options
	var jobs []pipeline.ImproveJob
	for candidate, start := range plan.Candidates {
		identity := seedOf(o.Seed, start)
		for shard, job := range shards(o, warm) {
			job.Ref, job.Part, job.Candidate, job.Start = plan.Analysis.Ref, len(jobs)+1, candidate, start
			job.Seed, job.MinDistance = identity+uint64(shard), o.MinDistance
			jobs = append(jobs, job)
		}
	}
	for i := range jobs {
		jobs[i].Parts = len(jobs) + 1
	}
	return jobs
}

// shards is the work for one candidate. The paper's methods have no budget but their starts.
func shards(o wire.Options, warm bool) []pipeline.ImproveJob {
	starts := cmp.Or(o.ImproveStarts, int(math.Ceil(paperStarts*o.Effort)))
	switch o.Method {
	case "rs":
		return nil
	case "rsi":
		return []pipeline.ImproveJob{{Method: pipeline.Interchange}}
	case "rsvns":
		return []pipeline.ImproveJob{{Method: pipeline.TreeVNS, Starts: starts}} // each start builds on the last
	case "crr":
		return split(pipeline.ConstrainedRestart, starts, 0)
	}
	if warm {
		return []pipeline.ImproveJob{{Method: pipeline.Interchange, Steps: int64(math.Ceil(warmSteps * o.Effort))}}
	}
	jobs := []pipeline.ImproveJob{{Method: pipeline.Interchange, Steps: int64(math.Ceil(shardSteps * o.Effort))}}
	jobs = append(jobs, split(pipeline.TreeVNS, starts, shardSteps/shardStarts)...)
	return append(jobs, split(pipeline.ConstrainedRestart, starts, shardSteps/shardStarts)...)
}

func split(method string, starts int, stepsPerStart int64) []pipeline.ImproveJob {
	jobs := make([]pipeline.ImproveJob, min((starts+shardStarts-1)/shardStarts, mostShards))
	for i := range jobs {
		share := (starts + i) / len(jobs)
		jobs[i] = pipeline.ImproveJob{Method: method, Starts: share, Steps: stepsPerStart * int64(share)}
	}
	return jobs
}

func seedOf(seed uint64, start pipeline.Found) uint64 {
	members, _ := start.Members.MarshalBinary() // never fails
	hash := fnv.New64a()
	fmt.Fprintln(hash, seed)
	hash.Write(members)
	return hash.Sum64()
}
