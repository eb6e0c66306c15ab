package follow

import (
	"maps"
	"slices"
)

// memory lets ids come back. It knows the groups that nodes were in when
// those ended, or when the nodes left the graph. It forgets in two
// generations: once the recent one is full, it takes the place of the older.
type memory struct {
	recent generation
	older  generation
	// peak is the most nodes that the graph has had, which sets the room.
	peak int
}

type generation struct {
	trails map[string]trail
	ended  map[int]ending
}

// trail lists the ids of a node's last few former groups, the latest first, and then zeros.
type trail [trailLength]int

// ending describes a group whose id is free to come back.
type ending struct {
	size int
	// told says that there have been events for its id.
	told bool
}

func (m *memory) empty() bool { return len(m.recent.trails)+len(m.older.trails) == 0 }

func (m *memory) trailOf(label string) trail {
	if found, ok := m.recent.trails[label]; ok {
		return found
	}
	return m.older.trails[label]
}

func (m *memory) endingOf(id int) (ending, bool) {
	if found, ok := m.recent.ended[id]; ok {
		return found, true
	}
	found, ok := m.older.ended[id]
	return found, ok
}

// leave notes that a node is no longer in a group.
func (m *memory) leave(label string, id int) {
	ids := m.trailOf(label)
	displaced := slices.Index(ids[:], id)
	if displaced < 0 {
		displaced = len(ids) - 1
	}
	copy(ids[1:displaced+1], ids[:])
	ids[0] = id
	if m.recent.trails == nil {
		m.recent.trails = map[string]trail{}
	}
	m.recent.trails[label] = ids
}

// end notes that a group with these members has ended.
func (m *memory) end(id int, members []string, told bool) {
	for _, label := range members {
		m.leave(label, id)
	}
	if m.recent.ended == nil {
		m.recent.ended = map[int]ending{}
	}
	m.recent.ended[id] = ending{len(members), told}
}

// revive takes an id back into use.
func (m *memory) revive(id int) {
	delete(m.recent.ended, id)
	delete(m.older.ended, id)
}

// age makes room, given the number of nodes in the graph.
func (m *memory) age(nodes int) {
	m.peak = max(m.peak, nodes)
	if room := max(m.peak, leastMemory); len(m.recent.trails) > room || len(m.recent.ended) > room {
		m.recent, m.older = generation{}, m.recent
	}
}

// fits reports whether every ended group has an id that was given out and is not in use.
func (m *memory) fits(lastID int, inUse map[int]int32) bool {
	for _, g := range []generation{m.recent, m.older} {
		for id := range g.ended {
			if _, used := inUse[id]; used || id < 1 || id > lastID {
				return false
			}
		}
	}
	return true
}

// storedMemory is a [memory] in sorted lists, the recent generation first.
type storedMemory struct {
	Peak        int                 `msgpack:"peak"`
	Generations [2]storedGeneration `msgpack:"generations"`
}

type storedGeneration struct {
	Labels []string       `msgpack:"labels"`
	Trails [][]int        `msgpack:"trails"`
	Ended  []storedEnding `msgpack:"ended"`
}

type storedEnding struct {
	ID   int  `msgpack:"i"`
	Size int  `msgpack:"k"`
	Told bool `msgpack:"t,omitempty"`
}

func (m *memory) store() storedMemory {
	return storedMemory{m.peak, [2]storedGeneration{m.recent.store(), m.older.store()}}
}

func (g generation) store() storedGeneration {
	stored := storedGeneration{Labels: slices.Sorted(maps.Keys(g.trails))}
	for _, label := range stored.Labels {
		ids := g.trails[label]
		stored.Trails = append(stored.Trails, slices.DeleteFunc(ids[:], func(id int) bool { return id == 0 }))
	}
	for _, id := range slices.Sorted(maps.Keys(g.ended)) {
		stored.Ended = append(stored.Ended, storedEnding{id, g.ended[id].size, g.ended[id].told})
	}
	return stored
}

func (s storedMemory) restore() memory {
	return memory{s.Generations[0].restore(), s.Generations[1].restore(), s.Peak}
}

func (s storedGeneration) restore() generation {
	g := generation{map[string]trail{}, map[int]ending{}}
	for i := range min(len(s.Labels), len(s.Trails)) {
		var ids trail
		copy(ids[:], s.Trails[i])
		g.trails[s.Labels[i]] = ids
	}
	for _, e := range s.Ended {
		g.ended[e.ID] = ending{e.Size, e.Told}
	}
	return g
}
