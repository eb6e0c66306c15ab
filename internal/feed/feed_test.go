package feed

import (
	"bufio"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"
	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

var (
	must = testhost.Must
	// overlong is a label that a file may have, and a graph may not.
	overlong = strings.Repeat("x", 5000)
)

// bench is a deployment with a weighted graph, and what its feeds have said.
type bench struct {
	*testhost.Deployment
	t    *testing.T
	dir  string
	said string
}

func newBench(t *testing.T) *bench {
	b := &bench{Deployment: testhost.InMemory(t), t: t, dir: t.TempDir()}
	b.apply(wire.Update{})
	return b
}

func (b *bench) apply(update wire.Update) *wire.Report {
	if !update.Delete {
		update.Options = &wire.Options{Weighted: true, Exact: "off", Effort: 0.01}
	}
	return b.Analyze("g", update)
}

func (b *bench) open(config Config) *Sender {
	b.said = ""
	config.Graph, config.Batch = "g", 4
	config.Say = func(heading, text string) { b.said += heading + ": " + text + "\n" }
	s, err := Open(b.Ctx, b.Bus, config)
	must(b.t, err)
	return s
}

// write saves pairs such as "ab cd" as a file of edges.
func (b *bench) write(name, pairs string) string {
	text := "source,target\n"
	for pair := range strings.FieldsSeq(pairs) {
		text += pair[:1] + "," + pair[1:] + "\n"
	}
	return b.writeText(name, text)
}

func (b *bench) writeText(name, text string) string {
	path := filepath.Join(b.dir, name)
	must(b.t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func (b *bench) network(path string) *format.Network {
	file, err := os.Open(path)
	must(b.t, err)
	defer file.Close()
	network, err := format.Read(b.Ctx, file, path, format.Options{Changes: true})
	must(b.t, err)
	return network
}

func (b *bench) feed(path string, config Config) error {
	return b.open(config).SendNetwork(b.Ctx, path, b.network(path), func(int, int) {})
}

// expect checks what the last feed said or failed with, and the graph's weights after it.
func (b *bench) expect(err error, says, weights string) {
	b.t.Helper()
	said := b.said
	if err != nil {
		said += "error: " + err.Error()
	}
	g := b.Graph(b.apply(wire.Update{}))
	var got []string
	for v := range int32(g.Nodes()) {
		for i, u := range g.Neighbors(v) {
			if v < u {
				got = append(got, fmt.Sprint(g.Label(v), g.Label(u), "=", graph.WeightAt(g.Weights(v), i)))
			}
		}
	}
	if !strings.Contains(said, says) || (err != nil) != strings.HasPrefix(says, "error") || strings.Join(got, " ") != weights {
		b.t.Fatalf("the graph is %v, want %s; the feed said %.900q, want %q", got, weights, said, says)
	}
}

func TestAFileIsKnownByItsRows(t *testing.T) {
	b, resume := newBench(t), Config{Resume: true}
	b.expect(b.feed(b.write("log", "ab bc"), resume), "from its start", "ab=1 bc=1")
	b.expect(b.feed(b.write("log", "ab bc"), Config{}), "they count again", "ab=2 bc=2")
	b.expect(b.feed(b.write("log", "ab bc ab"), resume), "had 2 of the file's 3 rows", "ab=3 bc=2")
	b.expect(b.feed(b.write("log.1", "ab bc ab cd"), resume), "had 3 of", "ab=3 bc=2 cd=1")

	// The first pass still matches these, but the second does not.
	b.expect(b.feed(b.write("log", "ab bc de ef"), resume), "error: "+filepath.Join(b.dir, "log")+" cannot be resumed", "ab=3 bc=2 cd=1")
	b.expect(b.feed(b.write("log", "de"), Config{}), "", "ab=3 bc=2 cd=1 de=1")
	b.expect(b.feed(b.write("log", "de de"), resume), "had 1 of", "ab=3 bc=2 cd=1 de=2")
	b.expect(b.feed(b.write("log", "de de"), Config{Resume: true, Mode: Remove}), "from its start", "ab=3 bc=2 cd=1")

	path := b.write("snapshot", "xy yz")
	b.expect(b.open(Config{}).Replace(b.Ctx, path, b.network(path)), "", "xy=1 yz=1")
	b.expect(b.feed(b.write("snapshot", "xy yz xz"), resume), "had 2 of", "xy=1 xz=1 yz=1")
	b.apply(wire.Update{Delete: true})
	b.expect(b.feed(path, resume), "from its start", "xy=1 xz=1 yz=1")
}

func TestARejectedRowCostsItsBatchOrStopsTheFeedOrIsSkipped(t *testing.T) {
	b := newBench(t)
	b.expect(b.feed(b.write("first", "ab a"+overlong+" ab ab bc bc bc bc bc"), Config{}), "rejected: the bytes in label", "bc=5")
	path := b.write("second", "de de de de cd cd c"+overlong+" cd de de de de de")
	b.expect(b.feed(path, Config{Resume: true}), `error: the edge from "c" to "xxx`, "bc=5 cd=2 de=4")
	b.expect(b.feed(path, Config{Resume: true, SkipBadRows: true}), `skipped: the edge from "c"`, "bc=5 cd=3 de=9")
}

func TestAFileOfUpdatesResumesPastIdsAndDeletions(t *testing.T) {
	b := newBench(t)
	feed := func(text string, config Config) error {
		file, err := os.Open(b.writeText("updates", text))
		must(t, err)
		defer file.Close()
		config.Resume = true
		return b.open(config).SendUpdates(b.Ctx, file.Name(), file)
	}
	text := `{"add": [["x", "y"]]}
{"delete": true}
{"id": 1, "add": [["a", "b"]]}
{"id": 1, "add": [["a", "b"]]}
{"add": [["b", "c"]]}
`
	b.expect(feed(text+`{"ad": 1}`, Config{}), "error: line 6", "")
	b.expect(feed(text, Config{}), "from its start", "ab=1 bc=1")
	b.expect(feed(text+"{\n{\"add\": [[\"b\", \"c\"]]}", Config{SkipBadRows: true}), "skipped: line 6", "ab=1 bc=2")
	if rejections := b.Stored(bus.RejectedOf("g")); len(rejections) > 0 {
		t.Errorf("%d updates were rejected on the way", len(rejections))
	}
}

func TestAFloodOfBadRowsIsCountedButNotAllShown(t *testing.T) {
	b := newBench(t)
	s := b.open(Config{SkipBadRows: true})
	err := s.FollowUpdates(b.Ctx, bufio.NewReader(strings.NewReader(strings.Repeat("nonsense\n", 500)+`{"add": [["a", "b"]]}`)))
	b.expect(err, "skipped: line 10:", "ab=1")
	if shown := strings.Count(b.said, "\n"); s.Skipped != 500 || shown > 100 {
		t.Errorf("%d rows were skipped, and %d shown", s.Skipped, shown)
	}
}

func TestAGraphThatIsFullOfCursorsForgetsTheLeastNeeded(t *testing.T) {
	b := newBench(t)
	must(t, errors.Join(b.feed(b.write("old", "ab"), Config{}), b.feed(b.write("log", "bc"), Config{}), b.feed(b.write("log", "bc"), Config{})))
	// What the sender saw at its start is padded, which saves two thousand updates.
	feedFull := func(path string) error {
		s := b.open(Config{})
		for i := 0; len(s.graph.Cursors) < keptCursors; i++ {
			s.graph.Cursors[fmt.Sprint("another producer's ", i)] = 1
		}
		return s.SendNetwork(b.Ctx, path, b.network(path), func(int, int) {})
	}
	b.expect(feedFull(b.write("new", "cd")), "", "ab=1 bc=2 cd=1")
	b.expect(b.feed(b.write("old", "ab"), Config{Resume: true}), "had 1 of", "ab=1 bc=2 cd=1")
	b.expect(feedFull(b.write("newer", "de")), "the oldest is forgotten", "ab=1 bc=2 cd=1 de=1")
	if cursors := b.open(Config{}).graph.Cursors; len(cursors) != 3 {
		t.Errorf("the cursors are %v", cursors)
	}
}

func TestAStreamIsReadOnceThroughBadMessagesAndDeletions(t *testing.T) {
	b := newBench(t)
	js, err := jetstream.New(b.Bus.Conn())
	must(t, err)
	create := func(name string) jetstream.Stream {
		stream, err := js.CreateStream(b.Ctx, jetstream.StreamConfig{Name: name, Subjects: []string{"mail." + name}, Storage: jetstream.MemoryStorage})
		must(t, err)
		return stream
	}
	publish := func(pairs ...string) {
		for _, pair := range pairs {
			_, err := js.Publish(b.Ctx, "mail.sent", fmt.Appendf(nil, `{"from": %q, "to": %q}`, pair[:1], pair[1:]))
			must(t, err)
		}
	}
	feed := func(subject string, config Config) error {
		return b.open(config).FollowStream(b.Ctx, subject, readerFor(t, "from,to"), true)
	}

	b.expect(feed("mail.sent", Config{}), `error: no stream holds the subject "mail.sent"`, "")
	sent := create("sent")
	create("bounced")
	b.expect(feed("mail.*", Config{}), `error: the subject "mail.*" spans the streams bounced, sent`, "")

	publish("ab", "a", "ab", "a"+overlong, "bc")
	wrongColumns := readerFor(t, "sender,to")
	b.expect(b.open(Config{SkipBadRows: true}).FollowStream(b.Ctx, "mail.sent", wrongColumns, true), `skipped: message 5: it has no field "sender"`, "")
	for range 2 {
		b.expect(feed("mail.sent", Config{}), `error: message 2: the field "to": it is empty; pass --skip-bad-rows`, "ab=1")
	}
	b.expect(feed("mail.sent", Config{SkipBadRows: true}), "skipped: message 4: the bytes in label", "ab=2 bc=1")

	publish("xy", "xy", "cd")
	must(t, sent.Purge(b.Ctx, jetstream.WithPurgeKeep(1)))
	b.expect(feed("mail.sent", Config{}), "has removed 2 messages", "ab=2 bc=1 cd=1")
	b.apply(wire.Update{Delete: true})
	b.expect(feed("mail.sent", Config{}), "from its start", "cd=1")

	must(t, js.DeleteStream(b.Ctx, "sent"))
	create("sent")
	publish("de")
	b.expect(feed("mail.sent", Config{}), "deleted and made again", "cd=1 de=1")

	// A message that was skipped last of all stays skipped.
	publish("e")
	b.expect(feed("mail.sent", Config{SkipBadRows: true}), "skipped: message 2", "cd=1 de=1")
	publish("de")
	b.expect(feed("mail.sent", Config{}), "after message 2", "cd=1 de=2")
}

func TestAnEventMayListItsTargetsOrBeLeftOut(t *testing.T) {
	b := newBench(t)
	js, err := jetstream.New(b.Bus.Conn())
	must(t, err)
	_, err = js.CreateStream(b.Ctx, jetstream.StreamConfig{Name: "MAIL", Subjects: []string{"mail"}, Storage: jetstream.MemoryStorage})
	must(t, err)
	feed := func(input format.Options, messages ...string) error {
		for _, message := range messages {
			_, err := js.Publish(b.Ctx, "mail", []byte(message))
			must(t, err)
		}
		input.Columns, input.Weighted = []string{"from", "to", "n"}, true
		events, err := NewEventReader(input)
		must(t, err)
		return b.open(Config{SkipBadRows: true}).FollowStream(b.Ctx, "mail", events, true)
	}
	b.expect(feed(format.Options{},
		`{"from": "a", "to": ["b", "NULL"], "n": 2}`,
		`{"from": "a", "to": [], "n": 1}`,
		packed(t, map[string]any{"from": "a", "to": []string{"b", "c"}, "n": 1}),
	), `"NULL" in message 1 is read as a node`, "NULLa=2 ab=3 ac=1")
	b.expect(feed(format.Options{Missing: []string{"NULL"}, MinWeight: new(2.0)},
		`{"from": "NULL", "to": "a", "n": 3}`,
		`{"from": "a", "to": "b", "n": 2}`,
		`{"from": "a", "to": "b", "n": -1}`,
		`{"from": "a", "to": "c", "n": 3}`,
	), `skipped: message 4: the field "from": "NULL" marks`, "NULLa=2 ab=3 ac=4")
}

func TestABatchDoesWhatItsRowsWouldDoInTurn(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		label := rapid.SampledFrom([]string{"a", "b", "c"})
		rows := rapid.SliceOf(rapid.Custom(func(t *rapid.T) Row {
			return Row{Record: format.Record{Source: label.Draw(t, "u"), Target: label.Draw(t, "v"), Weight: 1, Remove: rapid.Bool().Draw(t, "remove")}}
		})).Draw(t, "rows")
		got, want := map[pair]int{}, map[pair]int{}
		for _, r := range rows {
			if want[pairOf(&r)]++; r.Remove {
				delete(want, pairOf(&r))
			}
		}
		for batch := range slices.Chunk(rows, rapid.IntRange(1, 9).Draw(t, "size")) {
			update := UpdateOf(batch, Add)
			for _, e := range update.Remove {
				delete(got, pair{min(e.Source, e.Target), max(e.Source, e.Target)})
			}
			for _, e := range update.Add {
				got[pair{min(e.Source, e.Target), max(e.Source, e.Target)}]++
			}
		}
		if !maps.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}
