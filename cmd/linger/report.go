package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

// graphFlag is a graph's id.
type graphFlag string

func (g *graphFlag) Type() string   { return "id" }
func (g *graphFlag) String() string { return string(*g) }

func (g *graphFlag) Set(id string) error {
	*g = graphFlag(id)
	return wire.ValidateGraphID(id)
}

func addGraphFlag(cmd *cobra.Command, id *string) {
	cmd.Flags().VarP((*graphFlag)(id), "graph", "g", "the graph's id")
	_ = cmd.MarkFlagRequired("graph") // fails only for an unknown flag
}

func reportCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report --graph ID",
		Short: "Show a graph's latest report",
		Example: `  linger report --graph karate
  linger report --graph karate -o report.html -o members.csv`,
		Args: graphByFlag,
	}
	var graph string
	addGraphFlag(cmd, &graph)
	output := addOutputFlags(cmd.Flags())
	failOnError := cmd.Flags().Bool("fail-on-error", false, "exit with status 1, after showing it, if the report has an error")
	connection := addClientFlags(cmd.Flags())

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := output.check(""); err != nil {
			return err
		}
		return connection.withClient(c, func(linger *client.Client, b *bus.Bus) error {
			report, snapshot, err := latest(cmd.Context(), linger, b, graph, len(output.paths) > 0)
			if errors.Is(err, client.ErrNoReport) {
				return fmt.Errorf("%w yet: `linger graphs` lists those that have one", err)
			} else if err != nil {
				return err
			}
			if err := output.write(cmd.Context(), c, report, snapshot); err != nil {
				return err
			}
			if *failOnError && report.Error != "" {
				return fmt.Errorf("version %d of %s was not analysed: %s", report.Graph.Version, graph, report.Error)
			}
			return nil
		})
	}
	return cmd
}

// latest fetches a report and, if asked, its version of the graph, which a busy feed may collect in between.
func latest(ctx context.Context, linger *client.Client, b *bus.Bus, graph string, withGraph bool) (*wire.Report, *pipeline.Snapshot, error) {
	for tried := uint64(0); ; {
		report, err := linger.Report(ctx, graph)
		if err != nil || !withGraph {
			return report, nil, err
		}
		snapshot, err := pipeline.LoadSnapshot(ctx, b, pipeline.Ref{Graph: graph, Version: report.Graph.Version})
		if !errors.Is(err, pipeline.ErrObsolete) || report.Graph.Version == tried {
			return report, snapshot, err
		}
		tried = report.Graph.Version
	}
}
