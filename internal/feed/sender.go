// Package feed turns files, pipes and users' own streams into a graph's updates.
//
// A source that can be read again moves a cursor of the graph with each update.
// The graph itself thus knows how far the source was read, however its feed ended.
package feed

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

// Config is what a feed is to do.
type Config struct {
	Graph string
	Mode  Mode
	// Batch is the most rows in one update.
	Batch int
	// Resume sends only those rows of a file that the graph has not had.
	Resume bool
	// SkipBadRows passes over rows that cannot be read or that the graph refuses.
	SkipBadRows bool
	// Say shows a line under a heading, such as "note" or "rejected".
	Say func(heading, text string)
}

// Summary is what a feed has done so far.
type Summary struct {
	Graph   string `json:"graph"`
	Version uint64 `json:"version"`
	Updates int    `json:"updates"`
	Changes int    `json:"changes"`
	// Rejected counts updates, and the fields after it rows.
	Rejected int `json:"rejected"`
	Stray    int `json:"stray"`
	Skipped  int `json:"skipped"`
	Late     int `json:"late"`
}

// Sender feeds one graph from one input. It is not safe for concurrent use.
type Sender struct {
	Summary
	// Settings are the window, clock and options, until they have been sent.
	Settings       wire.Update
	SettingsStored bool

	bus    *bus.Bus
	config Config
	// graph is the graph as it was at the start.
	graph *bus.SyncReply
	// cursor stands at From. It has no name while the input has no cursor.
	cursor wire.Cursor
	// stops says that a refused row ends the feed, since the input can be resumed at it.
	stops bool
	// ahead are the batches that are stored, but whose fate is not known yet. After a rejection the sender is wary, and has none.
	ahead []sentBatch
	wary  bool
	// late is the graph's count of late edges, as last seen.
	late                 uint64
	lateNotes, skipNotes throttle
}

// Open waits until the deployment has read all that is stored, which may hold the last words of a killed feed.
func Open(ctx context.Context, b *bus.Bus, config Config) (*Sender, error) {
	if err := wire.ValidateGraphID(config.Graph); err != nil {
		return nil, err
	}
	log, err := b.Info(ctx, bus.Input)
	if err != nil {
		return nil, err
	}
	end := log.State.LastSeq
	graph, err := b.Sync(ctx, bus.SyncRequest{Graph: config.Graph, From: end + 1, Through: end, Cursors: true})
	if err != nil {
		return nil, err
	}
	return &Sender{
		Summary: Summary{Graph: config.Graph}, bus: b, config: config, graph: graph, stops: config.Resume, late: graph.Late,
		lateNotes: throttle{burst: 1, period: lateNotePeriod}, skipNotes: throttle{burst: skipsShown, period: skipNotePeriod},
	}, nil
}

// Options are the graph's, as they were at the start.
func (s *Sender) Options() wire.Options { return s.graph.Options }

// Resumable reports whether another feed could go on from where this one is.
func (s *Sender) Resumable() bool { return s.cursor.From > 0 }

// Finish sends the settings if no row has taken them along.
func (s *Sender) Finish(ctx context.Context) error {
	if s.Version == 0 && s.stops {
		s.Version = s.graph.Version // all had been sent before
	}
	return s.sendSettings(ctx)
}

// AskForReport has what was sent reported without regard to report_every.
func (s *Sender) AskForReport(ctx context.Context) error {
	_, err := s.bus.Sync(ctx, bus.SyncRequest{Graph: s.Graph, From: s.Version, Through: s.Version, Report: true})
	return err
}

func (s *Sender) note(format string, args ...any) { s.config.Say("note", fmt.Sprintf(format, args...)) }

// sendSettings sends them alone, so that no edge is rejected along with them.
func (s *Sender) sendSettings(ctx context.Context) error {
	if s.Settings.Window == nil && s.Settings.Options == nil && s.Settings.Clock.IsZero() {
		return nil
	}
	rejection, err := s.apply(ctx, &s.Settings)
	if rejection != nil {
		s.config.Say("rejected", rejection.Reason)
		return errors.New("the options were rejected, so nothing was sent")
	}
	s.Settings, s.SettingsStored = wire.Update{}, err == nil
	return err
}

// withCursor adds to an update the move of the input's cursor to a position. It returns where the cursor will then stand.
func (s *Sender) withCursor(update *wire.Update, position uint64) uint64 {
	switch {
	case update.Delete:
		return 0 // the cursor goes with the graph
	case s.cursor.Name == "" || update.Cursor != nil:
		return s.cursor.From
	}
	update.Cursor = &wire.Cursor{Name: s.cursor.Name, From: s.cursor.From, To: position}
	return position
}

// advance applies an update together with the move of the input's cursor.
func (s *Sender) advance(ctx context.Context, update wire.Update, position uint64) (*wire.Rejection, error) {
	position = s.withCursor(&update, position)
	rejection, err := s.apply(ctx, &update)
	if err == nil && rejection == nil {
		s.cursor.From = position
	}
	return rejection, err
}

// apply stores an update and learns its fate.
func (s *Sender) apply(ctx context.Context, update *wire.Update) (*wire.Rejection, error) {
	if reason := update.Validate(); reason != nil {
		return &wire.Rejection{Reason: reason.Error()}, nil //nolint:nilerr // the deployment would answer the same
	}
	stored, err := s.store(ctx, update)
	if err != nil {
		return nil, err
	}
	rejections, err := s.confirm(ctx, []receipt{stored})
	return rejections[stored.sequence], err
}

// receipt is a stored update's.
type receipt struct {
	sequence uint64
	changes  int
}

func (s *Sender) store(ctx context.Context, update *wire.Update) (receipt, error) {
	letter := bus.Letter{To: bus.InputOf(s.Graph), ID: rand.Text(), Owner: bus.Owner{Lifetime: bus.ForUpload, Graph: s.Graph}}
	sequence, err := bus.Put(ctx, s.bus, letter, update)
	if err != nil {
		return receipt{}, err
	}
	s.Updates++
	s.Changes += changesIn(update)
	return receipt{sequence, changesIn(update)}, nil
}

// confirm waits until some updates have been read, and gives their rejections by sequence.
func (s *Sender) confirm(ctx context.Context, stored []receipt) (map[uint64]*wire.Rejection, error) {
	reply, err := s.bus.Sync(ctx, bus.SyncRequest{Graph: s.Graph, From: stored[0].sequence, Through: stored[len(stored)-1].sequence})
	if err != nil {
		return nil, fmt.Errorf("the update is stored, but not known to be applied: %w", err)
	}
	rejections := map[uint64]*wire.Rejection{}
	for _, r := range reply.Rejections {
		rejections[r.Sequence] = &r
	}
	applied := 0
	for _, r := range stored {
		if rejections[r.sequence] == nil {
			s.Version = r.sequence
			applied += r.changes
		} else {
			s.Updates--
			s.Changes -= r.changes
		}
	}
	s.countLate(reply, applied)
	return rejections, nil
}

// countLate goes by the graph's count, to which other producers may add too.
func (s *Sender) countLate(reply *bus.SyncReply, sent int) {
	dropped := min(int(reply.Late)-int(s.late), sent)
	s.late = reply.Late
	if dropped <= 0 {
		return
	}
	s.Late += dropped
	if s.lateNotes.allows() {
		s.note("Dropped %s so far, which had expired by the graph's clock, %s. If that clock is wrong, set it back with --clock TIME.",
			words.Count(s.Late, "late edge"), reply.Clock.UTC().Format(time.RFC3339))
	}
}

// throttle keeps a flood of faults from becoming a flood of lines: a burst passes, and then one in each period.
type throttle struct {
	burst  int
	period time.Duration
	last   time.Time
}

func (t *throttle) allows() bool {
	if t.burst == 0 && time.Since(t.last) < t.period {
		return false
	}
	t.burst, t.last = max(t.burst-1, 0), time.Now()
	return true
}
