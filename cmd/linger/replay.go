package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/render"
	"github.com/lingergraph/linger/internal/replay"
	"github.com/lingergraph/linger/shared/wire"
)

// replayStep is one line of `replay --json`: the step's report, with its events.
type replayStep struct {
	*wire.Report
	Events []wire.Event `json:"events"`
}

type replayFlags struct {
	steps    replay.Config
	output   *outputFlags
	analysis *analysisFlags
	input    *format.Options
	settings pipeline.Settings
}

func replayCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "replay FILE --window DURATION --step DURATION",
		Short: "Follow the communities of a time-stamped file",
		Long: `Plays a time-stamped edge list, sorted or not, through the pipeline, analyses
every step, and tells when communities form, grow, merge, split and die.
A row may give its edge an end, or remove it. Steps end at whole multiples of
--step since 1970, in UTC. The output is the same every time, unless --exact
lets a solver's time limit in.`,
		Example: `  linger replay meetings.csv --window 7d --step 1d -o timeline.html
  linger replay contacts.tsv --columns time,source,target --window 1h --step 1h --json
  linger replay coauthors.csv --window 5y --step 1y`,
		Args: oneFile,
	}
	r := &replayFlags{}
	cmd.Flags().Var(&r.steps.Window, "window", "how long an edge lasts after it was last seen; 0 is for ever")
	cmd.Flags().Var(&r.steps.Step, "step", "time between analyses, such as 1h, 1d, 1mo or 1y (default the window)")
	cmd.Flags().Var((*durationFlag)(&r.steps.MaxGap), "max-gap", "longest stretch without a row that is played; a row beyond one is an outlier (default by the file)")
	r.output = addOutputFlags(cmd.Flags())
	cmd.Flags().Lookup("json").Usage = "print each step's report, with its events, as a line of JSON"
	cmd.Flags().Lookup("output").Usage = "also export to this `file`; may repeat. The timeline: .html, .json; events: .csv;\n" +
		"each step's members: members.csv"
	r.analysis = addAnalysisFlags(cmd.Flags(), wire.Options{Exact: "off"})
	r.input = addInputFlags(cmd.Flags())
	addHiGHSFlag(cmd.Flags(), &r.settings)
	addMemoryFlag(cmd.Flags(), &r.settings)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if r.steps.Step.IsZero() {
			r.steps.Step = r.steps.Window
		}
		if r.steps.Step.IsZero() {
			return usagef("replay needs --window, --step or both, such as --window 7d --step 1d")
		}
		if err := errors.Join(r.analysis.check(), checkSolver(r.analysis.Options, r.settings)); err != nil {
			return err
		}
		if err := timelineExporters.check(r.output.paths, args[0]); err != nil {
			return err
		}
		r.input.Timed, r.input.Changes, r.input.Weighted, r.input.CountRepeats = true, true, r.analysis.Weighted, true
		network, err := c.readNetwork(cmd.Context(), args[0], *r.input)
		if err != nil {
			return err
		}
		r.steps.SkipOutliers = r.input.SkipBadRows
		schedule, err := replay.Plan(network.Network, r.steps)
		if err != nil {
			return err
		}
		notes := slices.Concat(network.Notes, schedule.Notes)
		c.note(notes...)
		if network.Removes != nil && !r.steps.Window.IsZero() {
			c.note("The window also ends edges that no row removes. To keep them, give --step alone.")
		}
		return withLocal(cmd.Context(), graphID(args[0]), r.settings, func(ctx context.Context, l *local) error {
			return r.play(ctx, c, l, schedule, notes)
		})
	}
	return cmd
}

func (r *replayFlags) play(ctx context.Context, c console, l *local, schedule *replay.Schedule, notes []string) error {
	progress := c.startProgress("replaying")
	defer progress.stop()
	if terminalWidth(c.out) > 0 {
		progress.stop() // the results show the progress
	}

	events, timeline := eventReader{bus: l.host.Env.Bus, graph: l.graph}, render.NewTimeline(l.graph, notes)
	analysed, refusal := false, ""
	for i, update := range schedule.Updates() {
		if i == 0 {
			update.Options = &r.analysis.Options
		}
		report, err := l.analyze(ctx, update, nil)
		if err != nil {
			return err
		}
		analysed, refusal = analysed || report.Error == "", cmp.Or(refusal, report.Error)
		result := replayStep{Report: report}
		if result.Events, err = events.unread(ctx); err != nil {
			return err
		}
		if err := r.print(c, &result); err != nil {
			return err
		}
		if len(r.output.paths) > 0 {
			timeline.Add(report, result.Events)
		}
		progress.set(pipeline.Progress{Stage: "replaying", Done: i + 1, Total: schedule.Steps()})
	}
	if !analysed {
		return fmt.Errorf("no step could be analysed: %w", inFlagWords(refusal))
	}
	return timelineExporters.write(ctx, c, r.output.paths, timeline)
}

func (r *replayFlags) print(c console, step *replayStep) error {
	if r.output.json {
		return printJSON(c.out, step)
	}
	text := fmt.Sprintf("%s  %s\n", clockTime(step.Graph.Time), describeFindings(step.Report))
	for _, line := range eventLines(step.Events, eventRoomOf(c.out)) {
		text += "  " + line + "\n"
	}
	_, err := fmt.Fprint(c.out, text)
	return err
}

// eventReader reads a graph's events as far as they go. A version's are all stored before its report is.
type eventReader struct {
	bus   *bus.Bus
	graph string
	next  uint64
}

func (r *eventReader) unread(ctx context.Context) ([]wire.Event, error) {
	events := []wire.Event{}
	for {
		m, err := r.bus.Next(ctx, bus.EventOf(r.graph, bus.AnyToken), r.next)
		if errors.Is(err, bus.ErrNotFound) {
			return events, nil
		} else if err != nil {
			return nil, err
		}
		event, err := bus.Open[wire.Event](ctx, r.bus, m)
		if err != nil {
			return nil, err
		}
		event.Time = event.Time.UTC()
		events, r.next = append(events, *event), m.Sequence+1
	}
}
