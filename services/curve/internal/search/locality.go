package search

import (
	"context"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// cachedNodes is about how many nodes' state fits in a core's own cache.
const cachedNodes = 1 << 15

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

// outward copies nodes into the graph's numbers.
func (m numbering) outward(nodes []int32) []int32 {
	nodes = slices.Clone(nodes)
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
	old, n := s.base, s.base.len()
	if n <= cachedNodes || ctx.Err() != nil {
		return
	}
	labels := s.propagateLabels(ctx)
	if ctx.Err() != nil {
		return
	}
	starts := make([]int32, n+1)
	for _, label := range labels {
		starts[label+1]++
	}
	for label := range n {
		starts[label+1] += starts[label]
	}
	m := numbering{inner: make([]int32, n), outer: make([]int32, n)}
	for v, label := range labels {
		m.inner[v], m.outer[starts[label]] = starts[label], int32(v)
		starts[label]++
	}
	l := &level{offsets: make([]int32, n+1), volumes: make([]int64, n), total: old.total, anchor: m.inward(old.anchor)}
	for v, was := range m.outer {
		l.offsets[v+1], l.volumes[v] = l.offsets[v]+int32(old.degree(was)), old.volumes[was]
	}
	if l.neighbors = make([]int32, len(old.neighbors)); old.weights != nil {
		l.weights = make([]int64, len(old.weights))
	}
	s.forEachNode(ctx, 0, n, func(_ *worker, was int32) {
		from, weights := old.arcs(was)
		to, copied := l.arcs(m.inner[was])
		copy(copied, weights)
		for i, u := range from {
			to[i] = m.inner[u]
		}
	})
	s.base, s.Anchor, s.numbering = l, l.anchor, m
}

// propagateLabels groups the nodes roughly: a few times over, each takes the
// label that is commonest around it. Those of one batch move at the same time.
func (s *search) propagateLabels(ctx context.Context) []int32 {
	const sweeps, batches = 4, 8
	n := s.base.len()
	labels, next := identity(n), identity(n)
	for turn := 0; turn < sweeps*batches && ctx.Err() == nil; turn++ {
		from, to := n/batches*(turn%batches), n/batches*(turn%batches+1)
		if turn%batches == batches-1 {
			to = n
		}
		s.forEachNode(ctx, from, to, func(w *worker, v int32) {
			links := &w.clusterer().links
			neighbors, _ := s.base.arcs(v)
			for _, u := range neighbors {
				links.add(labels[u], 1)
			}
			best := int64(0)
			for _, label := range links.keys {
				best = max(best, links.weight[label]<<32|int64(label))
			}
			next[v] = int32(best)
			links.clear()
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
				w.spend(s.base.degree(v))
			}
		})
	}
	s.runTasks(ctx, tasks, func() {})
}
