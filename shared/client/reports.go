package client

import (
	"context"
	"errors"
	"fmt"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/shared/wire"
)

// AllGraphs stands in for a graph's id, to watch every graph.
const AllGraphs = bus.AnyToken

// ErrNoReport means that a graph has not been analysed yet, or has been deleted.
var ErrNoReport = errors.New("no report")

// errSatisfied ends a watch from inside.
var errSatisfied = errors.New("satisfied")

// Report returns a graph's latest report, or [ErrNoReport].
func (c *Client) Report(ctx context.Context, graph string) (*wire.Report, error) {
	if err := wire.ValidateGraphID(graph); err != nil {
		return nil, err
	}
	report, sequence, err := bus.Get[wire.Report](ctx, c.bus, bus.ReportOf(graph))
	if err != nil {
		return nil, err
	} else if sequence == 0 || report.Deleted {
		return nil, fmt.Errorf("graph %q has %w", graph, ErrNoReport)
	}
	return inUTC(report), nil
}

// AwaitReport returns the first report that covers a version of a graph.
// Under a busy feed that may be the report of a later version. A version that
// could not be analysed has a report too: see its Error and Deleted.
func (c *Client) AwaitReport(ctx context.Context, graph string, version uint64) (*wire.Report, error) {
	return c.await(ctx, graph, func(r *wire.Report) bool { return r.Graph.Version >= version })
}

// AwaitProofs is like [Client.AwaitReport], but waits for a report with no proof to come.
// A feed that is faster than the solver may never give one.
func (c *Client) AwaitProofs(ctx context.Context, graph string, version uint64) (*wire.Report, error) {
	return c.await(ctx, graph, func(r *wire.Report) bool { return r.Graph.Version >= version && r.PendingProofs == 0 })
}

func (c *Client) await(ctx context.Context, graph string, wanted func(*wire.Report) bool) (found *wire.Report, err error) {
	if err := wire.ValidateGraphID(graph); err != nil {
		return nil, err
	}
	err = c.WatchReports(ctx, graph, func(report *wire.Report) error {
		if found = report; wanted(report) {
			return errSatisfied
		}
		return nil
	})
	if !errors.Is(err, errSatisfied) {
		return nil, err
	}
	return found, nil
}

// WatchReports calls each with the latest report of a graph, or of
// [AllGraphs], at once, and then with newer ones, until ctx ends or each
// fails. A slow caller skips reports and holds nothing up.
func (c *Client) WatchReports(ctx context.Context, graph string, each func(*wire.Report) error) error {
	if err := validateWatched(graph); err != nil {
		return err
	}
	return c.bus.Tail(ctx, bus.ReportOf(graph), 1, func(m *bus.Message) error {
		report, err := bus.Open[wire.Report](ctx, c.bus, m)
		if errors.Is(err, bus.ErrNotFound) {
			return nil // collected, so a newer one is on its way
		} else if err != nil {
			return err
		}
		return each(inUTC(report))
	})
}

// Graphs describes each graph as of its latest report, in the order of their ids.
func (c *Client) Graphs(ctx context.Context) ([]wire.GraphInfo, error) {
	addresses, err := c.bus.List(ctx, bus.ReportOf(AllGraphs))
	if err != nil {
		return nil, err
	}
	graphs := []wire.GraphInfo{}
	for _, address := range addresses {
		m, err := c.bus.Last(ctx, address)
		if errors.Is(err, bus.ErrNotFound) {
			continue
		} else if err != nil {
			return nil, err
		}
		// The body has these fields even when the rest went to the object store.
		outline, err := codec.Decode[struct {
			Graph   wire.GraphInfo `json:"graph" msgpack:"graph"`
			Deleted bool           `json:"deleted" msgpack:"deleted"`
		}](m.Body)
		if err != nil {
			return nil, fmt.Errorf("reading %s: %w", address.Subject, err)
		}
		if outline.Graph.Time = outline.Graph.Time.UTC(); !outline.Deleted {
			graphs = append(graphs, outline.Graph)
		}
	}
	return graphs, nil
}

func validateWatched(graph string) error {
	if graph == AllGraphs {
		return nil
	}
	return wire.ValidateGraphID(graph)
}

// inUTC undoes MessagePack's reading of times in the local zone.
func inUTC(report *wire.Report) *wire.Report {
	report.Graph.Time = report.Graph.Time.UTC()
	return report
}
