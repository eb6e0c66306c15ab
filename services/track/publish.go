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

// publish is safe to repeat. A version's events are out before it has a record, but for those of
// pinned picks. They go first here, so whoever has a report can have all its events.
func (h handler) publish(ctx context.Context, r *record) error {
	superseded, err := h.publishEvents(ctx, r)
	if err != nil {
		return err
	}
	if superseded {
		return h.markDone(ctx, r) // the report would not match the events, and one with the new options is due
	}
	for _, step := range []func(context.Context, *record) error{h.publishReport, h.requestProofs, h.markDone} {
		if err := step(ctx, r); err != nil {
			return err
		}
	}
	if r.Revision > 1 || r.KeepFromItem == 0 {
		return nil
	}
	return h.env.Bus.Purge(ctx, bus.AllDataOf(r.Analysis.Ref.Graph), r.KeepFromItem)
}

func (h handler) publishEvents(ctx context.Context, r *record) (superseded bool, err error) {
	if !r.pinsPicks() {
		return false, h.env.PublishEvents(ctx, r.Analysis.Options.Encoding, r.Events)
	}
	snapshot, err := h.env.Snapshot(ctx, r.Analysis.Ref)
	if err != nil {
		return false, err
	}
	pins := &pipeline.Pins{Report: r.position(), Clock: r.Analysis.Clock}
	for i, pick := range r.Picks {
		pins.Sets = append(pins.Sets, pipeline.NamedSet{ID: r.PickIDs[i], Members: snapshot.Component.LabelsOf(pick.Members), Alpha: pick.Score.Alpha()})
	}
	answer, err := h.env.Pin(ctx, r.Analysis.Ref.Graph, pins)
	return err == nil && answer.Superseded, err
}

// A report takes this much while it is made and encoded, for each point of its curve and each member that it lists.
const bytesPerPoint, bytesPerMember = 250, 100

// publishReport leaves out the findings of a report that does not fit in memory, and says so.
func (h handler) publishReport(ctx context.Context, r *record) error {
	if r.Failed {
		return h.storeReport(ctx, r, r.outline())
	}
	snapshot, err := h.env.Snapshot(ctx, r.Analysis.Ref)
	if err == nil {
		members := snapshot.Whole.Nodes()
		for _, pick := range r.Picks {
			members += len(pick.Members)
		}
		need := pipeline.Need{
			Service: "track", Graph: r.Analysis.Ref.Graph, Work: "writing the report",
			Bytes: bytesPerPoint*int64(len(r.Curve)) + bytesPerMember*int64(members),
		}
		err = h.env.Memory.Within(ctx, need, func(ctx context.Context) error { return h.storeReport(ctx, r, r.report(snapshot)) })
	}
	if short, is := errors.AsType[*pipeline.MemoryError](err); is {
		outline := r.outline()
		outline.Error = short.Error()
		return h.storeReport(ctx, r, outline)
	}
	return err
}

func (h handler) storeReport(ctx context.Context, r *record, report *wire.Report) error {
	ref := r.Analysis.Ref
	letter, err := pipeline.LetterOf(bus.ReportOf(ref.Graph), r.Analysis.Options.Encoding, report, r.outline())
	if err != nil {
		return err
	}
	letter.Owner = ref.Owner()
	stored, err := h.env.Bus.Append(ctx, letter.To, r.position(), letter)
	if stored && r.Revision == 1 {
		took := time.Since(r.Analysis.Arrived)
		h.env.Metrics.Latency.Observe(took.Seconds())
		h.env.Log.Debug("version reported", "graph", ref.Graph, "version", ref.Version, "latency", took)
	}
	return err
}

// markDone lets ingest start on the graph's next version.
func (h handler) markDone(ctx context.Context, r *record) error {
	ref, b := r.Analysis.Ref, h.env.Bus
	done, err := codec.Encode(&pipeline.Done{Version: ref.Version, KeepFrom: r.KeepFrom, Failed: r.Failed, Deleted: r.Analysis.Deleted, At: time.Now()})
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
