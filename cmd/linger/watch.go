package main

import (
	"cmp"
	"context"
	"fmt"
	"sync"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

type watcher struct {
	console
	graph, only string
	json        bool
	from        client.Subscription

	// mu keeps lines whole.
	mu        sync.Mutex
	lastEvent map[string]uint64
	reported  map[string]bool
	// digest is nil if every event must be printed as it comes.
	digest *eventDigest
}

func watchCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "watch",
		Short: "Print reports and events as they happen",
		Long: `Prints the latest report of a graph, or of every graph, then each new report
and event until it is stopped. In JSON an event has a "kind", and a report none.`,
		Example: `  linger watch
  linger watch --graph live --only events --durable alerts --json
  linger watch --graph live --node ann`,
		Args: graphByFlag,
	}
	w, flags := &watcher{console: c, lastEvent: map[string]uint64{}, reported: map[string]bool{}}, cmd.Flags()
	flags.VarP((*graphFlag)(&w.graph), "graph", "g", "the graph's id (default every graph)")
	flags.StringVar(&w.only, "only", "", "print only reports, or only events")
	flags.StringVar(&w.from.Group, "group", "", "print only the events of the group with this `id`")
	flags.StringVar(&w.from.Node, "node", "", "print only the events of the groups that this `node` joins, is in or leaves")
	flags.BoolVar(&w.from.History, "history", false, "begin with the oldest event that is still retained")
	flags.StringVar(&w.from.Durable, "durable", "", "under this `name`, go on from the last event that was printed")
	flags.BoolVar(&w.json, "json", false, "print a line of JSON for each")
	connection := addClientFlags(flags)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if w.only != "" && w.only != "reports" && w.only != "events" {
			return usagef("--only is %q, but must be reports or events", w.only)
		}
		if w.isNarrowed() {
			if w.only == "reports" {
				return usagef("--group and --node choose among events, so they cannot go with --only reports")
			}
			w.only = "events"
		}
		return untilStopped(cmd.Context(), connection.withClient(c, func(linger *client.Client, _ *bus.Bus) error {
			return w.run(cmd.Context(), linger)
		}))
	}
	return cmd
}

func (w *watcher) isNarrowed() bool { return w.from.Group != "" || w.from.Node != "" }

func (w *watcher) run(ctx context.Context, linger *client.Client) error {
	graph := cmp.Or(w.graph, client.AllGraphs)
	if !w.json && w.from.Durable == "" && terminalWidth(w.out) > 0 {
		w.digest = newEventDigest(w.out)
		defer w.digest.close()
	}
	group, ctx := errgroup.WithContext(ctx)
	if w.only != "reports" {
		group.Go(func() error { return linger.WatchEvents(ctx, graph, w.from, w.printEvent) })
	}
	if w.only != "events" {
		group.Go(func() error { return linger.WatchReports(ctx, graph, w.printReport) })
	}
	return group.Wait()
}

func (w *watcher) printReport(report *wire.Report) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	id := report.Graph.ID
	if report.Deleted && w.graph == "" && !w.reported[id] {
		return nil // it was gone before the watch began
	}
	if w.reported[id] = true; w.json {
		return printJSON(w.out, report)
	}
	if w.digest != nil {
		w.digest.flush(id)
	}
	_, err := fmt.Fprintln(w.out, reportLine(report))
	return err
}

func (w *watcher) printEvent(event *wire.Event) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if last := w.lastEvent[event.Graph]; last != 0 && event.Sequence > last+1 && !w.isNarrowed() {
		w.note(fmt.Sprintf("Events %d to %d of %s expired before they were read.", last+1, event.Sequence-1, event.Graph))
	}
	if w.lastEvent[event.Graph] = event.Sequence; w.json {
		return printJSON(w.out, event)
	}
	if w.digest != nil {
		w.digest.add(event)
		return nil
	}
	_, err := fmt.Fprintf(w.out, "%s version %d: %s\n", event.Graph, event.Version, eventLine(event, eventRoomOf(w.out)))
	return err
}
