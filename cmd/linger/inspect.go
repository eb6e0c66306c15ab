package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/services/ingest"
	"github.com/lingergraph/linger/shared/wire"
)

type inspection struct {
	Schema    int               `json:"schema"`
	Graph     wire.GraphInfo    `json:"graph"`
	Notes     []string          `json:"notes"`
	Format    string            `json:"format"`
	Records   int               `json:"records"`
	Decisions []format.Decision `json:"decisions"`
}

func inspectCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Show how a file is read",
		Long:  "Shows a file's format, each decision made in reading it, its counts, and what was merged or dropped.",
		Example: `  linger inspect network.xlsx
  linger inspect contacts.tsv --columns time,source,target --json`,
		Args: oneFile,
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	input := addInputFlags(cmd.Flags())
	cmd.Flags().BoolVar(&input.Weighted, "weighted", false, "read edge weights too")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		network, err := c.readNetwork(cmd.Context(), args[0], *input)
		if err != nil {
			return err
		}
		update := replacement(network)
		update.Options = &wire.Options{Weighted: input.Weighted}
		found := inspection{Schema: wire.Schema, Format: network.Format, Records: len(network.Ends) / 2, Decisions: network.Decisions}
		var notes []string
		if err := interruptibly(cmd.Context(), func() (err error) {
			found.Graph, notes, err = ingest.Inspect(pipeline.Ref{Graph: graphID(args[0]), Version: 1}, &update)
			return err
		}); err != nil {
			return err
		}
		if found.Notes = append(append([]string{}, network.Notes...), notes...); *asJSON {
			return printJSON(c.out, &found)
		}
		return found.print(c.out)
	}
	return cmd
}

func (i *inspection) print(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, decision := range i.Decisions {
		fmt.Fprintf(table, "%s\t%s\n", words.Printable(decision.What), words.Printable(decision.Choice))
	}
	fmt.Fprintf(table, "records\t%s\nnodes\t%s\nedges\t%s\ncomponents\t%s\nanalysed nodes\t%s\n", words.Number(i.Records),
		words.Number(i.Graph.Nodes), words.Number(i.Graph.Edges), words.Number(i.Graph.Components), words.Number(i.Graph.AnalyzedNodes))
	for _, note := range i.Notes {
		fmt.Fprintf(table, "note\t%s\n", words.Printable(note))
	}
	return table.Flush()
}
