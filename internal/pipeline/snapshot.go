package pipeline

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/singleflight"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/graph"
)

// cachedElements bounds the nodes and edges that a process keeps: about half a gigabyte.
// It is also held to an eighth of the process's memory.
const (
	cachedElements  = 30_000_000
	bytesPerElement = 16
)

// loadedPerStored is how many bytes a graph takes while it is being loaded, for each that it is stored in.
const loadedPerStored = 16

// Snapshot is one version of a graph, ready for analysis.
type Snapshot struct {
	Whole      *graph.Graph
	Components int
	// Component is what the curve covers: the largest, or the anchor's own.
	// Its node i is Nodes[i] in Whole.
	Component *graph.Graph
	Nodes     []int32
	// Anchor is the node of Component that every set must hold, or [graph.NoNode].
	Anchor int32
}

// NewSnapshot picks the component to analyse. If containing names no node, that component is empty.
func NewSnapshot(whole *graph.Graph, containing string) *Snapshot {
	componentOf, sizes := whole.Components()
	chosen := graph.NoNode
	if anchor := whole.Find(containing); anchor != graph.NoNode {
		chosen = componentOf[anchor]
	} else if containing == "" && len(sizes) > 0 {
		chosen = int32(slices.Index(sizes, slices.Max(sizes)))
	}
	s := &Snapshot{Whole: whole, Components: len(sizes)}
	for v, component := range componentOf {
		if component == chosen {
			s.Nodes = append(s.Nodes, int32(v))
		}
	}
	s.Component = whole.Subgraph(s.Nodes)
	s.Anchor = s.Component.Find(containing)
	return s
}

// InWhole renumbers nodes of the component as nodes of the whole graph.
func (s *Snapshot) InWhole(members []int32) []int32 {
	renumbered := make([]int32, len(members))
	for i, v := range members {
		renumbered[i] = s.Nodes[v]
	}
	return renumbered
}

// InComponent is the inverse of [Snapshot.InWhole]. It returns nil for nodes of another component.
func (s *Snapshot) InComponent(members []int32) []int32 {
	renumbered := make([]int32, len(members))
	for i, v := range members {
		at, inside := slices.BinarySearch(s.Nodes, v)
		if !inside {
			return nil
		}
		renumbered[i] = int32(at)
	}
	return renumbered
}

type storedSnapshot struct {
	Graph      []byte `msgpack:"graph"`
	Containing string `msgpack:"containing"`
}

// EncodedGraph fetches a version's graph as it was stored, or [ErrObsolete].
func (e *Env) EncodedGraph(ctx context.Context, ref Ref) ([]byte, error) {
	stored, err := getSnapshot(ctx, e.Bus, ref)
	if err != nil {
		return nil, err
	}
	return stored.Graph, nil
}

func getSnapshot(ctx context.Context, b *bus.Bus, ref Ref) (*storedSnapshot, error) {
	stored, sequence, err := bus.Get[storedSnapshot](ctx, b, ref.Item(graphItem))
	if err == nil && sequence == 0 {
		return nil, ErrObsolete
	}
	return stored, Obsolete(err)
}

// StoreSnapshot saves a version's graph, encoded, and returns its sequence in the data stream.
func (e *Env) StoreSnapshot(ctx context.Context, ref Ref, s *Snapshot, encoded []byte, containing string) (uint64, error) {
	e.snapshots.keep(ref, s)
	return bus.Put(ctx, e.Bus, bus.Letter{To: ref.Item(graphItem), Owner: ref.Owner()}, &storedSnapshot{encoded, containing})
}

// Snapshot fetches a version once for all the workers of this process.
// It returns [ErrObsolete] when the version has been collected.
func (e *Env) Snapshot(ctx context.Context, ref Ref) (*Snapshot, error) {
	if s := e.snapshots.find(ref); s != nil {
		return s, nil
	}
	loaded, err, _ := e.snapshots.loading.Do(fmt.Sprint(ref), func() (any, error) {
		s, err := e.loadWithinMemory(ctx, ref)
		if err == nil {
			e.snapshots.keep(ref, s)
		}
		return s, err
	})
	return loaded.(*Snapshot), err
}

func (e *Env) loadWithinMemory(ctx context.Context, ref Ref) (s *Snapshot, err error) {
	stored, err := e.Bus.Last(ctx, ref.Item(graphItem))
	if err != nil {
		return nil, Obsolete(err)
	}
	size, err := e.Bus.PayloadSize(ctx, stored)
	if err != nil {
		return nil, Obsolete(err)
	}
	need := Need{Service: "any", Graph: ref.Graph, Work: "loading the graph", Bytes: loadedPerStored * size}
	err = e.Memory.Within(ctx, need, func(ctx context.Context) error {
		s, err = LoadSnapshot(ctx, e.Bus, ref)
		return err
	})
	return s, err
}

// LoadSnapshot is [Env.Snapshot] without a cache.
func LoadSnapshot(ctx context.Context, b *bus.Bus, ref Ref) (*Snapshot, error) {
	stored, err := getSnapshot(ctx, b, ref)
	if err != nil {
		return nil, err
	}
	whole := new(graph.Graph)
	if err := whole.UnmarshalBinary(stored.Graph); err != nil {
		return nil, err
	}
	return NewSnapshot(whole, stored.Containing), nil
}

// snapshotCache keeps the newest version of the graphs last used.
type snapshotCache struct {
	loading      singleflight.Group
	mostElements int

	mu      sync.Mutex
	entries []cachedSnapshot // the most recently used is last
}

type cachedSnapshot struct {
	ref      Ref
	snapshot *Snapshot
}

func (c *snapshotCache) find(ref Ref) *Snapshot {
	c.mu.Lock()
	defer c.mu.Unlock()
	for i, entry := range slices.Backward(c.entries) {
		if entry.ref == ref {
			c.entries = append(slices.Delete(c.entries, i, i+1), entry)
			return entry.snapshot
		}
	}
	return nil
}

func (c *snapshotCache) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries = nil
}

func (c *snapshotCache) keep(ref Ref, s *Snapshot) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if i := slices.IndexFunc(c.entries, func(e cachedSnapshot) bool { return e.ref.Graph == ref.Graph }); i >= 0 {
		if c.entries[i].ref.Version > ref.Version {
			return
		}
		c.entries = slices.Delete(c.entries, i, i+1)
	}
	c.entries = append(c.entries, cachedSnapshot{ref, s})

	const entryCost = cachedElements / 1000 // so that at most a thousand graphs are kept
	elements := 0
	for i, entry := range slices.Backward(c.entries) {
		elements += entryCost + entry.snapshot.Whole.Nodes() + entry.snapshot.Whole.Edges()
		if elements > c.mostElements && i < len(c.entries)-1 {
			c.entries = slices.Delete(c.entries, 0, i+1)
			return
		}
	}
}
