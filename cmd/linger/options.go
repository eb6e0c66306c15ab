package main

import (
	"errors"
	"regexp"
	"strings"

	"github.com/spf13/pflag"

	"github.com/lingergraph/linger/shared/wire"
)

// bindOptions makes a flag for each analysis option, with o's values as the defaults.
func bindOptions(o *wire.Options) *pflag.FlagSet {
	flags := pflag.NewFlagSet("analysis", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.StringVar(&o.Grouping, "grouping", o.Grouping, "what the groups maximise: best (the evidence for them), nap or modularity; or off")
	flags.Float64Var(&o.Resolution, "resolution", o.Resolution, "above 1 finer groups, below 1 coarser")
	flags.StringVar(&o.Curve, "curve", o.Curve, "on, or off for the groups alone")
	flags.Var((*durationFlag)(&o.ReportEvery), "report-every", "the least time between a served graph's reports; events and lookups never wait for it")
	flags.Var(&sizesFlag{sizes: &o.K}, "k", "exactly these sizes, such as 5,19, instead of peaks")
	flags.IntVar(&o.MinK, "min-k", o.MinK, "smallest size on the curve (default 2)")
	flags.IntVar(&o.MaxK, "max-k", o.MaxK, "largest size on the curve (default n-1)")
	flags.StringVar(&o.Pick, "pick", o.Pick, "which peaks become communities: top, first, median or all")
	flags.IntVar(&o.Top, "top", o.Top, "how many peaks --pick top takes")
	flags.StringVar((*string)(&o.Containing), "containing", string(o.Containing), "only sets that hold this `node`")
	flags.BoolVar(&o.Weighted, "weighted", o.Weighted, "use edge weights")
	flags.StringVar(&o.Method, "method", o.Method, "best, or the paper's rs, rsi, rsvns or crr, unaided")
	flags.Float64Var(&o.Effort, "effort", o.Effort, "multiplier on the step budgets: less is faster, more is better")
	flags.Uint64Var(&o.Seed, "seed", o.Seed, "seed of every random choice")
	flags.StringVar(&o.Exact, "exact", o.Exact, "prove communities optimal: auto (those that take only a moment), on or off")
	flags.Var((*durationFlag)(&o.ExactTime), "exact-time", "the time for each community's proof under --exact on")
	flags.StringVar(&o.Model, "model", o.Model, "leave the proofs to HiGHS, on this model: compact, or the paper's p1")
	flags.IntVar(&o.Starts, "starts", o.Starts, "Random Shrink's max_start (default 100 in the paper's methods)")
	flags.Var(optionalFlag{&o.RandomSteps}, "random-steps", "Random Shrink's max_random_step (default 0.3 n)")
	flags.IntVar(&o.ImproveStarts, "improve-starts", o.ImproveStarts, "max_start of Tree VNS and Constrained Random Restart (default 100)")
	flags.IntVar(&o.MinDistance, "min-distance", o.MinDistance, "Constrained Random Restart's min_distance")
	return flags
}

// analysisFlags are the options as a command line gives them.
type analysisFlags struct {
	wire.Options
	flags *pflag.FlagSet
}

func addAnalysisFlags(to *pflag.FlagSet, defaults wire.Options) *analysisFlags {
	a := &analysisFlags{Options: defaults.WithDefaults()}
	a.flags = bindOptions(&a.Options)
	to.SortFlags = false
	to.AddFlagSet(a.flags)
	return a
}

// check also refuses the zeros that the wire would read as defaults.
func (a *analysisFlags) check() error {
	for name, isZero := range map[string]bool{
		"top": a.Top == 0, "effort": a.Effort == 0, "resolution": a.Resolution == 0, "exact-time": a.ExactTime == 0, "starts": a.Starts == 0,
		"improve-starts": a.ImproveStarts == 0, "min-distance": a.MinDistance == 0,
	} {
		if isZero && a.flags.Changed(name) {
			return usagef("--%s must be above 0", name)
		}
	}
	if err := a.Validate(); err != nil {
		return usageError{inFlagWords(err.Error())}
	}
	return nil
}

// anyGiven reports whether the command line has an analysis option.
func (a *analysisFlags) anyGiven() (given bool) {
	a.flags.VisitAll(func(flag *pflag.Flag) { given = given || flag.Changed })
	return given
}

// over is current with the options that the command line gives.
func (a *analysisFlags) over(current wire.Options) (wire.Options, error) {
	err := copyGiven(a.flags, bindOptions(&current))
	return current, err
}

var optionNames = regexp.MustCompile(`^(k|pick|top|method|effort|exact|model|starts|grouping|resolution|curve)\b|\b(min_k|max_k|exact_time|random_steps|improve_starts|min_distance|report_every)\b`)

// inFlagWords names the options in a message about them as the command line does.
func inFlagWords(message string) error {
	if strings.HasPrefix(message, "unknown node") {
		return errors.New("--containing: " + message)
	}
	return errors.New(optionNames.ReplaceAllStringFunc(message, func(name string) string { return "--" + strings.ReplaceAll(name, "_", "-") }))
}
