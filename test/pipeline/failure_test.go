package pipeline_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/story"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

func without(service string) []string {
	return slices.DeleteFunc(slices.Clone(host.Analysts), func(name string) bool { return name == service })
}

func startService(d *testhost.Deployment, service string) {
	h, err := host.Start(d.Ctx, d.Bus.Conn(), host.Config{Services: []string{service}})
	must(d.TB, err)
	d.TB.Cleanup(func() { must(d.TB, h.Close()) })
}

// rewrite replaces the first job that waits at an address, before its service has started.
func rewrite(d *testhost.Deployment, address bus.Address, change func(*bus.Message) []byte) {
	testhost.Eventually(d.TB, "a job waits", func() bool { return len(d.Stored(address)) > 0 })
	m := d.Stored(address)[0]
	must(d.TB, d.Bus.Purge(d.Ctx, m.Address, m.Sequence+1))
	header := nats.Header{"Linger-Origin": m.Header["Linger-Origin"]}
	_, err := d.Bus.Send(d.Ctx, bus.Letter{To: m.Address, Data: change(m), Header: header})
	must(d.TB, err)
}

func spoil[T pipeline.Job](d *testhost.Deployment, address bus.Address, change func(*T)) {
	rewrite(d, address, func(m *bus.Message) []byte {
		job, err := bus.Open[T](d.Ctx, d.Bus, m)
		must(d.TB, err)
		change(job)
		data, err := codec.Encode(job)
		must(d.TB, err)
		return data
	})
}

func truncate(address bus.Address) func(*testhost.Deployment) {
	return func(d *testhost.Deployment) {
		rewrite(d, address, func(m *bus.Message) []byte { return m.Body[:len(m.Body)/2] })
	}
}

func TestAHopelessJobIsBuriedAndItsVersionFinishesWithANote(t *testing.T) {
	outside := pipeline.NodeList{1, 2, 1 << 20} // makes whatever touches it panic
	for name, spoilJob := range map[string]func(*testhost.Deployment){
		"curve": func(d *testhost.Deployment) {
			spoil(d, pipeline.CurveQueue.Address, func(job *pipeline.Analysis) { job.Options.ImproveStarts = -1000 })
		},
		"improve": func(d *testhost.Deployment) {
			spoil(d, pipeline.ImproveQueue.Address, func(job *pipeline.ImproveJob) { job.Shard.Method = "unheard of" })
		},
		"exact": func(d *testhost.Deployment) {
			spoil(d, pipeline.ExactQueue.Express, func(job *pipeline.ExactJob) { job.Candidates[0].Found.Members = outside })
		},
		"track": func(d *testhost.Deployment) {
			spoil(d, pipeline.Ref{Graph: "g", Version: 1}.Part(0), func(result *pipeline.Result) {
				result.Plan.Candidates[0].Members = outside
			})
		},
		"curve unreadable":   truncate(pipeline.CurveQueue.Address),
		"improve unreadable": truncate(pipeline.ImproveQueue.Address),
		"exact unreadable":   truncate(pipeline.ExactQueue.Express),
		"track unreadable":   truncate(pipeline.Ref{Graph: "g", Version: 1}.Part(0)),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			service, _, _ := strings.Cut(name, " ")
			d := testhost.Start(t, broker.Config{}, host.Config{Services: without(service)})
			_, err := d.Client.Apply(d.Ctx, "g", wire.Update{Add: twoCliques(), Options: &wire.Options{Top: 1, ImproveStarts: 1}})
			must(t, err)
			spoilJob(d)
			startService(d, service)

			report := d.Await("g", func(r *wire.Report) bool { return r.PendingProofs == 0 })
			dead := d.Stored(bus.DeadOf(service))
			if notes := strings.Join(report.Notes, " "); !strings.Contains(notes, "The "+service+" service gave up") ||
				len(dead) == 0 || dead[0].Header.Get(pipeline.ReasonHeader) == "" {
				t.Errorf("notes %q, and %d dead letters", notes, len(dead))
			}
			if next := d.Analyze("g", wire.Update{Add: testhost.Clique("a", 7)}); next.Error != "" || len(next.Notes) != 1 || len(next.Communities) == 0 {
				t.Errorf("the next version: %+v", next)
			}
		})
	}
}

func TestRestartsAreNoFailuresOfTheJobThatTheyInterrupt(t *testing.T) {
	d := testhost.Start(t, broker.Config{}, host.Config{Services: without("improve")})
	oneLongJob := wire.Options{Method: "rsvns", Starts: 1, K: []int{100}, ImproveStarts: 100_000, Exact: "off"}
	_, err := d.Client.Apply(d.Ctx, "g", testhost.Load(planted(t, 1000), oneLongJob))
	must(t, err)
	js, _ := jetstream.New(d.Bus.Conn())
	for restart := range uint64(7) {
		worker, err := host.Start(d.Ctx, d.Bus.Conn(), host.Config{Services: []string{"improve"}, Settings: pipeline.Settings{Workers: 1}})
		must(t, err)
		testhost.Eventually(t, "the job has been taken", func() bool {
			queue, err := js.Consumer(d.Ctx, "LINGER_JOBS", "improve")
			return err == nil && queue.CachedInfo().Delivered.Consumer > restart || messagesIn(d, bus.Dead) > 0
		})
		must(t, worker.Close())
	}
	if dead := messagesIn(d, bus.Dead); dead > 0 {
		t.Errorf("%d dead letters", dead)
	}
}

// echo stores a second copy of every job, result and update, under no id that the server knows.
func echo(ctx context.Context, d *testhost.Deployment) {
	for _, address := range []bus.Address{
		{Stream: bus.Jobs, Subject: "job.>"}, {Stream: bus.Proofs, Subject: "prove.>"}, pipeline.TrackQueue.Address, bus.InputOf(">"),
	} {
		subscription, err := d.Bus.Conn().SubscribeSync(d.Bus.Subject(address.Subject))
		must(d.TB, err)
		go func() {
			for {
				msg, err := subscription.NextMsgWithContext(ctx)
				if err != nil {
					return
				}
				if msg.Header.Get("Echo") == "" {
					to := bus.Address{Stream: address.Stream, Subject: strings.TrimPrefix(msg.Subject, d.Bus.Subject(""))}
					delete(msg.Header, jetstream.MsgIDHeader)
					if _, err := d.Bus.Send(ctx, bus.Letter{To: to, Data: msg.Data, Header: map[string][]string{"Echo": {"1"}}}); err != nil && ctx.Err() == nil {
						d.TB.Error(err)
					}
				}
			}
		}()
	}
}

func TestEveryMessageTwiceChangesNoResult(t *testing.T) {
	type outcome struct {
		Communities []wire.Community
		Events      []string
	}
	play := func(twice bool) (outcomes []outcome) {
		d := testhost.InMemory(t)
		ctx, stop := context.WithCancel(d.Ctx)
		defer stop()
		if twice {
			echo(ctx, d)
			for _, service := range host.Analysts {
				startService(d, service)
			}
		}
		for i, step := range story.Tell(1)[:10] {
			// An echo that came after the next step would undo it, but for its id.
			report := d.Analyze("g", wire.Update{ID: string(rune('a' + i)), Replace: true, Add: testhost.Edges(step.Edges...), Options: &quick})
			var events []string
			for _, e := range d.Events("g") {
				events = append(events, string(e.Kind)+" "+e.Community+" "+strings.Join(e.Members, ","))
			}
			outcomes = append(outcomes, outcome{report.Communities, events})
		}
		return outcomes
	}
	if diff := cmp.Diff(play(false), play(true)); diff != "" {
		t.Errorf("%.3000s", diff)
	}
}
