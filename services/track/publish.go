package track

import (
	"context"
	"errors"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/wire"
)

func (h handler) publishUnlessDone(ctx context.Context, r *record) error {
	done, err := h.env.Bus.Last(ctx, bus.StateOf(pipeline.DoneRecord, r.Analysis.Ref.Graph))
	if errors.Is(err, bus.ErrNotFound) || err == nil && done.Position().Before(r.position()) {
		return h.publish(ctx, r)
	}
	return err
}

// publish is safe to repeat. Events go first, so whoever has a version's report can have all its events.
func (h handler) publish(ctx context.Context, r *record) error {
	for _, step := range []func(context.Context, *record) error{h.publishEvents, h.publishReport, h.requestProofs, h.markDone} {
		if err := step(ctx, r); err != nil {
			return err
		}
	}
	if r.Revision > 1 || r.KeepFromItem == 0 {
		return nil
	}
	return h.env.Bus.Purge(ctx, bus.AllDataOf(r.Analysis.Ref.Graph), r.KeepFromItem)
}

func (h handler) publishEvents(ctx context.Context, r *record) error {
	ref, encoding := r.Analysis.Ref, r.Analysis.Options.Encoding
	for _, event := range r.Events {
		event.Time = event.Time.UTC()
		outline := event
		outline.Members, outline.Joined, outline.Left = []string{}, []string{}, []string{}
		for _, labels := range []*[]string{&event.Members, &event.Joined, &event.Left} {
			if *labels == nil {
				*labels = []string{}
			}
		}
		letter, err := letterOf(bus.EventOf(ref.Graph, string(event.Kind)), encoding, &event, &outline)
		if err != nil {
			return err
		}
		letter.Owner = bus.Owner{Lifetime: bus.ForRetention, Graph: ref.Graph, Version: ref.Version}
		if _, err := h.env.Bus.Append(ctx, bus.EventOf(ref.Graph, bus.AnyToken), bus.Position{Major: event.Sequence}, letter); err != nil {
			return err
		}
	}
	return nil
}

func (h handler) publishReport(ctx context.Context, r *record) error {
	ref, report := r.Analysis.Ref, r.outline()
	if !r.Failed {
		snapshot, err := h.env.Snapshot(ctx, ref)
		if err != nil {
			return err
		}
		report = r.report(snapshot)
	}
	letter, err := letterOf(bus.ReportOf(ref.Graph), r.Analysis.Options.Encoding, report, r.outline())
	if err != nil {
		return err
	}
	letter.Owner = ref.Owner()
	stored, err := h.env.Bus.Append(ctx, letter.To, r.position(), letter)
	if stored && r.Revision == 1 {
		took := time.Since(r.Analysis.Arrived)
		h.env.Metrics.Latency.Observe(took.Seconds())
		h.env.Log.Debug("version reported", "graph", ref.Graph, "version", ref.Version, "events", len(r.Events), "latency", took)
	}
	return err
}

// letterOf has the outline ready to stand in for a message that is too large to send.
func letterOf[T wire.Report | wire.Event](to bus.Address, encoding string, message, outline *T) (letter bus.Letter, err error) {
	letter.To = to
	if letter.Data, err = codec.EncodeAs(encoding, message); err == nil {
		letter.Stub, err = codec.EncodeAs(encoding, outline)
	}
	return letter, err
}

// markDone lets ingest start on the graph's next version.
func (h handler) markDone(ctx context.Context, r *record) error {
	ref, b := r.Analysis.Ref, h.env.Bus
	done, err := codec.Encode(&pipeline.Done{Version: ref.Version, KeepFrom: r.KeepFrom, Failed: r.Failed, Deleted: r.Analysis.Deleted})
	if err != nil {
		return err
	}
	to := bus.StateOf(pipeline.DoneRecord, ref.Graph)
	if _, err := b.Append(ctx, to, r.position(), bus.Letter{To: to, Data: done}); err != nil {
		return err
	}
	_ = b.Conn().Publish(b.Subject(pipeline.ReportedSubject+ref.Graph), nil) // only a hint
	return nil
}
