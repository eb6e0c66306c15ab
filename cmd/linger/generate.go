package main

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/lfr"
	"github.com/lingergraph/linger/internal/story"
	"github.com/lingergraph/linger/shared/wire"
)

var storyBegins = time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)

type generateFlags struct {
	nodes         int
	family        string
	seed          uint64
	output, truth string
	story         bool
	pace          durationFlag
	shape         *pflag.FlagSet
}

func generateCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate",
		Short: "Write a benchmark network with planted communities",
		Long: `Writes an LFR benchmark network (Lancichinetti, Fortunato and Radicchi) as an
edge list, or with --story a small evolving network in which groups appear,
grow, merge, split and vanish. Flags that are not given come from the family.`,
		Example: `  linger generate --nodes 10000 -o lfr.edges.gz --truth lfr.truth
  linger generate --family paper --nodes 200 | linger analyze -
  linger generate --story | linger replay - --window 1d --step 1d
  linger generate --story --play 2s | linger feed --graph story -`,
		Args: cobra.NoArgs,
	}
	g, flags := &generateFlags{shape: bindShape(&lfr.Params{})}, cmd.Flags()
	flags.IntVarP(&g.nodes, "nodes", "n", 1000, "number of nodes")
	flags.StringVar(&g.family, "family", "sparse", "sparse (average degree 20), or the paper's dense family: paper")
	flags.Uint64Var(&g.seed, "seed", 1, "seed of every random choice")
	flags.StringVarP(&g.output, "output", "o", "", "write to this `file`, gzipped if it ends in .gz, instead of standard output")
	flags.StringVar(&g.truth, "truth", "", "write each node's planted community, or the story's events, to this `file`")
	flags.AddFlagSet(g.shape)
	flags.BoolVar(&g.story, "story", false, "write the story as a time-stamped edge list, one step a day")
	flags.Var(&g.pace, "play", "with --story, print a step as an update at this pace, round and round")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		switch ctx := cmd.Context(); {
		case g.story && flags.Changed("nodes"):
			return usagef("--story has its own nodes, so leave out --nodes")
		case g.pace != 0 && (!g.story || g.output != ""):
			return usagef("--play goes with --story, and writes to standard output")
		case g.pace != 0:
			return untilStopped(ctx, playStory(ctx, c.out, story.Tell(g.seed), time.Duration(g.pace)))
		case g.story:
			steps := story.Tell(g.seed)
			return g.write(ctx, c, func(w io.Writer) error { return writeStory(w, steps) }, func(w io.Writer) error { return writePlot(w, steps) })
		default:
			return g.writeLFR(ctx, c)
		}
	}
	return cmd
}

func bindShape(p *lfr.Params) *pflag.FlagSet {
	flags := pflag.NewFlagSet("shape", pflag.ContinueOnError)
	flags.SortFlags = false
	flags.Float64Var(&p.AverageDegree, "degree", p.AverageDegree, "average degree")
	flags.IntVar(&p.MaxDegree, "max-degree", p.MaxDegree, "largest degree")
	flags.Float64Var(&p.Mixing, "mixing", p.Mixing, "share of each node's edges that leave its community")
	flags.IntVar(&p.MinSize, "min-size", p.MinSize, "smallest community")
	flags.IntVar(&p.MaxSize, "max-size", p.MaxSize, "largest community")
	flags.Float64Var(&p.DegreeExponent, "degree-exponent", p.DegreeExponent, "exponent of the degrees' power law")
	flags.Float64Var(&p.SizeExponent, "size-exponent", p.SizeExponent, "exponent of the sizes' power law")
	return flags
}

func (g *generateFlags) writeLFR(ctx context.Context, c console) error {
	family, known := map[string]func(int) lfr.Params{"sparse": lfr.Defaults, "paper": lfr.Paper}[g.family]
	if !known {
		return usagef("--family is %q, but must be sparse or paper", g.family)
	}
	params := family(g.nodes)
	params.Seed = g.seed
	if err := copyGiven(g.shape, bindShape(&params)); err != nil {
		return err
	}
	progress := c.startProgress("generating")
	network, err := lfr.Generate(ctx, params)
	if progress.stop(); errors.Is(err, lfr.ErrImpossible) {
		return usageError{err}
	} else if err != nil {
		return err
	}
	return g.write(ctx, c, func(w io.Writer) error {
		return writePairs(w, len(network.Edges), func(i int) (int32, int32) { return network.Edges[i].U, network.Edges[i].V })
	}, func(w io.Writer) error {
		return writePairs(w, len(network.Community), func(v int) (int32, int32) { return int32(v), network.Community[v] })
	})
}

func (g *generateFlags) write(ctx context.Context, c console, network, truth func(io.Writer) error) error {
	if g.truth != "" {
		if err := c.writeOut(ctx, g.truth, truth); err != nil {
			return err
		}
	}
	return c.writeOut(ctx, g.output, func(w io.Writer) error {
		if !strings.HasSuffix(g.output, ".gz") {
			return network(w)
		}
		zipped, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // fails only on an unknown level
		return errors.Join(network(zipped), zipped.Close())
	})
}

// writePairs counts from 1, as the paper does.
func writePairs(w io.Writer, count int, pair func(i int) (int32, int32)) error {
	var line []byte
	for i := range count {
		first, second := pair(i)
		line = append(strconv.AppendInt(line[:0], int64(first)+1, 10), ' ')
		line = append(strconv.AppendInt(line, int64(second)+1, 10), '\n')
		if _, err := w.Write(line); err != nil {
			return err
		}
	}
	return nil
}

func storyDay(step int) string { return storyBegins.AddDate(0, 0, step).Format(time.DateOnly) }

func writeStory(w io.Writer, steps []story.Step) error {
	text := []byte("source,target,time\n")
	for i, step := range steps {
		for _, edge := range step.Edges {
			text = fmt.Appendf(text, "%s,%s,%s\n", edge[0], edge[1], storyDay(i))
		}
	}
	_, err := w.Write(text)
	return err
}

func writePlot(w io.Writer, steps []story.Step) error {
	text := []byte("time,kind,members\n")
	for i, step := range steps {
		for _, event := range step.Events {
			text = fmt.Appendf(text, "%s,%s,%s\n", storyDay(i), event.Kind, strings.Join(event.Members, " "))
		}
	}
	_, err := w.Write(text)
	return err
}

func playStory(ctx context.Context, w io.Writer, steps []story.Step, pace time.Duration) error {
	for i := 0; ; i++ {
		update := wire.Update{Replace: true}
		for _, edge := range steps[i%len(steps)].Edges {
			update.Add = append(update.Add, wire.Edge{Source: edge[0], Target: edge[1]})
		}
		if err := printJSON(w, &update); err != nil {
			return err
		}
		if err := bus.Pause(ctx, pace); err != nil {
			return err
		}
	}
}
