//go:build unix

package bench_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/feed"
	"github.com/lingergraph/linger/internal/testing/testproc"
)

var feedEvents = flag.Int("events", 500_000, "messages in BenchmarkFeedFrom")

// mail is a user's event, with fields that Linger has no use for.
type mail struct {
	From    string `json:"from" msgpack:"from"`
	To      string `json:"to" msgpack:"to"`
	Sent    int64  `json:"ts" msgpack:"ts"`
	Subject string `json:"subject" msgpack:"subject"`
	Bytes   int    `json:"bytes" msgpack:"bytes"`
}

func BenchmarkFeedFrom(b *testing.B) {
	row := newTable(b, fmt.Sprintf("feed --from on a backlog of %d events among 10,000 nodes, from its start until a report covers them all", *feedEvents),
		"encoding|messages a second|feed's peak MB")
	for _, encoding := range []string{codec.JSON, codec.MessagePack} {
		s := serve(b)
		s.publishMail(b, encoding)

		used := measure(b, nil, testproc.Binary, "feed", "--server", s.process.Ready("nats"), "--graph", "g", "--from", "mail", "--columns", "from,to,_,ts", "--window", "1m", "--wait", "--json")
		var summary feed.Summary
		must(b, json.Unmarshal(used.output, &summary))
		if summary.Changes != *feedEvents || summary.Late > 0 {
			b.Fatalf("fed %+v", summary)
		}
		row("%s|%.0f|%.0f", encoding, float64(*feedEvents)/used.Seconds, used.Megabytes)
		s.process.Kill()
	}
}

func (s server) publishMail(b *testing.B, encoding string) {
	js, err := jetstream.New(s.Bus.Conn(), jetstream.WithPublishAsyncMaxPending(1000))
	must(b, err)
	// Syncing each of the user's messages would take minutes, and is not what is measured. Linger's own writes are synced.
	_, err = js.CreateStream(b.Context(), jetstream.StreamConfig{Name: "MAIL", Subjects: []string{"mail"}, PersistMode: jetstream.AsyncPersistMode})
	must(b, err)
	random := rand.New(rand.NewPCG(1, 1))
	for i := range *feedEvents {
		from := random.IntN(10_000)
		to := from/50*50 + random.IntN(55)
		data, err := codec.EncodeAs(encoding, &mail{fmt.Sprint("user", from), fmt.Sprint("user", to), 1_700_000_000_000 + int64(i), "Re: the minutes of Monday's meeting", i})
		must(b, err)
		_, err = js.PublishAsync("mail", data, jetstream.WithStallWait(time.Minute))
		must(b, err)
	}
	<-js.PublishAsyncComplete()
}
