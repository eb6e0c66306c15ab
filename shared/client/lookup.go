package client

import (
	"context"
	"errors"
	"fmt"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/shared/wire"
)

// ErrNoGroups means that a graph does not exist, or that its options give it no groups to look up.
var ErrNoGroups = errors.New("no groups")

var errNoGroupService = errors.New("no group service is running")

// Lookup answers a question about a graph's groups as they are now, which may be ahead of its
// latest report. It waits, until ctx ends, for the groups to cover the question's Version.
func (c *Client) Lookup(ctx context.Context, graph string, question wire.Lookup) (*wire.LookupAnswer, error) {
	if err := wire.ValidateGraphID(graph); err != nil {
		return nil, err
	}
	data, err := codec.Encode(&question)
	if err != nil {
		return nil, err
	}
	if !c.bus.Fits(data) {
		return nil, fmt.Errorf("a lookup of %d nodes is too large for one message: ask for fewer at a time", len(question.Nodes))
	}
	for {
		reply, err := c.bus.Ask(ctx, bus.LookupSubject(graph), data, errNoGroupService)
		if err != nil {
			return nil, err
		}
		switch answer, err := codec.Decode[wire.LookupAnswer](reply); {
		case err != nil:
			return nil, fmt.Errorf("reading the group service's answer: %w", err)
		case answer.Missing:
			return nil, fmt.Errorf("%w: %s", ErrNoGroups, answer.Error)
		case answer.Error != "":
			return nil, errors.New(answer.Error)
		case !answer.Pending:
			return answer, nil
		}
	}
}

// GroupOf returns the ID of a node's group, or "" if the graph lacks that node.
func (c *Client) GroupOf(ctx context.Context, graph, node string) (string, error) {
	answer, err := c.Lookup(ctx, graph, wire.Lookup{Nodes: []wire.Label{wire.Label(node)}})
	if err != nil || answer.Nodes[node] == nil {
		return "", err
	}
	return *answer.Nodes[node], nil
}
