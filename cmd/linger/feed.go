package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

type feedFlags struct {
	graph, results       string
	batch                int
	replace, set, remove bool
	wait, json           bool
	window               durationFlag
	windowGiven          bool
	// weighted is the graph's own option, so that a later feed needs no flag to keep its weights.
	weighted bool
	analysis *analysisFlags
	input    *format.Options
}

// feedSummary is what `feed --json` prints.
type feedSummary struct {
	Graph    string `json:"graph"`
	Version  uint64 `json:"version"`
	Updates  int    `json:"updates"`
	Changes  int    `json:"changes"`
	Rejected int    `json:"rejected"`
}

func feedCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "feed --graph ID [FILE]",
		Short: "Send edges or updates to a running Linger",
		Long: `Sends a file in batches, or follows standard input (-) as its lines arrive.
The input is any format that analyze reads, or JSON updates, each on a new line.
Times are sent when a header or --columns names them. Analysis options and the
window stay as they are unless given; without FILE, only they are sent.`,
		Example: `  linger feed --graph karate examples/data/karate.edges --replace --wait
  tail -f edges.log | linger feed --graph live --window 1h -
  echo '{"remove_nodes": ["1"]}' | linger feed --graph karate -
  linger feed --graph karate --top 3`,
		Args: cobra.MaximumNArgs(1),
	}
	f, flags := &feedFlags{}, cmd.Flags()
	addGraphFlag(cmd, &f.graph)
	flags.BoolVar(&f.replace, "replace", false, "make the graph just this input, all at once")
	flags.BoolVar(&f.set, "set", false, "set the edges' weights instead of adding to them")
	flags.BoolVar(&f.remove, "remove", false, "remove these edges")
	flags.Var(&f.window, "window", "how long an edge lasts after it was last seen; 0 is for ever")
	flags.IntVar(&f.batch, "batch", 1000, "most edges in one update")
	flags.BoolVar(&f.wait, "wait", false, "return only when a report covers what was sent")
	flags.BoolVar(&f.json, "json", false, "print the summary as JSON")
	flags.StringVar(&f.results, "results", "", "encoding of the graph's reports and events on NATS: msgpack or json")
	f.analysis = addAnalysisFlags(flags, wire.Options{})
	f.input = addInputFlags(flags)
	flags.Lookup("format").Usage += ", or " + updatesFormat
	connection := addClientFlags(flags)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		f.windowGiven = flags.Changed("window")
		if err := f.check(args); err != nil {
			return err
		}
		return connection.withClient(c, func(linger *client.Client, _ *bus.Bus) error { return f.run(cmd.Context(), c, linger, args) })
	}
	return cmd
}

func (f *feedFlags) check(args []string) error {
	switch {
	case f.replace && f.set || f.remove && (f.replace || f.set):
		return usagef("give only one of --replace, --set and --remove")
	case f.batch < 1:
		return usagef("--batch must be above 0")
	case f.results != "" && f.results != "json" && f.results != "msgpack":
		return usagef("--results is %q, but must be msgpack or json", f.results)
	case len(args) == 0 && (f.replace || f.set || f.remove || !f.windowGiven && !f.analysis.anyGiven() && f.results == ""):
		return usagef("feed takes one FILE, or - for standard input")
	}
	return f.analysis.check()
}

func (f *feedFlags) run(ctx context.Context, c console, linger *client.Client, args []string) error {
	s := &sender{summary: feedSummary{Graph: f.graph}}
	s.feeder = linger.NewFeeder(f.graph, func(r *wire.Rejection) {
		s.summary.Rejected++
		fmt.Fprintln(c.err, "rejected:", words.Printable(r.Reason))
	})
	if f.windowGiven {
		s.settings.Window = (*wire.Duration)(&f.window)
	}
	options, err := linger.Options(ctx, f.graph)
	if err != nil {
		return err
	}
	wasWeighted := options.Weighted
	if options, err = f.analysis.over(options); err != nil {
		return err
	}
	if options.Weighted && !wasWeighted && len(args) == 0 {
		c.note("Edges that a file gave without --weighted weigh 1 for each listing. For its weights, feed it again with --replace.")
	}
	if f.weighted = options.Weighted; f.analysis.anyGiven() || f.results != "" {
		options.Encoding = cmp.Or(f.results, options.Encoding)
		s.settings.Options = &options
	}

	var failure error
	if len(args) == 1 {
		failure = f.sendFile(ctx, c, s, args[0])
	}
	var report *wire.Report
	if failure == nil {
		report, failure = f.finish(ctx, c, linger, s)
	}
	if failure != nil {
		if s.summary.Changes > 0 {
			c.note(fmt.Sprintf("%s in %s had been stored by then.", words.Count(s.summary.Changes, "change"), words.Count(s.summary.Updates, "update")))
		}
		if s.settingsStored {
			c.note("The window and options that were given are in force.")
		}
		return failure
	}
	if err = s.summary.print(c, f.json); report != nil && report.Error != "" {
		err = errors.Join(err, fmt.Errorf("it could not be analysed: %w", inFlagWords(report.Error)))
	}
	return err
}

// adviser knows that weights are read here for --set, or for an option that the graph keeps.
func (f *feedFlags) adviser() adviser {
	if f.set {
		return adviser{unweighted: "leave out --set"}
	}
	return adviser{unweighted: "pass --weighted=false"}
}

// finish waits until all that was sent is applied and, with --wait, reported.
func (f *feedFlags) finish(ctx context.Context, c console, linger *client.Client, s *sender) (*wire.Report, error) {
	progress := c.startProgress("waiting for ingest")
	defer progress.stop()
	if err := s.sendSettings(ctx); err != nil {
		return nil, err
	}
	if err := s.flush(ctx); err != nil || !f.wait || s.summary.Version == 0 {
		return nil, err
	}
	progress.set(pipeline.Progress{Stage: "waiting for the report"})
	return linger.AwaitReport(ctx, f.graph, s.summary.Version)
}

func (f *feedFlags) sendFile(ctx context.Context, c console, s *sender, path string) error {
	file, err := c.open(ctx, path)
	if err != nil {
		return err
	}
	defer file.Close()
	how, input := addEdges, *f.input
	if f.set {
		how = setEdges
	} else if f.remove {
		how = removeEdges
	}
	input.Weighted, input.CountRepeats, input.TimesIfNamed = f.weighted && !f.remove || f.set, !f.set, true
	advise := f.adviser()
	input.Notify = func(note fault.Note) { c.note(advise.spell(note)...) }

	buffered := bufio.NewReaderSize(file, 64<<10)
	if path == standardInput && !f.replace {
		if err := s.awaitInput(ctx, buffered); err != nil {
			return err
		}
	}
	isUpdates := input.Format == updatesFormat
	if input.Format == "" {
		if err := interruptibly(ctx, func() error { isUpdates = beginsWithUpdate(buffered); return nil }); err != nil {
			return err
		}
	}
	switch {
	case isUpdates && (f.replace || how != addEdges):
		return usagef("the input is JSON updates, which say for themselves what to replace, set and remove")
	case isUpdates:
		return s.followUpdates(ctx, c, buffered)
	case path == standardInput && !f.replace:
		return advise.explain(s.followRecords(ctx, buffered, input, f.batch, how))
	}
	network, err := c.read(ctx, buffered, path, input, advise)
	if err != nil {
		return err
	}
	if c.note(network.Notes...); f.replace {
		return s.sendWhole(ctx, replacement(network))
	}
	return s.sendNetwork(ctx, c, network.Network, f.batch, how)
}

func (s *feedSummary) print(c console, asJSON bool) (err error) {
	if asJSON {
		err = printJSON(c.out, s)
	} else if s.Version != 0 {
		_, err = fmt.Fprintf(c.out, "%s is at version %d, after %s in %s\n", s.Graph, s.Version, words.Count(s.Changes, "change"), words.Count(s.Updates, "update"))
	}
	if s.Rejected > 0 {
		err = errors.Join(err, fmt.Errorf("%s rejected, changing nothing", words.Count(s.Rejected, "update")))
	}
	return err
}
