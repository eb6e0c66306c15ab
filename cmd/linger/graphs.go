package main

import (
	"context"
	"errors"
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/client"
)

func graphsCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "graphs",
		Short: "List graphs, or delete one",
		Example: `  linger graphs
  linger graphs --delete karate`,
		Args: cobra.NoArgs,
	}
	var doomed graphFlag
	cmd.Flags().Var(&doomed, "delete", "delete this graph, for good")
	asJSON := cmd.Flags().Bool("json", false, "print a line of JSON for each graph")
	connection := addClientFlags(cmd.Flags())

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return connection.withClient(c, func(linger *client.Client, _ *bus.Bus) error {
			if doomed != "" {
				return deleteGraph(cmd.Context(), c, linger, string(doomed))
			}
			return listGraphs(cmd.Context(), c, linger, *asJSON)
		})
	}
	return cmd
}

func listGraphs(ctx context.Context, c console, linger *client.Client, asJSON bool) error {
	graphs, err := linger.Graphs(ctx)
	switch {
	case err != nil:
		return err
	case asJSON:
		for _, g := range graphs {
			err = errors.Join(err, printJSON(c.out, &g))
		}
		return err
	case len(graphs) == 0:
		c.note("There are no graphs yet. Start one with `linger feed --graph ID FILE`.")
		return nil
	}
	table := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "id\tversion\tnodes\tedges\tcomponents\twindow")
	for _, g := range graphs {
		window := "none"
		if g.Window > 0 {
			window = g.Window.String()
		}
		fmt.Fprintf(table, "%s\t%d\t%s\t%s\t%s\t%s\n", g.ID, g.Version, words.Number(g.Nodes), words.Number(g.Edges), words.Number(g.Components), window)
	}
	return table.Flush()
}

func deleteGraph(ctx context.Context, c console, linger *client.Client, graph string) error {
	version, err := linger.Delete(ctx, graph)
	if err != nil {
		return err
	}
	progress := c.startProgress("waiting for the running analysis")
	defer progress.stop()
	_, err = linger.AwaitReport(ctx, graph, version)
	return err
}
