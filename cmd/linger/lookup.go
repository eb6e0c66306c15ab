package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

func lookupCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "lookup --graph ID [NODE...]",
		Short: "Show the group that a node is in, or a group's members",
		Long: `Prints the group of each node, or with --group a group's members, one to a
line. The answer is as of now, and may be ahead of the graph's latest report.`,
		Example: `  linger lookup --graph live ann zed
  linger lookup --graph live --group c7`,
	}
	var graph string
	var question wire.Lookup
	var asJSON bool
	addGraphFlag(cmd, &graph)
	cmd.Flags().StringVar(&question.Group, "group", "", "list the members of the group with this `id`")
	cmd.Flags().Uint64Var(&question.Version, "version", 0, "wait until the answer covers the update with this `number`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the answer as JSON")
	connection := addClientFlags(cmd.Flags())

	cmd.RunE = func(cmd *cobra.Command, nodes []string) error {
		if (len(nodes) == 0) == (question.Group == "") {
			return usagef("lookup needs either some nodes or --group")
		}
		for _, node := range nodes {
			question.Nodes = append(question.Nodes, wire.Label(node))
		}
		return connection.withClient(c, func(linger *client.Client, _ *bus.Bus) error {
			switch answer, err := linger.Lookup(cmd.Context(), graph, question); {
			case err != nil:
				return err
			case question.Group != "" && answer.Group == nil:
				return fmt.Errorf("graph %q has no group %q at version %d", graph, question.Group, answer.Version)
			case asJSON:
				return printJSON(c.out, answer)
			case answer.Group != nil:
				return printMembers(c, answer)
			default:
				return printGroupsOf(c.out, nodes, answer)
			}
		})
	}
	return cmd
}

func printGroupsOf(w io.Writer, nodes []string, answer *wire.LookupAnswer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, node := range nodes {
		group := "not in the graph"
		if id := answer.Nodes[node]; id != nil {
			group = *id
		}
		fmt.Fprintf(table, "%s\t%s\n", words.Printable(node), group)
	}
	return table.Flush()
}

// printMembers leaves only the members on standard output, for a pipe.
func printMembers(c console, answer *wire.LookupAnswer) error {
	group, verdict := answer.Group, "stronger than chance"
	if !group.Significant {
		verdict = "no more than chance"
	}
	fmt.Fprintf(c.err, "%s at version %d: %s, alpha %.4f, %s\n", group.ID, answer.Version, words.Count(group.K, "member"), group.Alpha, verdict)
	if group.Level > 0 {
		c.note("This is a union of groups. The report lists them, with it as their parent.")
	}
	for _, member := range group.Members {
		if _, err := fmt.Fprintln(c.out, words.Printable(member)); err != nil {
			return err
		}
	}
	return nil
}
