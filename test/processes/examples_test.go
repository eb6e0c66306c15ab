//go:build unix

package processes_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

func TestTheJavaScriptExamplesAndWatch(t *testing.T) {
	dir := filepath.Join(testgraph.Root(), "examples", "javascript")
	if _, err := os.Stat(filepath.Join(dir, "node_modules")); err != nil {
		t.Fatal("the examples' NATS client is not installed: run `make test`")
	}
	url := serve(t, nil).Ready("nats")
	env, admin := []string{"NATS_URL=" + url}, testproc.Connect(t, url)
	if producer := testproc.Start(t, env, "node", filepath.Join(dir, "producer.mjs")); producer.ExitCode() != 0 {
		t.Fatal("the producer failed")
	}
	admin.Await("example", func(r *wire.Report) bool { return r.Graph.Version == 2 })

	consumer := testproc.Start(t, env, "node", filepath.Join(dir, "consumer.mjs"))
	consumer.Await(`version 2 has 11 nodes`)
	consumer.Await(`birth of c\d: ash elm fir oak yew`)
	watch := testproc.Linger(t, env, "watch", "--graph", "example", "--durable", "test")
	watch.Await(`example version 2( revision \d)?: 11 nodes, 26 edges`)
	watch.Await(`(?s)birth.*birth`)
	if watch.Signal(os.Interrupt); watch.ExitCode() != 0 {
		t.Error("stopping a watch is a failure")
	}

	admin.Analyze("example", wire.Update{Add: testhost.Edges([2]string{"box", "oak"}, [2]string{"box", "elm"}, [2]string{"box", "ash"}, [2]string{"box", "yew"})})
	consumer.Await(`event 3: growth of c\d: ash box elm`)
	watch.Restart()
	if watch.Await(`growth +c\d: 6 members, .*joined box`); strings.Count(watch.Output(), "birth") != 2 {
		t.Error("a durable watch printed an event again")
	}
}

// largeMessages takes the documented route through the object stores, with the stock clients for Node.js.
const largeMessages = `
import { jetstream } from "@nats-io/jetstream";
import { Objm } from "@nats-io/obj";
import { connect, headers } from "@nats-io/transport-node";

const [servers, producerPassword, consumerPassword] = process.argv.slice(1);
const producer = await connect({ servers, user: "producer", pass: producerPassword, inboxPrefix: "_INBOX_producer" });
const consumer = await connect({ servers, user: "consumer", pass: consumerPassword, inboxPrefix: "_INBOX_consumer" });
const reports = consumer.subscribe("linger.report.large", { max: 1 });
await consumer.flush();

const nodes = Array.from({ length: 400 }, (_, i) => "x".repeat(4000) + i);
const update = new TextEncoder().encode(JSON.stringify({ add_nodes: nodes, options: { encoding: "json" } }));
await (await new Objm(producer).open("LINGER_UPLOADS")).putBlob({ name: "large" }, update);
const naming = headers();
naming.set("Linger-Object", "large");
await jetstream(producer).publish("linger.in.large", "", { headers: naming });

for await (const message of reports) {
  const data = await (await new Objm(consumer).open("LINGER_OBJECTS")).getBlob(message.headers.get("Linger-Object"));
  console.log("members:", JSON.parse(new TextDecoder().decode(data)).groups.flatMap((group) => group.members ?? []).length);
}
process.exit(0);
`

func TestNodeJSSendsAndReadsLargeMessagesUnderTheExamplePermissions(t *testing.T) {
	url := serveWithExamplePermissions(t)
	t.Chdir(filepath.Join(testgraph.Root(), "examples", "javascript")) // where its modules are
	testproc.Start(t, nil, "node", "--input-type=module", "--eval", largeMessages, url, password("producer"), password("consumer")).Await("members: 400")
}
