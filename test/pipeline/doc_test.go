// Package pipeline_test runs the services together on a real embedded server.
package pipeline_test

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/lfr"
	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/shared/wire"
)

var (
	must = testhost.Must
	// quick spares the solver and most of the search, for tests of something else.
	quick = wire.Options{Exact: "off", Effort: 0.05}
)

func TestMain(m *testing.M) {
	// A compilation of HiGHS cannot be stopped half way, so Close leaves it to finish.
	goleak.VerifyTestMain(m, goleak.IgnoreAnyFunction("github.com/lingergraph/linger/services/exact/internal/highs.(*Solver).compile"))
}

func planted(t *testing.T, nodes int) *graph.Graph {
	network, err := lfr.Generate(t.Context(), lfr.Defaults(nodes))
	must(t, err)
	return testgraph.FromEdges(nodes, network.Edges, nil)
}
