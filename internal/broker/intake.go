package broker

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// A burst is held in memory up to these bounds. Each update costs about 250 bytes besides its own.
	burstUpdates = 1_000_000
	burstBytes   = 128 << 20
	// closeTime is how long a burst that is still held may take to store when the server stops.
	closeTime = 5 * time.Second
	// deletionPatience is how long a deletion waits for a checkpoint to make room in the log.
	deletionPatience = 10 * time.Second
	// smallUpdate is larger than any deletion or tick.
	smallUpdate = 8 << 10
	warnEvery   = 10 * time.Second
)

// Intake is a relay between producers and the log of a store on disk. NATS
// alone would sync each update by itself, drop a burst without counting it, and
// refuse a deletion along with everything else when the store is full.
type Intake struct {
	bus          *bus.Bus
	broker       *Broker
	keeper       *keeper
	writer       *logWriter
	subscription *nats.Subscription
	arrivals     chan *nats.Msg

	// unstored counts updates without a reply subject that were refused.
	unstored atomic.Int64
	// overflowed is the subscription's count of what it dropped, which it forgets once closed.
	overflowed atomic.Int64

	ctx     context.Context
	stop    context.CancelFunc
	running sync.WaitGroup
	serving bool
}

// OpenIntake prepares a deployment's streams, and begins to hold the updates that arrive.
// Nothing is stored before [Intake.Serve].
func (b *Broker) OpenIntake(ctx context.Context, prefix string, storage bus.Storage) (_ *Intake, err error) {
	conn, err := b.Connect()
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			conn.Close()
		}
	}()
	in := &Intake{broker: b, arrivals: make(chan *nats.Msg, largestBatch)}
	if in.bus, err = bus.New(conn, bus.Config{Prefix: prefix, Log: b.config.Log}); err != nil {
		return nil, err
	}
	if err := in.bus.Prepare(ctx, storage); err != nil {
		return nil, err
	}
	if in.writer, err = newLogWriter(in.bus, b.config.StoreDir); err != nil {
		return nil, err
	}
	in.ctx, in.stop = context.WithCancel(context.WithoutCancel(ctx))
	if err := in.listen(ctx); err != nil {
		in.stop()
		return nil, errors.Join(err, in.writer.close())
	}
	in.keeper = newKeeper(b)
	in.running.Go(func() { in.keeper.run(in.ctx) })
	in.running.Go(in.warnOfDrops)
	return in, nil
}

func (in *Intake) listen(ctx context.Context) (err error) {
	// In this order, or an update could be stored twice.
	if err := in.bus.SetRelayed(ctx, true); err != nil {
		return err
	}
	in.subscription, err = in.bus.Conn().Subscribe(in.bus.Subject(bus.InputOf(">").Subject), func(update *nats.Msg) {
		select {
		case in.arrivals <- update:
		case <-in.ctx.Done():
		}
	})
	if err != nil {
		return err
	}
	in.subscription.SetClosedHandler(func(string) { close(in.arrivals) })
	return errors.Join(in.subscription.SetPendingLimits(burstUpdates, burstBytes), in.bus.Conn().Flush())
}

// Acknowledged is the last version that a producer was told of before this start.
func (in *Intake) Acknowledged() uint64 { return in.writer.acknowledgedAtStart }

// Serve begins to store updates.
func (in *Intake) Serve() {
	in.serving = true
	in.running.Go(func() {
		defer in.stop()
		for updates := in.gather(); len(updates) > 0; updates = in.gather() {
			in.store(updates)
		}
	})
}

// gather waits for an update, and returns it with those that came while the last were being synced.
func (in *Intake) gather() (updates []*nats.Msg) {
	for bytes := 0; len(updates) < largestBatch && bytes < batchBytes; {
		if len(updates) > 0 && len(in.arrivals) == 0 {
			break
		}
		select {
		case update, open := <-in.arrivals:
			if !open {
				return updates
			}
			updates, bytes = append(updates, update), bytes+len(update.Data)
		case <-in.ctx.Done():
			return nil
		}
	}
	return updates
}

func (in *Intake) store(updates []*nats.Msg) {
	refusal := in.keeper.refusal()
	var answers []answer
	if refusal == nil {
		answers = in.writer.write(in.ctx, updates)
	}
	for i, update := range updates {
		result := in.writer.refuse(refusal)
		if refusal == nil {
			result = answers[i]
		}
		if result.isFull() {
			result = in.storeDespiteFullness(update, result)
		}
		in.respond(update, result)
	}
}

// storeDespiteFullness lets through what can only shrink a graph.
func (in *Intake) storeDespiteFullness(update *nats.Msg, refused answer) answer {
	writeAlone := func() answer { return in.writer.write(in.ctx, []*nats.Msg{update})[0] }
	switch object := update.Header.Get(bus.ObjectHeader); {
	case object != "":
		// Or it would hold for an hour the room that is lacking.
		dropping, cancel := context.WithTimeout(in.ctx, time.Second)
		defer cancel()
		_ = in.bus.DropUpload(dropping, object) // ingest collects it if this fails
	case string(update.Data) == "{}":
		return writeAlone() // ingest's tick, which it must get past to come to a deletion
	case isDeletion(update.Data):
		in.keeper.makeWayForDeletion()
		result := writeAlone()
		for began := time.Now(); result.isFull() && time.Since(began) < deletionPatience && bus.Pause(in.ctx, keeperPeriod) == nil; {
			result = writeAlone()
		}
		return result
	}
	return refused
}

func isDeletion(data []byte) bool {
	if len(data) > smallUpdate {
		return false
	}
	update, err := codec.Decode[wire.Update](data)
	return err == nil && update.Delete && update.Validate() == nil
}

func (in *Intake) respond(update *nats.Msg, result answer) {
	// NATS does not check reply subjects, so one could aim an answer at the deployment's own records.
	if update.Reply == "" || strings.HasPrefix(update.Reply, in.bus.Subject("")) || strings.HasPrefix(update.Reply, "$") {
		if !result.isStored() {
			in.unstored.Add(1)
		}
	} else if result.body != nil {
		_ = update.Respond(result.body) // the producer sends it again if this is lost
	}
}

// Dropped counts the updates that were neither stored nor refused to their producer's face.
func (in *Intake) Dropped() int64 {
	if overflowed, err := in.subscription.Dropped(); err == nil {
		in.overflowed.Store(int64(overflowed))
	}
	return in.overflowed.Load() + in.unstored.Load()
}

// Trouble is why updates are being refused, or nil.
func (in *Intake) Trouble() error {
	if refusal := in.keeper.refusal(); refusal != nil {
		return fmt.Errorf("refusing all updates but deletions: %w", refusal)
	}
	return nil
}

func (in *Intake) warnOfDrops() {
	var told int64
	for pause := time.Second; bus.Pause(in.ctx, pause) == nil; {
		pause = time.Second
		if dropped := in.Dropped(); dropped > told {
			in.broker.config.Log.Warn("updates were dropped: publish with JetStream, and wait for its acknowledgements", "count", dropped-told)
			told, pause = dropped, warnEvery
		}
	}
}

// Close stores what has arrived, and leaves the log so that it needs no relay.
func (in *Intake) Close() {
	if in.serving && in.subscription.Drain() == nil {
		_ = bus.Pause(in.ctx, closeTime) // ends as soon as all is stored
	}
	if held, _, err := in.subscription.Pending(); err == nil && held > 0 {
		in.broker.config.Log.Warn("updates were dropped, since the server is stopping", "count", held+len(in.arrivals))
	}
	in.stop()
	in.running.Wait()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	if err := errors.Join(in.broker.limitStore(-1), in.bus.SetRelayed(ctx, false), in.writer.close()); err != nil {
		in.broker.config.Log.Debug("the log was left as after a kill", "error", err)
	}
	in.bus.Conn().Close()
}
