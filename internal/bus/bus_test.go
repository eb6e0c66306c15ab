package bus_test

import (
	"bytes"
	"errors"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/testing/testhost"
)

func emptyDeployment(t *testing.T) (*testhost.Deployment, jetstream.JetStream) {
	d := testhost.Start(t, broker.Config{}, host.Config{Services: []string{}})
	js, err := jetstream.New(d.Bus.Conn())
	testhost.Must(t, err)
	return d, js
}

func TestLargeMessagesAreOrdinaryObjectsAndLeaveNoTrace(t *testing.T) {
	d, js := emptyDeployment(t)
	large, owner := bytes.Repeat([]byte("linger"), 500_000), bus.Owner{Lifetime: bus.ForVersion, Graph: "g", Version: 7}
	_, err := d.Bus.Send(d.Ctx, bus.Letter{To: bus.ReportOf("g"), Data: large, Stub: []byte("stub"), Owner: owner})
	testhost.Must(t, err)
	m := d.Stored(bus.ReportOf("g"))[0]
	if data, err := d.Bus.Payload(d.Ctx, m); err != nil || !bytes.Equal(data, large) || string(m.Body) != "stub" {
		t.Fatalf("read %d bytes behind %q: %v", len(data), m.Body, err)
	}
	store, err := js.ObjectStore(d.Ctx, "LINGER_OBJECTS")
	testhost.Must(t, err)
	if data, err := store.GetBytes(d.Ctx, m.Header.Get(bus.ObjectHeader)); err != nil || !bytes.Equal(data, large) {
		t.Errorf("a stock client read %d bytes: %v", len(data), err)
	}

	objects, err := d.Bus.ListObjects(d.Ctx)
	if err != nil || len(objects) != 1 || objects[0].Owner != owner {
		t.Fatalf("objects %+v: %v", objects, err)
	}
	testhost.Must(t, d.Bus.DropObject(d.Ctx, objects[0].Name))
	info, _ := d.Bus.Info(d.Ctx, bus.Objects)
	if _, err := d.Bus.Payload(d.Ctx, m); !errors.Is(err, bus.ErrNotFound) || info.State.Msgs != 0 {
		t.Errorf("after dropping: %v, and %d messages left", err, info.State.Msgs)
	}
}

func TestRacingAppendsStoreEachPositionOnceAndInOrder(t *testing.T) {
	d, _ := emptyDeployment(t)
	const positions = 30
	var writers sync.WaitGroup
	for range 4 {
		writers.Go(func() {
			for position := range uint64(positions) {
				letter := bus.Letter{To: bus.EventOf("g", []string{"birth", "death"}[position%2])}
				if _, err := d.Bus.Append(d.Ctx, bus.EventOf("g", bus.AnyToken), bus.Position{Major: position + 1}, letter); err != nil {
					t.Error(err)
				}
			}
		})
	}
	writers.Wait()
	stored := d.Stored(bus.EventOf("g", bus.AnyToken))
	for i, m := range stored {
		if m.Position().Major != uint64(i+1) {
			t.Fatalf("message %d has position %v", i+1, m.Position())
		}
	}
	if len(stored) != positions {
		t.Errorf("%d stored", len(stored))
	}
}

func TestPrepareKeepsSettingsThatItIsNotGiven(t *testing.T) {
	d, _ := emptyDeployment(t)
	testhost.Must(t, d.Bus.Prepare(d.Ctx, bus.Storage{Retention: time.Minute}))
	testhost.Must(t, d.Bus.Prepare(d.Ctx, bus.Storage{}))
	if info, _ := d.Bus.Info(d.Ctx, bus.Events); info.Config.MaxAge != time.Minute {
		t.Errorf("events are kept for %v", info.Config.MaxAge)
	}
}

func TestStreamsOfANewerFormatAreRefused(t *testing.T) {
	d, js := emptyDeployment(t)
	info, err := d.Bus.Info(d.Ctx, bus.State)
	testhost.Must(t, err)
	info.Config.Metadata["linger.format"] = "99"
	_, err = js.UpdateStream(d.Ctx, info.Config)
	testhost.Must(t, err)
	if err := d.Bus.Prepare(d.Ctx, bus.Storage{}); err == nil || !strings.Contains(err.Error(), "format version 99") {
		t.Errorf("error %v", err)
	}
}

func TestAServerWithoutJetStreamIsNamed(t *testing.T) {
	plain, err := server.NewServer(&server.Options{DontListen: true, NoSigs: true})
	testhost.Must(t, err)
	plain.Start()
	defer plain.Shutdown()
	conn, err := nats.Connect("", nats.InProcessServer(plain))
	testhost.Must(t, err)
	defer conn.Close()
	b, err := bus.New(conn, bus.Config{})
	testhost.Must(t, err)
	_, sendErr := b.Send(testhost.Context(t), bus.Letter{To: bus.InputOf("g")})
	for _, err := range []error{b.Prepare(testhost.Context(t), bus.Storage{}), sendErr} {
		if !errors.Is(err, bus.ErrNoJetStream) {
			t.Errorf("error %v", err)
		}
	}
}
