package web

import (
	"bytes"
	"context"
	"errors"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/render/view"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// A room rests between frames: at least shortestRest, and so long that it works a tenth of the time.
	shortestRest = 250 * time.Millisecond
	longestRest  = 10 * time.Second
	restPerWork  = 9

	// historyEvents is how far back the dashboard's timeline goes, and historyLabels how much it lists of each event.
	historyEvents = 300
	historyLabels = 200
)

// frame is what a room's dashboards show at one time. It is never changed once made.
type frame struct {
	// content is the list of graphs or the view of one, as JSON.
	content []byte
	stamp   stamp
	// atlas is nil for the list, and for a graph without a report.
	atlas  *view.Atlas
	events []view.Event
	cursor eventCursor
}

// latestFrame makes each frame once, however many viewers ask for it.
type latestFrame struct {
	turn        turn
	frame       frame
	begun, rest time.Time
}

// since returns a frame that was begun after a change.
func (l *latestFrame) since(ctx context.Context, changed time.Time, next func(context.Context, frame) (frame, error)) (frame, error) {
	if err := l.turn.take(ctx); err != nil {
		return frame{}, err
	}
	defer l.turn.release()
	if l.begun.After(changed) {
		return l.frame, nil
	}
	if err := bus.Pause(ctx, time.Until(l.rest)); err != nil {
		return frame{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, readPatience)
	defer cancel()
	begun := time.Now()
	made, err := next(ctx, l.frame)
	if err != nil {
		return frame{}, err
	}
	l.frame, l.begun = made, begun
	l.rest = time.Now().Add(min(max(restPerWork*time.Since(begun), shortestRest), longestRest))
	return made, nil
}

func (s *server) serveLiveList(w http.ResponseWriter, r *http.Request) error {
	s.showFrames(w, r, client.AllGraphs, func(ctx context.Context, _ frame) (next frame, err error) {
		next.content, err = s.encodeGraphs(ctx)
		return next, err
	})
	return nil
}

func (s *server) serveLiveGraph(w http.ResponseWriter, r *http.Request) error {
	id := r.PathValue("graph")
	s.showFrames(w, r, id, s.framesOf(id))
	return nil
}

// serveCloseUp draws one set. It answers null for a set that has gone.
func (s *server) serveCloseUp(w http.ResponseWriter, r *http.Request) error {
	return serveFromAtlas(s, w, r, func(atlas *view.Atlas) *view.CloseUp { return atlas.CloseUp(r.PathValue("set")) })
}

// serveMatches finds nodes by a part of their names, which a lookup cannot.
func (s *server) serveMatches(w http.ResponseWriter, r *http.Request) error {
	return serveFromAtlas(s, w, r, func(atlas *view.Atlas) []view.Match { return atlas.Search(r.URL.Query().Get("text")) })
}

// serveFromAtlas answers about the frame that the graph's dashboards show, and with null if it has no report.
func serveFromAtlas[T *view.CloseUp | []view.Match](s *server, w http.ResponseWriter, r *http.Request, cut func(*view.Atlas) T) error {
	id := r.PathValue("graph")
	seat := s.hub.join(id)
	defer s.hub.leave(seat)
	shown, err := seat.room.since(r.Context(), time.Time{}, s.framesOf(id))
	if err != nil {
		return err
	}
	if err := s.decoding.take(r.Context()); err != nil {
		return err
	}
	var answer T
	if shown.atlas != nil {
		answer = cut(shown.atlas)
	}
	s.decoding.release()
	body, err := encode(answer)
	if err == nil {
		respond(w, http.StatusOK, jsonType, body)
	}
	return err
}

func (s *server) framesOf(id string) func(context.Context, frame) (frame, error) {
	return func(ctx context.Context, last frame) (frame, error) { return s.nextFrame(ctx, id, last) }
}

// showFrames sends the events that a viewer lacks, then the content. A slow viewer skips frames.
func (s *server) showFrames(w http.ResponseWriter, r *http.Request, graph string, next func(context.Context, frame) (frame, error)) {
	seat := s.hub.join(graph)
	defer s.hub.leave(seat)
	var shown frame
	s.follow(w, r, seat, "event: alive\ndata: true", func(out stream, changed time.Time) error {
		f, err := seat.room.since(r.Context(), changed, next)
		if err != nil {
			return err
		}
		last := shown
		shown = f
		if news := f.historyAfter(last); len(news.Events) > 0 {
			line, err := encode(news)
			if err == nil {
				err = out.send("event: history", line)
			}
			if err != nil {
				return err
			}
		}
		if bytes.Equal(f.content, last.content) {
			return nil
		}
		return out.send("event: content", f.content)
	})
}

// history has a viewer drop its events before Oldest, and add the others.
type history struct {
	Oldest uint64       `json:"oldest"`
	Events []view.Event `json:"events"`
}

func (f frame) historyAfter(shown frame) history {
	if len(f.events) == 0 {
		return history{}
	}
	fresh := f.events
	for len(shown.events) > 0 && len(fresh) > 0 && fresh[0].Sequence <= shown.events[len(shown.events)-1].Sequence {
		fresh = fresh[1:]
	}
	return history{f.events[0].Sequence, fresh}
}

func (s *server) nextFrame(ctx context.Context, id string, last frame) (frame, error) {
	if err := s.decoding.take(ctx); err != nil {
		return frame{}, err
	}
	defer s.decoding.release()
	latest, err := s.stampOf(ctx, id)
	if err != nil {
		return frame{}, err
	}
	next := last
	if last.content == nil || latest != last.stamp {
		report, whole, err := s.reportAndGraph(ctx, id)
		if errors.Is(err, client.ErrNoReport) {
			return frame{content: []byte("null\n"), stamp: latest}, nil
		} else if err != nil {
			return frame{}, err
		}
		next.stamp, next.atlas = latest, view.NewAtlas(report, whole)
		if next.content, err = encode(next.atlas.Report()); err != nil {
			return frame{}, err
		}
	}
	if next.atlas == nil {
		return next, nil
	}
	// Events do not wait for reports, so the timeline may be ahead of the rest.
	next.events, next.cursor = slices.Clone(last.events), eventCursor{bus: s.env.Bus, graph: id, next: last.cursor.next}
	err = next.readEvents(ctx)
	return next, err
}

// reportAndGraph does without the graph if a busy feed has each version collected before it can be read.
func (s *server) reportAndGraph(ctx context.Context, id string) (report *wire.Report, _ *graph.Graph, err error) {
	for range 3 {
		if report, err = s.linger.Report(ctx, id); err != nil {
			return nil, nil, err
		}
		// Not the viewer's context: a worker may be waiting on the same fetch.
		snapshot, err := s.env.Snapshot(s.hub.ctx, pipeline.Ref{Graph: id, Version: report.Graph.Version})
		if err == nil {
			return report, snapshot.Whole, nil
		} else if !errors.Is(err, pipeline.ErrObsolete) {
			return nil, nil, err
		}
	}
	return report, nil, nil
}

func (f *frame) readEvents(ctx context.Context) error {
	if err := f.cursor.seek(ctx, 0, historyEvents); err != nil {
		return err
	}
	for range historyEvents { // and no more, or a busy graph would never let go
		event, err := f.cursor.read(ctx, math.MaxUint64)
		if err != nil {
			return err
		} else if event == nil {
			break
		}
		if len(f.events) > 0 && f.events[len(f.events)-1].Sequence+1 != event.Sequence {
			f.events = nil // a timeline with a hole in it would mislead
		}
		f.events = append(f.events, view.OfEvent(event, historyLabels))
	}
	f.events = f.events[max(len(f.events)-historyEvents, 0):]
	return nil
}
