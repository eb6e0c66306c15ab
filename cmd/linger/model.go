package main

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/wholefile"
	"github.com/lingergraph/linger/services/exact"
	"github.com/lingergraph/linger/shared/wire"
)

func modelCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "model FILE --k SIZE",
		Short: "Write the mixed-integer program as an LP file",
		Long: `Writes the program whose optimum is the best connected set of one size, for any
solver that reads the CPLEX LP format. p1 is the paper's model, corrected.
compact asks whether any set beats the best that Linger's search finds.`,
		Example: `  linger model network.csv --k 5 -o k5.lp
  linger model network.csv --k 5 --model p1 > p1.lp`,
		Args: oneFile,
	}
	analysis := &analysisFlags{Options: wire.Options{Exact: "off", Model: "compact", Grouping: "off"}.WithDefaults()}
	analysis.flags = bindOptions(&analysis.Options)
	for _, name := range []string{"k", "model", "containing", "weighted", "effort", "seed"} {
		cmd.Flags().AddFlag(analysis.flags.Lookup(name))
	}
	cmd.Flags().Lookup("k").Usage = "the size of the set"
	cmd.Flags().Lookup("model").Usage = "the model to write: compact, or the paper's p1"
	path := cmd.Flags().StringP("output", "o", "", "write to this `file` instead of standard output")
	input := addInputFlags(cmd.Flags())

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(analysis.K) != 1 {
			return usagef("model needs one size, such as --k 5")
		}
		if err := errors.Join(analysis.check(), checkDestination(*path, args[0])); err != nil {
			return err
		}
		report, snapshot, err := c.analyzeFile(cmd.Context(), args[0], *input, analysis.Options, pipeline.Settings{})
		if err != nil {
			return err
		}
		start := community.NewSet(snapshot.Component, snapshot.Component.Locate(report.Communities[0].Members))
		return c.writeOut(cmd.Context(), *path, func(w io.Writer) error { return exact.WriteModel(w, snapshot, start, analysis.Model) })
	}
	return cmd
}

// writeOut has fill write a file, whole or not at all, or standard output for "" and "-".
func (c console) writeOut(ctx context.Context, path string, fill func(io.Writer) error) error {
	untilInterrupted := func(w io.Writer) error {
		buffered := bufio.NewWriterSize(contextWriter{ctx, w}, 64<<10)
		if err := fill(buffered); err != nil {
			return err
		}
		return buffered.Flush()
	}
	if path == "" || path == "-" {
		return untilInterrupted(c.out)
	}
	return wholefile.Write(path, untilInterrupted)
}

type contextWriter struct {
	ctx context.Context
	to  io.Writer
}

func (w contextWriter) Write(data []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.to.Write(data)
}
