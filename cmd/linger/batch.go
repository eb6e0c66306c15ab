package main

import (
	"cmp"
	"slices"
	"time"

	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/shared/wire"
)

// recordAt is a network's i-th edge.
func recordAt(network *format.Network, i int) format.Record {
	record := format.Record{Source: network.Labels[network.Ends[2*i]], Target: network.Labels[network.Ends[2*i+1]], Weight: 1}
	if network.Weights != nil {
		record.Weight = network.Weights[i]
	}
	if network.Times != nil {
		record.Time = time.Unix(0, network.Times[i])
	}
	return record
}

// inTimeOrder lists a network's edges by time if they have times, and otherwise as they came.
func inTimeOrder(network *format.Network) []int {
	order := make([]int, len(network.Ends)/2)
	for i := range order {
		order[i] = i
	}
	if network.Times != nil {
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(network.Times[i], network.Times[j]) })
	}
	return order
}

// change is what to do with a batch's edges.
type change int

const (
	addEdges change = iota
	setEdges
	removeEdges
)

// updateOf puts records into one update. A record without a target is a node.
func updateOf(records []format.Record, how change) wire.Update {
	var update wire.Update
	var edges []wire.Edge
	var nodes []string
	for _, r := range records {
		edge := wire.Edge{Source: r.Source, Target: r.Target, Time: r.Time}
		if r.Weight != 1 {
			edge.Weight = &r.Weight
		}
		if r.Target == "" {
			nodes = append(nodes, r.Source)
		} else {
			edges = append(edges, edge)
		}
	}
	switch how {
	case addEdges:
		update.Add, update.AddNodes = edges, nodes
	case setEdges:
		update.Set, update.AddNodes = edges, nodes
	case removeEdges:
		update.Remove, update.RemoveNodes = edges, nodes
	}
	return update
}
