package search

import (
	"context"

	"github.com/lingergraph/linger/internal/graph"
)

// numbering maps between the graph's nodes and the search's. The zero value changes nothing.
type numbering struct {
	inner, outer []int32
}

func (m numbering) inward(v int32) int32 {
	if m.inner == nil || v == graph.NoNode {
		return v
	}
	return m.inner[v]
}

// outward puts nodes into the graph's numbers, in place.
func (m numbering) outward(nodes []int32) []int32 {
	if m.outer != nil {
		for i, v := range nodes {
			nodes[i] = m.outer[v]
		}
	}
	return nodes
}

// localize renumbers a large graph so that neighbours lie close in memory.
// Without it nearly every step on millions of edges waits for main memory.
// It must come before any stage, and none may run if it is cancelled.
func (s *search) localize(ctx context.Context) {
	old, n := s.base, s.base.Nodes()
	if n <= cachedNodes || ctx.Err() != nil {
		return
	}
	labels := s.propagateLabels(ctx)
	if ctx.Err() != nil {
		return
	}
	for _, w := range s.workers {
		w.labelLinks = nil
	}
	groups := graph.NewPartition(labels)
	var renumbered graph.Window
	renumbered.Open(&old.Adjacency, groups.Order())
	m := numbering{inner: make([]int32, n), outer: renumbered.Outer}
	for v, was := range m.outer {
		m.inner[was] = int32(v)
	}
	s.base = &level{Adjacency: renumbered.Adjacency, anchor: m.inward(old.anchor)}
	s.Anchor, s.numbering = s.base.anchor, m
}

// propagateLabels groups the nodes roughly: a few times over, each takes the
// label that is commonest around it. Those of one batch move at the same time, so
// unlike local moving it runs on every core (Raghavan, Albert and Kumara, 2007).
func (s *search) propagateLabels(ctx context.Context) []int32 {
	n := s.base.Nodes()
	labels, next := graph.Identity(n), graph.Identity(n)
	for turn := 0; turn < labelSweeps*labelBatches && ctx.Err() == nil; turn++ {
		from, to := n/labelBatches*(turn%labelBatches), n/labelBatches*(turn%labelBatches+1)
		if turn%labelBatches == labelBatches-1 {
			to = n
		}
		s.forEachNode(ctx, from, to, func(w *worker, v int32) {
			if w.labelLinks == nil {
				w.labelLinks = new(graph.NewLinks(n))
			}
			links := w.labelLinks
			neighbors, _ := s.base.Arcs(v)
			for _, u := range neighbors {
				links.Add(labels[u], 1)
			}
			best := int64(0)
			for _, label := range links.Keys() {
				best = max(best, links.Weight(label)<<32|int64(label))
			}
			next[v] = int32(best)
			links.Clear()
		})
		copy(labels[from:to], next[from:to])
	}
	return labels
}

// forEachNode visits a range of nodes on all cores.
func (s *search) forEachNode(ctx context.Context, from, to int, visit func(w *worker, v int32)) {
	const chunk = 512
	var tasks []task
	for first := from; first < to; first += chunk {
		tasks = append(tasks, func(w *worker) {
			for v := int32(first); int(v) < min(first+chunk, to); v++ {
				visit(w, v)
				w.spend(s.base.Degree(v))
			}
		})
	}
	s.runTasks(ctx, tasks, func() {})
}
