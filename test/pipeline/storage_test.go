package pipeline_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

func messagesIn(d *testhost.Deployment, stream bus.Stream) uint64 {
	info, err := d.Bus.Info(d.Ctx, stream)
	must(d.TB, err)
	return info.State.Msgs
}

func TestOldVersionsAndUpdatesAreCollectedAndARestartNeedsNone(t *testing.T) {
	store, config := broker.Config{StoreDir: t.TempDir()}, host.Config{Settings: pipeline.Settings{CheckpointBytes: 1}}
	d, padding := testhost.Start(t, store, config), strings.Repeat("x", 4000)
	// Every version of this graph, with its update and its checkpoint, is too large for one message.
	for round := range 12 {
		update := wire.Update{Replace: true, Options: &quick, Add: twoCliques()}
		for i := range 300 {
			update.AddNodes = append(update.AddNodes, fmt.Sprint(padding, round, "-", i))
		}
		d.Analyze("g", update)
	}
	testhost.Eventually(t, "only what the last two versions and one checkpoint need is left", func() bool {
		objects, err := d.Bus.ListObjects(d.Ctx)
		must(t, err)
		for _, object := range objects {
			// The groups have a checkpoint for every third graph that comes whole.
			if version := object.Owner.Version; version < 9 || version < 11 && object.Owner.Lifetime != bus.ForGroups {
				return false
			}
		}
		return len(objects) > 0 && messagesIn(d, bus.Input) <= 1 && messagesIn(d, bus.Uploads) <= 4 &&
			messagesIn(d, bus.Data) < 40 && messagesIn(d, bus.Changes) <= 12 && messagesIn(d, bus.State) <= 8 && messagesIn(d, bus.Jobs) == 0
	})

	d.Stop()
	d = testhost.Start(t, store, config)
	if report := d.Analyze("g", wire.Update{AddNodes: []string{"one more"}}); report.Graph.Nodes != 315 || report.Graph.Version != 13 {
		t.Errorf("after a restart: %+v", report.Graph)
	}
}

func TestAFullStoreRefusesUpdatesAndLosesNoneThatItTook(t *testing.T) {
	store := broker.Config{StoreDir: t.TempDir(), StoreBytes: 4 << 20}
	d := testhost.Start(t, store, host.Config{Services: []string{"curve"}}) // so nothing empties the log
	patient, err := bus.New(d.Bus.Conn(), bus.Config{Patience: testhost.Deadline})
	must(t, err)
	taken := 0
	for ; err == nil; taken++ {
		// Most of each update is a removal, so that the graph stays small.
		update := wire.Update{Options: &quick, AddNodes: []string{fmt.Sprint(taken)}, RemoveNodes: []string{strings.Repeat("x", 50_000)}}
		_, err = bus.Put(d.Ctx, patient, bus.Letter{To: bus.InputOf("g")}, &update)
	}
	if taken--; !errors.Is(err, client.ErrFull) || taken < 10 {
		t.Fatalf("after %d updates: %v", taken, err)
	}

	d.Stop()
	d = testhost.Start(t, store, host.Config{})
	if report := d.Await("g", func(r *wire.Report) bool { return r.Graph.Version == uint64(taken) }); report.Graph.Nodes != taken {
		t.Errorf("%d nodes from %d updates", report.Graph.Nodes, taken)
	}
	testhost.Eventually(t, "a checkpoint has made room", func() bool { return messagesIn(d, bus.Input) < uint64(taken)/2 })
	d.Analyze("g", wire.Update{RemoveNodes: []string{strings.Repeat("x", 50_000)}})
}

func TestAnUploadThatCannotFitTakesNoRoomAndAStalledOneIsCollected(t *testing.T) {
	// A checkpoint would collect the whole upload, at a moment of its own.
	d := testhost.Start(t, broker.Config{}, host.Config{Storage: bus.Storage{LogBytes: 2 << 20}, Settings: pipeline.Settings{CheckpointBytes: -1}})
	_, err := d.Client.Apply(d.Ctx, "g", wire.Update{RemoveNodes: []string{strings.Repeat("x", 3<<20)}})
	if !errors.Is(err, client.ErrFull) || messagesIn(d, bus.Uploads) != 0 {
		t.Fatalf("%d chunks were left: %v", messagesIn(d, bus.Uploads), err)
	}
	d.Analyze("g", wire.Update{RemoveNodes: []string{strings.Repeat("x", 1<<20)}})
	whole := messagesIn(d, bus.Uploads)
	_, err = d.Bus.Send(d.Ctx, bus.Letter{To: bus.Address{Stream: bus.Uploads, Subject: "$O.LINGER_UPLOADS.C.stalled"}, Data: []byte("half")})
	must(t, errors.Join(err, d.Bus.DropUploadsBefore(d.Ctx, time.Time{}, time.Now().Add(time.Hour))))
	if left := messagesIn(d, bus.Uploads); left != whole {
		t.Errorf("%d messages are left of a whole upload of %d and a stalled one", left, whole)
	}
}

func TestAnUpdateRejectedForItsMissingObjectStaysRejected(t *testing.T) {
	store := broker.Config{StoreDir: t.TempDir()}
	d := testhost.Start(t, store, host.Config{})
	for _, name := range []string{"late", "never"} {
		_, err := d.Bus.Send(d.Ctx, bus.Letter{To: bus.InputOf("g"), Header: nats.Header{bus.ObjectHeader: {name}}})
		must(t, err)
	}
	d.Analyze("g", wire.Update{})
	js, _ := jetstream.New(d.Bus.Conn())
	uploads, err := js.ObjectStore(d.Ctx, "LINGER_UPLOADS")
	must(t, err)
	_, err = uploads.PutString(d.Ctx, "late", `{"add": [["a", "b"]]}`)
	must(t, err)
	d.Stop()
	if report := testhost.Start(t, store, host.Config{}).Analyze("g", wire.Update{}); report.Graph.Edges != 0 {
		t.Error("it was applied after a restart")
	}
}

func TestARepeatedFieldIsRejectedUnlessItWasStoredBeforeTheRule(t *testing.T) {
	store := broker.Config{StoreDir: t.TempDir()}
	twice := []byte(`{"table":{"labels":["a","b"],"ends":[0,1]},"table":{"labels":["x","y"],"ends":[0,1]}}`)
	d := testhost.Start(t, store, host.Config{Services: without("ingest")})
	_, err := d.Bus.Conn().RequestWithContext(d.Ctx, "linger.in.old", twice)
	must(t, err)
	d.Stop()
	d = testhost.Start(t, store, host.Config{})
	if report := d.Analyze("old", wire.Update{}); report.Graph.Edges != 1 {
		t.Errorf("the stored update gave %d edges", report.Graph.Edges)
	}
	_, err = d.Bus.Conn().RequestWithContext(d.Ctx, "linger.in.new", twice)
	must(t, err)
	if report := d.Analyze("new", wire.Update{}); report.Graph.Edges != 0 {
		t.Errorf("the new update gave %d edges", report.Graph.Edges)
	}
}

func TestAHoleInTheLogStopsIngestUnlessItIsAccepted(t *testing.T) {
	d := testhost.Start(t, broker.Config{}, host.Config{Services: without("ingest")})
	for _, name := range []string{"a", "b"} {
		_, err := bus.Put(d.Ctx, d.Bus, bus.Letter{To: bus.InputOf("g")}, &wire.Update{AddNodes: []string{name}})
		must(t, err)
	}
	must(t, d.Bus.Purge(d.Ctx, bus.InputOf("g"), 2))
	config := host.Config{Services: []string{"ingest"}}
	ingest, err := host.Start(d.Ctx, d.Bus.Conn(), config)
	if err == nil {
		<-ingest.Stopped()
		err = ingest.Close()
	}
	if !strings.Contains(fmt.Sprint(err), "updates 1 to 1 are in neither") {
		t.Fatalf("error %v", err)
	}
	config.Settings.AcceptLoss = true
	ingest, err = host.Start(d.Ctx, d.Bus.Conn(), config)
	must(t, err)
	defer ingest.Close()
	d.Await("g", func(r *wire.Report) bool { return r.Graph.Nodes == 1 })
}

func TestAStoreIsRefusedWhenInUseOrNewer(t *testing.T) {
	store := broker.Config{StoreDir: t.TempDir()}
	refusal := func() string {
		_, err := host.Embed(t.Context(), store, host.Config{})
		return fmt.Sprint(err)
	}
	d := testhost.Start(t, store, host.Config{})
	if got := refusal(); !strings.Contains(got, "in use by another linger serve") {
		t.Errorf("a second server: %s", got)
	}
	d.Stop()
	must(t, os.WriteFile(filepath.Join(store.StoreDir, "linger.format"), fmt.Appendln(nil, bus.Format+1), 0o600))
	if got := refusal(); !strings.Contains(got, fmt.Sprint("format version ", bus.Format+1)) {
		t.Errorf("a newer store: %s", got)
	}
}
