package main

import (
	"context"
	"errors"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/wire"
)

func analyzeCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "analyze FILE",
		Short: "Find the communities of one network",
		Long: `Puts every node of a network in a group, and says which groups are more than chance.
Also draws the persistence curve, and lists the communities at its peaks.
FILE is an edge list, a spreadsheet or a network format; - is standard input.`,
		Example: `  linger analyze network.csv
  linger analyze network.gml --k 5,19 --exact on
  linger analyze network.csv --weighted --containing Tyrion
  linger analyze network.txt.gz -o report.html -o members.csv`,
		Aliases: []string{"analyse"},
		Args:    oneFile,
	}
	output := addOutputFlags(cmd.Flags())
	analysis := addAnalysisFlags(cmd.Flags(), wire.Options{})
	input := addInputFlags(cmd.Flags())
	var settings pipeline.Settings
	addHiGHSFlag(cmd.Flags(), &settings)
	addMemoryFlag(cmd.Flags(), &settings)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := analysis.check(); err != nil {
			return err
		}
		if err := errors.Join(output.check(args[0]), output.checkAnswers(analysis.Options)); err != nil {
			return err
		}
		report, snapshot, err := c.analyzeFile(cmd.Context(), args[0], *input, analysis.Options, settings)
		if err != nil {
			return err
		}
		return output.write(cmd.Context(), c, report, snapshot)
	}
	return cmd
}

func (c console) analyzeFile(ctx context.Context, path string, input format.Options, options wire.Options, settings pipeline.Settings,
) (report *wire.Report, snapshot *pipeline.Snapshot, err error) {
	if err := checkSolver(options, settings); err != nil {
		return nil, nil, err
	}
	input.Weighted, options.NoTracking = options.Weighted, true
	if info, err := os.Stat(path); err == nil {
		const bytesPerRow = 12
		prepareHeap(info.Size() / bytesPerRow)
	}
	network, err := c.readNetwork(ctx, path, input)
	if err != nil {
		return nil, nil, err
	}
	prepareHeap(int64(len(network.Ends) / 2))
	collectSooner(len(network.Ends) / 2)
	notes, update := network.Notes, replacement(network)
	update.Options = &options

	progress := c.startProgress("building the graph")
	defer progress.stop()
	err = withLocal(ctx, graphID(path), settings, func(ctx context.Context, l *local) (err error) {
		if report, err = l.analyze(ctx, update, progress); err != nil {
			return err
		} else if report.Error != "" {
			return inFlagWords(report.Error)
		}
		report.Notes = slices.Insert(report.Notes, 0, notes...)
		snapshot, err = l.snapshot(ctx, report)
		return err
	})
	return report, snapshot, err
}
