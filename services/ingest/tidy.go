package ingest

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
)

const (
	// tidyPeriod is also the grace that a reader has to fetch an object that has just become garbage.
	tidyPeriod = 2 * time.Second
	// thoroughEvery rounds, what expires by age is looked for too.
	thoroughEvery = 30
	// uploadGrace is how long before its update an object may be uploaded.
	uploadGrace = time.Hour
	// stalledUpload is how long an unfinished upload may go without a chunk.
	stalledUpload = 2 * time.Minute
	// manifestOwner is no valid graph id.
	manifestOwner = "@manifest"
)

// tidy collects garbage and looks after checkpoints, so that disk use levels off.
func (l *ledger) tidy(ctx context.Context) error {
	j := janitor{env: l.env}
	for round := 0; ; round++ {
		if err := bus.Pause(ctx, tidyPeriod); err != nil {
			return err
		}
		if l.checkpoints.enabled() {
			// The end of the log may have been collected before this replica read it.
			if err := errors.Join(l.catchUpIfBehind(ctx, &j), l.checkpoints.saveIfOld(ctx)); err != nil {
				return err
			}
		}
		if err := j.sweep(ctx, round%thoroughEvery == 0); err != nil && ctx.Err() == nil {
			l.env.Log.Warn("collecting garbage failed", "error", err)
		}
	}
}

func (l *ledger) catchUpIfBehind(ctx context.Context, j *janitor) error {
	m, _, err := bus.Get[manifest](ctx, l.env.Bus, manifestAddress)
	if err != nil {
		return err
	}
	if m.Through > j.manifest.Through {
		// Whoever took the checkpoint may have died before it collected the log.
		if err := collectLog(ctx, l.env.Bus, m); err != nil {
			return err
		}
	}
	if j.manifest = *m; m.Through > l.position() {
		return l.checkpoints.restore(ctx)
	}
	return nil
}

// collectLog drops what a checkpoint has made needless: updates, their uploads and verdicts, and older checkpoints.
func collectLog(ctx context.Context, b *bus.Bus, m *manifest) error {
	m.saveSpare(ctx, b)
	if err := b.Purge(ctx, bus.Address{Stream: bus.Input}, m.Through+1); err != nil {
		return err
	}
	if err := b.Purge(ctx, verdictAddress(bus.AnyToken), m.Allowance.LastVerdict+1); err != nil {
		return err
	}
	for _, name := range m.Uploads {
		if err := b.DropUpload(ctx, name); err != nil {
			return err
		}
	}
	checkpoints, err := b.List(ctx, bus.StateOf("checkpoint", ">"))
	if err != nil {
		return err
	}
	for _, address := range checkpoints {
		tokens := strings.Split(address.Subject, ".")
		version, _ := strconv.ParseUint(tokens[len(tokens)-1], 10, 64)
		if m.supersedes(tokens[len(tokens)-2], version) {
			if err := b.Purge(ctx, address, 0); err != nil {
				return err
			}
		}
	}
	return nil
}

// supersedes spares what is newer than the manifest: the next one is being written.
func (m *manifest) supersedes(graph string, version uint64) bool {
	if graph == manifestOwner {
		return version < m.Through
	}
	return version <= m.Through && m.Graphs[graph].Version != version
}

type janitor struct {
	env       *pipeline.Env
	manifest  manifest
	retention time.Duration
	// condemned were garbage at the last sweep.
	condemned map[string]bool
}

func (j *janitor) sweep(ctx context.Context, thorough bool) error {
	b := j.env.Bus
	if thorough || j.retention == 0 {
		if err := j.sweepByAge(ctx); err != nil {
			return err
		}
	}
	objects, err := b.ListObjects(ctx)
	if err != nil {
		return err
	}
	now, err := b.Now(ctx, bus.Objects)
	if err != nil {
		return err
	}
	condemned, oldest := map[string]bool{}, map[bus.Owner]uint64{}
	for _, object := range objects {
		garbage, err := j.isGarbage(ctx, object, now, oldest)
		if err != nil {
			return err
		}
		if garbage && j.condemned[object.Name] {
			if err := b.DropObject(ctx, object.Name); err != nil {
				return err
			}
		} else if garbage {
			condemned[object.Name] = true
		}
	}
	j.condemned = condemned
	return nil
}

// isGarbage remembers in oldest, for each lifetime and graph, the oldest version that is still needed.
func (j *janitor) isGarbage(ctx context.Context, object bus.Object, now time.Time, oldest map[bus.Owner]uint64) (_ bool, err error) {
	switch owner := object.Owner; owner.Lifetime {
	case bus.ForCheckpoint:
		return j.manifest.supersedes(owner.Graph, owner.Version), nil
	case bus.ForRetention:
		return j.hasExpired(ctx, object, now.Add(-j.retention)), nil
	case bus.ForRequest:
		return j.hasExpired(ctx, object, now), nil
	case bus.ForVersion, bus.ForGroups:
		kind := bus.Owner{Lifetime: owner.Lifetime, Graph: owner.Graph}
		if _, known := oldest[kind]; !known {
			oldest[kind], err = j.oldestNeeded(ctx, kind)
		}
		return owner.Version < oldest[kind], err
	}
	return false, nil
}

func (j *janitor) oldestNeeded(ctx context.Context, kind bus.Owner) (uint64, error) {
	if kind.Lifetime == bus.ForGroups {
		checkpoint, err := j.env.Bus.Reached(ctx, bus.StateOf(pipeline.GroupsRecord, kind.Graph))
		return checkpoint.Major, err
	}
	done, err := j.env.Done(ctx, kind.Graph)
	if err != nil {
		return 0, err
	}
	return done.KeepFrom, nil
}

// hasExpired reports whether an object was written over a minute before a time. It goes by the server's clock, as the expiry
// of events does. The time in the object's name is from its writer's clock, and only spares most objects the question.
func (j *janitor) hasExpired(ctx context.Context, object bus.Object, before time.Time) bool {
	cutoff := before.Add(-time.Minute)
	if !object.Created.Before(cutoff) {
		return false
	}
	written, err := j.env.Bus.ObjectWritten(ctx, object.Name)
	return err == nil && written.Before(cutoff)
}

// sweepByAge drops uploads that no update named, and the last traces of
// deleted graphs once their events have expired. Ages are by the server's clock.
func (j *janitor) sweepByAge(ctx context.Context) error {
	b := j.env.Bus
	events, err := b.Info(ctx, bus.Events)
	if err != nil {
		return err
	}
	j.retention = events.Config.MaxAge
	log, err := b.Info(ctx, bus.Input)
	if err != nil {
		return err
	}
	// No update that is still in the log arrived before this.
	covered := log.TimeStamp
	if log.State.LastSeq > j.manifest.Through {
		covered = j.manifest.Time
	}
	now, err := b.Now(ctx, bus.Uploads)
	if err != nil {
		return err
	}
	if err := b.DropUploadsBefore(ctx, covered.Add(-uploadGrace), now.Add(-stalledUpload)); err != nil {
		return err
	}
	records, err := b.List(ctx, bus.StateOf(pipeline.DoneRecord, bus.AnyToken))
	if err != nil {
		return err
	}
	for _, record := range records {
		graph := bus.LastToken(record.Subject)
		if _, listed := j.manifest.Graphs[graph]; !listed {
			if err := j.forgetIfDeleted(ctx, graph, events.TimeStamp); err != nil && !errors.Is(err, bus.ErrNotFound) {
				return err
			}
		}
	}
	return nil
}

func (j *janitor) forgetIfDeleted(ctx context.Context, graph string, now time.Time) error {
	b := j.env.Bus
	var traces []*bus.Message
	// The head goes first: without it nothing looks as if it were under analysis.
	for _, address := range []bus.Address{
		bus.StateOf(pipeline.HeadRecord, graph), bus.StateOf(pipeline.TrackRecord, graph),
		bus.ChangeOf(graph), bus.DecisionOf(graph), bus.StateOf(pipeline.GroupsRecord, graph),
		bus.ReportOf(graph), bus.StateOf(pipeline.DoneRecord, graph),
	} {
		m, err := b.Last(ctx, address)
		if errors.Is(err, bus.ErrNotFound) {
			continue
		} else if err != nil || now.Sub(m.Time) < j.retention {
			return err
		}
		traces = append(traces, m)
	}
	done, err := j.env.Done(ctx, graph)
	if err != nil || !done.Deleted || done.Version > j.manifest.Through {
		return err
	}
	if err := b.Purge(ctx, bus.DataOf(graph, done.Version, ">"), 0); err != nil {
		return err
	}
	for _, m := range traces {
		if err := b.Purge(ctx, m.Address, m.Sequence+1); err != nil {
			return err
		}
	}
	return nil
}
