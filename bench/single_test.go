//go:build unix

package bench_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/bus"
)

// BenchmarkSingleEdges is a stock client that sends each edge as an update of its own.
func BenchmarkSingleEdges(b *testing.B) {
	const lasting = 3 * time.Second
	row := newTable(b, "Single-edge updates from a stock client, each synced before it is acknowledged, while the graph is being analysed",
		"updates in flight|applied a second|for each sync that the disk can do")
	syncs := syncsPerSecond(b)
	for _, inFlight := range []int{1, 64, 4000} {
		s := serve(b)
		js, err := jetstream.New(s.Bus.Conn())
		must(b, err)
		var last uint64
		var waiting []jetstream.PubAckFuture
		settle := func() {
			select {
			case ack := <-waiting[0].Ok():
				last, waiting = ack.Sequence, waiting[1:]
			case err := <-waiting[0].Err():
				b.Fatal(err)
			}
		}

		began, sent := time.Now(), 0
		for ; time.Since(began) < lasting; sent++ {
			edge := fmt.Appendf(nil, `{"add": [[%d, %d]]}`, sent%5000, (sent+1+sent/5000)%5000)
			future, err := js.PublishAsync("linger.in.g", edge, jetstream.WithMsgID(fmt.Sprint(sent)))
			must(b, err)
			if waiting = append(waiting, future); len(waiting) == inFlight {
				settle()
			}
		}
		for len(waiting) > 0 {
			settle()
		}
		_, err = s.Bus.Sync(s.Ctx, bus.SyncRequest{Graph: "g", Through: last})
		must(b, err)
		rate := float64(sent) / time.Since(began).Seconds()
		row("%d|%.0f|%.1f", inFlight, rate, rate/syncs)
		s.process.Kill()
	}
}

// syncsPerSecond is how often the disk can append a small record and sync it.
func syncsPerSecond(b *testing.B) float64 {
	const count = 2000
	file, err := os.Create(filepath.Join(b.TempDir(), "synced"))
	must(b, err)
	defer file.Close()
	began := time.Now()
	for range count {
		_, err := file.Write(make([]byte, 100))
		must(b, err)
		must(b, file.Sync())
	}
	return count / time.Since(began).Seconds()
}
