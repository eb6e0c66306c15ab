// Package format reads networks from the files that people have: edge lists,
// matrices, spreadsheets and the formats of the usual network tools.
//
// Input passes through three layers. Containers (gzip, zip and the like) are
// unpacked, the bytes are decoded to UTF-8 with plain line feeds, and the
// reader of the detected format feeds one builder. Each layer records what it
// decided, and refuses what it could only guess at.
//
// This package detects the format. Below it are the layers (container, textio,
// build), a package for each family of formats, and the errors (fault).
package format

import (
	"bufio"
	"context"
	"fmt"
	"io"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/columnar"
	"github.com/lingergraph/linger/internal/format/container"
	"github.com/lingergraph/linger/internal/format/delimited"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/table"
	"github.com/lingergraph/linger/internal/format/textio"
	"github.com/lingergraph/linger/internal/format/workbook"
)

type (
	// Options settle what a file leaves open.
	Options = build.Options
	// Network is what a file holds.
	Network = build.Network
	// Record is one edge or node of it.
	Record = build.Record
	// Decision is one choice made in reading it.
	Decision = build.Decision
)

// Forever is the end, in [Network.Until], of an edge that has none.
const Forever = build.Forever

// Read reads a whole network from r, which may be a pipe. The name, "-" for
// standard input, helps to detect the format and opens every error message.
// Once ctx ends Read returns, even if a read from r is still blocked.
func Read(ctx context.Context, r io.Reader, name string, o Options) (*Network, error) {
	b, err := builderFor(o)
	if err != nil {
		return nil, err
	}
	done := make(chan error, 1)
	go func() {
		defer func() {
			if cause := recover(); cause != nil { // the caller could not recover it from this goroutine
				done <- fmt.Errorf("the reader failed on this file, which is a fault in Linger: %v", cause)
			}
		}()
		done <- read(ctx, b, r, name)
	}()
	select {
	case err = <-done:
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	network := b.Network
	return &network, nil
}

// Follow hands over each record of an edge list or of JSON Lines as soon as
// its line is complete, until r or ctx ends or each fails. Any other format,
// and compressed input, is read whole and then handed over.
func Follow(ctx context.Context, r io.Reader, o Options, each func(Record) error) error {
	b, err := builderFor(o)
	if err != nil {
		return err
	}
	var refused error
	b.Follower = func(record Record) error {
		if refused = ctx.Err(); refused == nil {
			refused = each(record)
		}
		return refused
	}
	input, release := interruptible(ctx, r)
	defer release()
	if err = read(ctx, b, input, "-"); err == nil && !b.Streaming {
		err = b.HandOver()
	}
	switch {
	case refused != nil:
		return refused
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return inFile("-", err)
}

// interruptible lets ctx end a read that is blocked on a silent pipe.
func interruptible(ctx context.Context, r io.Reader) (input io.Reader, release func()) {
	out, in := io.Pipe()
	go func() {
		_, err := io.CopyBuffer(in, struct{ io.Reader }{r}, make([]byte, bounds.Sample))
		in.CloseWithError(err)
	}()
	stop := context.AfterFunc(ctx, func() { in.CloseWithError(ctx.Err()) })
	return out, func() {
		stop()
		out.Close()
	}
}

// read takes the input through every layer.
func read(ctx context.Context, b *build.Builder, r io.Reader, name string) error {
	content, err := container.Unpack(ctx, r, name, b.Follower != nil, isNetworkName)
	if err != nil {
		return err
	}
	defer content.Close()
	for _, step := range content.Steps {
		b.Decisions = append(b.Decisions, build.Decision{What: step.What, Choice: step.Choice})
	}
	switch {
	case content.Workbook != nil:
		err = workbook.Read(ctx, b, content.Workbook)
	case content.Parquet != nil:
		err = columnar.Read(ctx, b, content.Parquet)
	default:
		err = readText(b, content)
	}
	if err == nil && content.Nodes != nil {
		err = table.NameNodes(b, content.Nodes)
	}
	if err != nil {
		return err
	}
	return b.Finish()
}

func readText(b *build.Builder, content *container.Content) error {
	if b.Options.Format == "xlsx" {
		return fault.New("this is not an xlsx workbook").Try(fault.Unset(fault.Format, "to detect the format"))
	}
	if b.Options.Format == "parquet" {
		return fault.New("this is not a Parquet file").Try(fault.Unset(fault.Format, "to detect the format"))
	}
	short := b.Follower == nil && content.Buffered() < bounds.Opening
	text, err := textio.NewDecoder(content.Reader, b.Options.Encoding, b.Warn)
	if err != nil {
		return err
	}
	text.Lenient = b.Options.SkipBadRows
	size := bounds.Sample
	if short {
		size = 4 * bounds.Opening // decoding at most triples it
	}
	in := &textio.Source{Reader: bufio.NewReaderSize(text, size), Name: content.Name, Live: b.Follower != nil && !content.Packed}
	chosen, err := detect(b, in)
	if err != nil {
		return err
	}
	b.Format = chosen.name
	if err = chosen.read(b, in); err == nil {
		// A container's checksum comes last, after the end of the graph.
		_, err = io.Copy(io.Discard, text)
	}
	if failure := text.Failure(); failure != nil && err != nil {
		return failure // the cause, where the reader saw only an early end
	}
	b.Decide("encoding", text.Name)
	return err
}

// builderFor checks the options, and makes a builder that follows them.
func builderFor(o Options) (b *build.Builder, err error) {
	if o.Format, err = formatNamed(o.Format); err != nil {
		return nil, err
	}
	if _, err = delimited.DelimiterNamed(o.Delimiter); err != nil {
		return nil, err
	}
	if _, err = delimited.DelimiterNamed(o.Split); err != nil && o.Split != table.NoLists {
		return nil, fault.BadOption(fault.Split, "%s is not comma, semicolon, space, a single character or none", fault.Quote(o.Split))
	}
	if o.Encoding != "" && textio.EncodingNamed(o.Encoding) == nil {
		return nil, fault.BadOption(fault.Encoding, "%s is unknown; use a name such as utf-8, utf-16le, windows-1250 or shift_jis", fault.Quote(o.Encoding))
	}
	return build.New(o)
}

func inFile(name string, err error) error {
	if name == "-" || name == "" {
		name = "standard input"
	}
	return fmt.Errorf("%s: %w", name, err)
}
