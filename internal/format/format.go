// Package format reads networks from the files that people have: edge lists,
// matrices, spreadsheets and the formats of the usual network tools.
//
// Input passes through three layers. Containers (gzip, zip and the like) are
// unpacked, the bytes are decoded to UTF-8 with plain line feeds, and the
// reader of the detected format feeds one builder. Each layer records what it
// decided, and refuses what it could only guess at.
package format

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"time"
)

// Options settle what a file leaves open. The zero value detects everything.
type Options struct {
	// Format (--format) is one of [Names].
	Format string
	// Columns (--columns) gives roles in column order (source, target, weight,
	// time, or _ to skip one), header names in that order of roles, or
	// role=name pairs. Formats with attributes take weight=name and time=name.
	Columns []string
	// Encoding (--encoding) names a character set that the file does not mark.
	Encoding string
	// Delimiter (--delimiter) is comma, semicolon, tab, space or one character.
	Delimiter string
	// Header (--header) is yes or no: whether a table's first row is no edge.
	Header string
	// Decimal (--decimal) is point or comma, for weights such as 1,234.
	Decimal string
	// Sheet (--sheet) names the sheet of a workbook.
	Sheet string

	// Weighted asks for a weight on every record.
	Weighted bool
	// CountRepeats lets Weighted accept a file with no weights at all: each record then weighs 1.
	CountRepeats bool
	// Timed asks for a time on every record.
	Timed bool
	// TimesIfNamed asks for times only if the header or Columns names them.
	TimesIfNamed bool

	// Notify, if set, hears from [Follow] each note and warning as it arises.
	Notify func(message string)
}

// Network is what a file holds, before loops and repeats are merged away.
type Network struct {
	// Labels are distinct, non-empty and valid UTF-8, and include isolated nodes.
	Labels []string
	// Ends holds a source and a target for each record, as indexes into Labels.
	Ends []uint32
	// Weights has one entry per record if weights were asked for.
	Weights []float64
	// Times has one entry per record, in Unix nanoseconds, if times were read.
	Times []int64
	// Format is the format's name as --format takes it.
	Format string
	// Decisions say how the file was read.
	Decisions []Decision
	// Notes are about the graph, however it was saved, and belong in its report.
	Notes []string
	// Warnings are doubts about this one file, such as a guessed code page.
	// They belong on standard error, and not in the report.
	Warnings []string
}

// Decision is one choice made in reading a file, such as its delimiter.
type Decision struct {
	What   string `json:"what"`
	Choice string `json:"choice"`
}

// Record is one edge, or an isolated node if Target is empty.
type Record struct {
	Source, Target string
	Weight         float64   // 1 unless weights were asked for
	Time           time.Time // zero unless times were read
	Line           int       // 0 if the input was read whole
}

// Read reads a whole network from r, which may be a pipe. The name, "-" for
// standard input, helps to detect the format and opens every error message.
// Once ctx ends Read returns, even if a read from r is still blocked.
func Read(ctx context.Context, r io.Reader, name string, o Options) (*Network, error) {
	b, err := newBuilder(o)
	if err != nil {
		return nil, err
	}
	done := make(chan error, 1)
	go func() {
		defer func() {
			if fault := recover(); fault != nil { // the caller could not recover it from this goroutine
				done <- fmt.Errorf("the reader failed on this file, which is a fault in Linger: %v", fault)
			}
		}()
		done <- b.read(ctx, r, name)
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
	b, err := newBuilder(o)
	if err != nil {
		return err
	}
	var refused error
	b.follower = func(record Record) error {
		if refused = ctx.Err(); refused == nil {
			refused = each(record)
		}
		return refused
	}
	input, release := interruptible(ctx, r)
	defer release()
	if err = b.read(ctx, input, "-"); err == nil && !b.streaming {
		err = b.handOver()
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
		_, err := io.CopyBuffer(in, struct{ io.Reader }{r}, make([]byte, sampleBytes))
		in.CloseWithError(err)
	}()
	stop := context.AfterFunc(ctx, func() { in.CloseWithError(ctx.Err()) })
	return out, func() {
		stop()
		out.Close()
	}
}

// read takes the input through every layer.
func (b *builder) read(ctx context.Context, r io.Reader, name string) error {
	content, err := b.unpack(ctx, r, name)
	if err != nil {
		return err
	}
	defer content.close()
	if content.workbook != nil {
		err = readWorkbook(ctx, b, content.workbook)
	} else {
		err = b.readText(content)
	}
	if err != nil {
		return err
	}
	return b.finish()
}

func (b *builder) readText(content *content) error {
	if b.options.Format == "xlsx" {
		return fmt.Errorf("this is not an xlsx workbook; leave out --format to detect the format")
	}
	short := b.follower == nil && content.Buffered() < openingBytes
	text, err := newDecoder(content.Reader, b)
	if err != nil {
		return err
	}
	size := sampleBytes
	if short {
		size = 4 * openingBytes // decoding at most triples it
	}
	in := &source{Reader: bufio.NewReaderSize(text, size), name: content.name, live: b.follower != nil && !content.packed}
	chosen, err := b.detect(in)
	if err != nil {
		return err
	}
	b.Format = chosen.name
	if err = chosen.read(b, in); err == nil {
		// A container's checksum comes last, after the end of the graph.
		_, err = io.Copy(io.Discard, text)
	}
	if failure := text.failure(); failure != nil && err != nil {
		return failure // the cause, where the reader saw only an early end
	}
	b.decide("encoding", text.name)
	return err
}
