package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/feed"
	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

type feedFlags struct {
	feed.Config
	from, results        string
	replace, set, remove bool
	wait, json           bool
	window               windowFlag
	clock                timeFlag
	// weighted is the graph's own option, so that a later feed needs no flag to keep its weights.
	weighted bool
	analysis *analysisFlags
	input    *format.Options
}

func feedCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "feed --graph ID [FILE | --from SUBJECT]",
		Short: "Send edges or updates to a running Linger",
		Long: `Sends a file in batches, or follows standard input (-) as its lines arrive.
The input is any format that analyze reads, or JSON updates, each on a new line.
With --from it reads your own JSON or MessagePack events from their NATS stream,
each once, and --columns names their fields.

Times are sent when a header or --columns names them. Analysis options and the
window stay as they are unless given; without an input, only they are sent.`,
		Example: `  linger feed --graph karate examples/data/karate.edges --replace --wait
  tail -f edges.log | linger feed --graph live --window 1h -
  linger feed --graph calls calls.csv --resume
  linger feed --graph mail --from mail.sent --columns from,to,_,ts --window 7d
  echo '{"remove_nodes": ["1"]}' | linger feed --graph karate -
  linger feed --graph karate --top 3`,
		Args: cobra.MaximumNArgs(1),
	}
	f, flags := &feedFlags{}, cmd.Flags()
	addGraphFlag(cmd, &f.Graph)
	flags.StringVar(&f.from, "from", "", "read events, one to a message, from the stream that holds this `subject`")
	flags.BoolVar(&f.Resume, "resume", false, "send only the rows of FILE that the graph has not had")
	flags.BoolVar(&f.replace, "replace", false, "make the graph just this input, all at once")
	flags.BoolVar(&f.set, "set", false, "set the edges' weights instead of adding to them")
	flags.BoolVar(&f.remove, "remove", false, "remove these edges")
	flags.Var(&f.window, "window", "how long an edge lasts after it was last seen; 0 is for ever")
	flags.Var(&f.clock, "clock", "first set the graph's clock, even backwards, to a time or to now")
	flags.IntVar(&f.Batch, "batch", 1000, "most edges in one update")
	flags.BoolVar(&f.wait, "wait", false, "return only when a report covers what was sent; with --from, stop at the stream's end")
	flags.BoolVar(&f.json, "json", false, "print the summary as JSON")
	flags.StringVar(&f.results, "results", "", "encoding of the graph's reports and events on NATS: msgpack or json")
	f.analysis = addAnalysisFlags(flags, wire.Options{})
	f.input = addInputFlags(flags)
	flags.Lookup("format").Usage += ", or " + feed.UpdatesFormat
	connection := addClientFlags(flags)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := f.check(args); err != nil {
			return err
		}
		return connection.withClient(c, func(linger *client.Client, b *bus.Bus) error { return f.run(cmd.Context(), c, linger, b, args) })
	}
	return cmd
}

func (f *feedFlags) check(args []string) error {
	hasSettings := f.window.length != nil || !f.clock.IsZero() || f.analysis.anyGiven() || f.results != ""
	switch {
	case f.replace && f.set || f.remove && (f.replace || f.set):
		return usagef("give only one of --replace, --set and --remove")
	case f.Batch < 1:
		return usagef("--batch must be above 0")
	case f.results != "" && f.results != "json" && f.results != "msgpack":
		return usagef("--results is %q, but must be msgpack or json", f.results)
	case f.replace && f.Resume:
		return usagef("--replace sends all or nothing, so it needs no --resume")
	case f.from != "" && (len(args) > 0 || f.replace):
		return usagef("--from takes neither a FILE nor --replace")
	case f.from != "" && !isSubject(f.from):
		return usagef("--from is %q, but must be a NATS subject such as mail.sent or 'mail.>'", f.from)
	case f.from == "" && len(args) == 0 && (f.replace || f.set || f.remove || f.Resume || !hasSettings):
		return usagef("feed takes one FILE, or - for standard input, or --from SUBJECT")
	case f.Resume && len(args) > 0 && args[0] == standardInput:
		return usagef("--resume needs a FILE, since standard input cannot be read again")
	}
	return f.analysis.check()
}

func isSubject(text string) bool {
	return !strings.ContainsAny(text, " \t\r\n") && !strings.Contains("."+text+".", "..") && !strings.Contains("."+text, ".>.")
}

func (f *feedFlags) run(ctx context.Context, c console, linger *client.Client, b *bus.Bus, args []string) error {
	f.Say = func(heading, text string) { fmt.Fprintf(c.err, "%s: %s\n", heading, words.Printable(text)) }
	f.SkipBadRows = f.input.SkipBadRows
	if f.set {
		f.Mode = feed.Set
	} else if f.remove {
		f.Mode = feed.Remove
	}
	s, err := feed.Open(ctx, b, f.Config)
	if err != nil {
		return err
	}
	if s.Settings, err = f.settingsOver(s.Options()); err != nil {
		return err
	}
	switch {
	case f.from != "":
		err = f.sendStream(ctx, s)
		if ctx.Err() != nil && !f.wait {
			return printSummary(c, &s.Summary, f.json) // this is how such a feed ends
		}
	case len(args) == 1:
		err = f.sendFile(ctx, c, s, args[0])
	case f.weighted && !s.Options().Weighted:
		c.note("Edges that a file gave without --weighted weigh 1 for each listing. For its weights, feed it again with --replace.")
	}
	var report *wire.Report
	if err == nil {
		report, err = f.finish(ctx, c, linger, s)
	}
	if err != nil {
		f.sayWhatIsStored(c, s)
		return err
	}
	if err = printSummary(c, &s.Summary, f.json); report != nil && report.Error != "" {
		err = errors.Join(err, fmt.Errorf("it could not be analysed: %w", inFlagWords(report.Error)))
	}
	return err
}

// settingsOver is the update that changes what the command line gives, and keeps the graph's other options.
func (f *feedFlags) settingsOver(current wire.Options) (wire.Update, error) {
	settings := wire.Update{Window: f.window.length, Clock: f.clock.Time}
	options, err := f.analysis.over(current)
	f.weighted = options.Weighted
	if f.analysis.anyGiven() || f.results != "" {
		options.Encoding = cmp.Or(f.results, options.Encoding)
		settings.Options = &options
	}
	return settings, err
}

// finish sends any settings that are left and, with --wait, waits for the report.
func (f *feedFlags) finish(ctx context.Context, c console, linger *client.Client, s *feed.Sender) (*wire.Report, error) {
	progress := c.startProgress("waiting for ingest")
	defer progress.stop()
	if err := s.Finish(ctx); err != nil || !f.wait || s.Version == 0 {
		return nil, err
	}
	if err := s.AskForReport(ctx); err != nil {
		return nil, err
	}
	progress.set(pipeline.Progress{Stage: "waiting for the report"})
	return linger.AwaitReport(ctx, f.Graph, s.Version)
}

func (f *feedFlags) sayWhatIsStored(c console, s *feed.Sender) {
	if s.Changes > 0 {
		c.note(fmt.Sprintf("%s in %s had been stored by then.", words.Count(s.Changes, "change"), words.Count(s.Updates, "update")))
		if s.Resumable() && !f.Resume && !f.replace && f.from == "" {
			c.note("To go on from there, run this again with --resume.")
		}
	}
	if s.SettingsStored {
		c.note("The window and options that were given are in force.")
	}
}

func printSummary(c console, s *feed.Summary, asJSON bool) (err error) {
	var losses string
	if s.Skipped > 0 {
		losses += "; skipped " + words.Count(s.Skipped, "bad row")
	}
	if s.Late > 0 {
		losses += "; dropped " + words.Count(s.Late, "late edge")
	}
	switch {
	case asJSON:
		err = printJSON(c.out, s)
	case s.Version != 0:
		_, err = fmt.Fprintf(c.out, "%s is at version %d, after %s in %s%s\n", s.Graph, s.Version, words.Count(s.Changes, "change"), words.Count(s.Updates, "update"), losses)
	case losses != "":
		c.note("Nothing was sent" + losses + ".")
	}
	if s.Rejected > 0 {
		err = errors.Join(err, fmt.Errorf("%s rejected, changing nothing", words.Count(s.Rejected, "update")))
	}
	if s.Stray > 0 {
		err = errors.Join(err, fmt.Errorf("%s rejected for a stray time; the others were sent", words.Count(s.Stray, "edge")))
	}
	return err
}
