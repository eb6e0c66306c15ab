package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/lingergraph/linger/internal/feed"
	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

const standardInput = "-"

func addInputFlags(flags *pflag.FlagSet) *format.Options {
	o := &format.Options{}
	flags.StringVar(&o.Format, "format", "", "input format, if not detected: "+strings.Join(format.Names(), ", "))
	flags.StringSliceVar(&o.Columns, "columns", nil, "column order or names, such as source,target,weight,time,until,action; _ skips one")
	flags.StringVar(&o.Delimiter, "delimiter", "", "comma, semicolon, tab, space or one character, if not detected")
	flags.StringVar(&o.Header, "header", "", "yes or no: whether the first row is a header, if not detected")
	flags.StringVar(&o.Decimal, "decimal", "", "point or comma, for weights such as 1,234")
	flags.StringVar(&o.Encoding, "encoding", "", "character set, if not detected")
	flags.StringVar(&o.Sheet, "sheet", "", "sheet of a workbook")
	flags.StringSliceVar(&o.Missing, "missing", nil, "`words` that mark a missing end, if not detected; '' makes every word a node")
	flags.StringVar(&o.Split, "split", "", "the `character` between the nodes of a cell that lists several, or none")
	flags.Func("min-weight", "drop edges of this `weight` or less", func(text string) error {
		weight, err := strconv.ParseFloat(text, 64)
		o.MinWeight = &weight
		return err
	})
	flags.BoolVar(&o.SkipBadRows, "skip-bad-rows", false, "skip, count and show the rows that cannot be read")
	return o
}

func (c console) open(ctx context.Context, path string) (io.ReadCloser, error) {
	if path == standardInput {
		return io.NopCloser(c.in), nil
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder, not a file", path)
	}
	var file *os.File
	// Opening a named pipe waits for its writer.
	if err := interruptibly(ctx, func() (err error) { file, err = os.Open(path); return err }); err != nil {
		return nil, err
	}
	return file, nil
}

// loaded is a network that has been read, with its notes in the command line's words.
type loaded struct {
	*format.Network
	Notes []string
}

func (c console) readNetwork(ctx context.Context, path string, options format.Options) (*loaded, error) {
	file, err := c.open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return c.read(ctx, file, path, options, adviser{})
}

func (c console) read(ctx context.Context, file io.Reader, path string, options format.Options, advise adviser) (*loaded, error) {
	progress := c.startProgress("reading " + words.Printable(filepath.Base(path)))
	network, err := format.Read(ctx, file, path, options)
	progress.stop()
	if err != nil {
		return nil, advise.explain(err)
	}
	if network.Reading != "" {
		c.note(network.Reading)
	}
	c.note(advise.spell(network.Warnings...)...)
	return &loaded{network, advise.spell(network.Notes...)}, nil
}

func (c console) note(notes ...string) {
	for _, note := range notes {
		fmt.Fprintln(c.err, "note:", words.Printable(note))
	}
}

// replacement is the update that makes a graph just what a file holds.
func replacement(network *loaded) wire.Update {
	return wire.Update{Replace: true, Table: feed.TableOf(network.Network)}
}

var notInGraphID = regexp.MustCompile(`[^A-Za-z0-9_-]+`)

// graphID names a graph after its file.
func graphID(path string) string {
	if path == standardInput {
		return "stdin"
	}
	name, _, _ := strings.Cut(strings.TrimPrefix(filepath.Base(path), "out."), ".") // KONECT's files are out.NAME
	if name = strings.Trim(notInGraphID.ReplaceAllString(name, "-"), "-"); name == "" {
		return "graph"
	}
	return name[:min(len(name), 64)]
}
