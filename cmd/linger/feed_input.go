package main

import (
	"bufio"
	"context"
	"io"
	"os"
	"sync/atomic"

	"github.com/lingergraph/linger/internal/feed"
	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/pipeline"
)

// adviser knows that weights are read here for --set, or for an option that the graph keeps.
func (f *feedFlags) adviser() adviser {
	if f.set {
		return adviser{unweighted: "leave out --set"}
	}
	return adviser{unweighted: "pass --weighted=false"}
}

func (f *feedFlags) readingOptions() format.Options {
	input := *f.input
	input.Weighted, input.CountRepeats = f.weighted && !f.remove || f.set, !f.set
	input.TimesIfNamed, input.Changes = true, true
	return input
}

func (f *feedFlags) sendStream(ctx context.Context, s *feed.Sender) error {
	events, err := feed.NewEventReader(f.readingOptions())
	if err != nil {
		return f.adviser().explain(err)
	}
	return s.FollowStream(ctx, f.from, events, f.wait)
}

func (f *feedFlags) sendFile(ctx context.Context, c console, s *feed.Sender, path string) error {
	file, err := c.open(ctx, path)
	if err != nil {
		return err
	}
	defer file.Close()
	input, advise := f.readingOptions(), f.adviser()
	input.Notify = func(note fault.Note) { c.note(advise.spell(note)...) }
	// The readers show these rows themselves, from a goroutine of their own.
	var unreadable atomic.Int64
	input.Skipped = func(error) { unreadable.Add(1) }
	defer func() { s.Skipped += int(unreadable.Load()) }()

	buffered, isFollowed := bufio.NewReaderSize(file, 64<<10), path == standardInput && !f.replace
	if isFollowed {
		if err := s.AwaitInput(ctx, buffered); err != nil {
			return err
		}
	}
	isUpdates := input.Format == feed.UpdatesFormat
	if input.Format == "" {
		if err := interruptibly(ctx, func() error { isUpdates = feed.BeginsWithUpdate(buffered); return nil }); err != nil {
			return err
		}
	}
	switch {
	case isUpdates:
		return f.sendUpdates(ctx, s, path, file, buffered)
	case isFollowed:
		return advise.explain(s.FollowRecords(ctx, buffered, input))
	}
	network, err := c.read(ctx, buffered, path, input, advise)
	if err != nil {
		return err
	}
	c.note(network.Notes...)
	progress := c.startProgress("feeding")
	defer progress.stop()
	if f.replace {
		return s.Replace(ctx, path, network.Network)
	}
	return s.SendNetwork(ctx, path, network.Network, func(done, total int) {
		progress.set(pipeline.Progress{Stage: "feeding", Done: done, Total: total})
	})
}

func (f *feedFlags) sendUpdates(ctx context.Context, s *feed.Sender, path string, source io.Reader, buffered *bufio.Reader) error {
	if f.replace || f.Mode != feed.Add {
		return usagef("the input is JSON updates, which say for themselves what to replace, set and remove")
	}
	if file, is := source.(*os.File); is {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return s.SendUpdates(ctx, path, file)
		}
	}
	if f.Resume {
		return usagef("--resume needs updates in a file, since a pipe cannot be read again")
	}
	return s.FollowUpdates(ctx, buffered)
}
