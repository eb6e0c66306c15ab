package client_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"gonum.org/v1/gonum/graph/simple"

	"github.com/lingergraph/linger/deploy/embedded"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

// start stands in for nats.Connect and client.New, so that the examples need no server.
func start() (linger *client.Client, stop func()) {
	deployment, err := embedded.Start(context.Background(), embedded.Config{})
	check(err)
	return deployment.Client(), func() { check(deployment.Close()) }
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func clique(nodes ...string) (edges []wire.Edge) {
	for i, node := range nodes {
		for _, other := range nodes[:i] {
			edges = append(edges, wire.Edge{Source: node, Target: other})
		}
	}
	return edges
}

func Example() {
	linger, stop := start()
	defer stop()
	ctx := context.Background()

	edges := append(clique("ash", "elm", "oak", "yew"), clique("cod", "eel", "gar", "koi", "ray")...)
	version, err := linger.Apply(ctx, "demo", wire.Update{
		Add:     append(edges, wire.Edge{Source: "oak", Target: "cod"}),
		Options: &wire.Options{Exact: "off"},
	})
	check(err)
	report, err := linger.AwaitReport(ctx, "demo", version)
	check(err)
	fmt.Printf("%v %.2f\n", report.Communities[0].Members, report.Communities[0].Alpha)
	// Output: [cod eel gar koi ray] 0.91
}

func ExampleClient_WatchEvents() {
	linger, stop := start()
	defer stop()
	ctx, done := context.WithCancel(context.Background())
	defer done()

	edges := append(clique("ash", "elm", "oak", "yew"), clique("cod", "eel", "gar", "koi", "ray")...)
	_, err := linger.Apply(ctx, "demo", wire.Update{Add: edges, Options: &wire.Options{Exact: "off", Containing: "oak"}})
	check(err)

	err = linger.WatchEvents(ctx, "demo", client.Subscription{Durable: "example"}, func(event *wire.Event) error {
		if fmt.Println(event.Kind, event.Joined); event.Kind == wire.Growth {
			done()
			return nil
		}
		_, err := linger.Apply(ctx, "demo", wire.Update{Add: clique("ash", "elm", "oak", "yew", "fir")})
		return err
	})
	if !errors.Is(err, context.Canceled) {
		check(err)
	}
	// Output:
	// birth [ash elm oak yew]
	// growth [fir]
}

func ExampleFeeder() {
	linger, stop := start()
	defer stop()
	ctx := context.Background()

	feeder := linger.NewFeeder("demo", func(r *wire.Rejection) { fmt.Println(r) })
	for i := range 100 {
		check(feeder.Send(ctx, wire.Update{Add: []wire.Edge{{Source: fmt.Sprint(i), Target: fmt.Sprint(i + 1)}}}))
	}
	check(feeder.Send(ctx, wire.Update{Options: &wire.Options{Top: 50_000}}))
	version, err := feeder.Flush(ctx)
	check(err)
	fmt.Println("version", version)
	// Output:
	// update rejected: the communities asked for would be 50000, above the limit of 10000 (--max-communities)
	// version 100
}

func ExampleFromGonum() {
	linger, stop := start()
	defer stop()
	ctx := context.Background()

	g := simple.NewWeightedUndirectedGraph(0, 0)
	for i, weight := range []float64{1, 8, 1} {
		g.SetWeightedEdge(g.NewWeightedEdge(simple.Node(i), simple.Node(i+1), weight))
	}
	g.AddNode(simple.Node(9))

	update := client.FromGonum(g, nil)
	update.Options = &wire.Options{Weighted: true, K: []int{2}, Exact: "off"}
	version, err := linger.Apply(ctx, "demo", update)
	check(err)
	report, err := linger.AwaitReport(ctx, "demo", version)
	check(err)
	best := report.Communities[0]
	fmt.Println(report.Graph.Nodes, "nodes; best pair", best.Members, best.Internal, best.Alpha)
	// Output: 5 nodes; best pair [1 2] 8 0.8
}
