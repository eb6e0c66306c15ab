package follow

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// checkpoint holds all of a tracker that cannot be worked out again.
type checkpoint struct {
	// Labels are by node number. A number that is in no group, nor Unplaced, is Vacant.
	Labels []string `msgpack:"labels"`
	Vacant []int32  `msgpack:"vacant"`
	// Edges packs each node's higher neighbours, and Weights their weights, unless all are 1.
	Edges    []byte        `msgpack:"edges"`
	Weighted bool          `msgpack:"weighted"`
	Weights  []byte        `msgpack:"weights"`
	Decimals int           `msgpack:"decimals"`
	Unplaced []byte        `msgpack:"unplaced"`
	Groups   []storedGroup `msgpack:"groups"`
	// Restless packs the nodes that have any unrest, and Unrest says how much.
	Restless []byte    `msgpack:"restless"`
	Unrest   []float32 `msgpack:"unrest"`

	Options   *storedOptions   `msgpack:"options"`
	Criterion *storedCriterion `msgpack:"criterion"`
	LastID    int              `msgpack:"last_id"`
	Steps     int              `msgpack:"steps"`
	Wear      int              `msgpack:"wear"`
	Losses    int              `msgpack:"losses"`
	Memory    storedMemory     `msgpack:"memory"`
	Pins      []PinnedSet      `msgpack:"pins"`
	Unpinned  []string         `msgpack:"unpinned"`
}

type storedGroup struct {
	ID          int    `msgpack:"i"`
	Members     []byte `msgpack:"m"`
	Wear        int    `msgpack:"w,omitempty"`
	Told        bool   `msgpack:"t,omitempty"`
	Significant bool   `msgpack:"s,omitempty"`
	Sound       bool   `msgpack:"o,omitempty"`
}

// MarshalBinary writes the whole tracker, its graph included. Equal states give equal bytes.
// It fails while a change waits for a decision.
func (t *Tracker) MarshalBinary() ([]byte, error) {
	if t.undecided() {
		return nil, errors.New("cannot store the groups while a change waits for a decision")
	}
	c := checkpoint{
		Labels: orNil(t.labels), Vacant: orNil(t.vacant), Weighted: t.weighted(), Decimals: t.decimals,
		Edges:    make([]byte, 0, len(t.labels)+2*t.edges()),
		Unplaced: packNodes(nil, t.members(unplaced), graph.NoNode),
		Options:  storeOptions(t.options), Criterion: storeCriterion(t.criterion),
		LastID: t.lastID, Steps: t.steps, Wear: t.wear, Losses: t.losses,
		Memory: t.memory.store(), Pins: t.pins, Unpinned: orNil(t.unpinned),
	}
	for v, neighbors := range t.neighbors {
		higher, _ := slices.BinarySearch(neighbors, int32(v))
		c.Edges = packNodes(c.Edges, neighbors[higher:], int32(v))
		if t.weighted() {
			for _, w := range t.weights[v][higher:] {
				// A round number ends in zeros, which reversal makes short.
				c.Weights = binary.AppendUvarint(c.Weights, bits.ReverseBytes64(math.Float64bits(w)))
			}
		}
	}
	restless := slices.DeleteFunc(t.everyNode(), func(v int32) bool { return t.unrest[v] == 0 })
	c.Restless = packNodes(nil, restless, graph.NoNode)
	for _, v := range restless {
		c.Unrest = append(c.Unrest, t.unrest[v])
	}
	for _, slot := range t.slotsByID() {
		g := t.groups[slot]
		c.Groups = append(c.Groups, storedGroup{g.id, packNodes(nil, t.members(slot), graph.NoNode), g.wear, g.told, g.significant, g.sound})
	}
	return seal(&c), nil
}

// orNil gives every empty list one encoding.
func orNil[T any](list []T) []T {
	if len(list) == 0 {
		return nil
	}
	return list
}

// UnmarshalBinary reads what [Tracker.MarshalBinary] wrote. On an error the tracker is as it was.
func (t *Tracker) UnmarshalBinary(data []byte) error {
	c, err := unseal[checkpoint](data)
	if err != nil {
		return err
	}
	if c.Options == nil || !c.Criterion.valid() || c.Decimals < -mostDecimals || c.Decimals > mostDecimals || c.LastID < 0 {
		return errDamaged
	}
	restored := New()
	restored.options, restored.lastID, restored.steps, restored.wear = c.Options.restore(), c.LastID, c.Steps, c.Wear
	restored.losses = c.Losses
	restored.memory, restored.pins, restored.unpinned = c.Memory.restore(), c.Pins, c.Unpinned
	if err := restored.restoreEdges(c); err != nil {
		return err
	}
	if err := restored.restoreGroups(c); err != nil {
		return err
	}
	if err := restored.restoreUnrest(c); err != nil {
		return err
	}
	if !restored.memory.fits(restored.lastID, restored.slotOf) {
		return errDamaged
	}
	*t = *restored
	return nil
}

func (t *Tracker) restoreUnrest(c *checkpoint) error {
	restless, _, err := unpackNodes(nil, c.Restless, graph.NoNode, len(t.labels))
	if err != nil || len(restless) != len(c.Unrest) {
		return errDamaged
	}
	for i, v := range restless {
		t.unrest[v] = c.Unrest[i]
	}
	return nil
}

func (t *Tracker) restoreEdges(c *checkpoint) error {
	degrees := make([]int, len(c.Labels))
	err := c.eachEdge(func(u, v int32) {
		degrees[u]++
		degrees[v]++
	})
	if err != nil {
		return err
	}
	t.allocate(c.Labels, c.Weighted, func(v int32) int { return degrees[v] })
	t.setDecimals(c.Decimals)
	t.setCriterion(c.Criterion.restore())
	weights, positive, total := c.Weights, true, 0.0
	err = c.eachEdge(func(u, v int32) {
		t.neighbors[u], t.neighbors[v] = append(t.neighbors[u], v), append(t.neighbors[v], u)
		if c.Weighted {
			reversed, width := binary.Uvarint(weights)
			w := math.Float64frombits(bits.ReverseBytes64(reversed))
			weights, positive, total = weights[max(width, 0):], positive && w > 0, total+float64(t.units(w))
			t.weights[u], t.weights[v] = append(t.weights[u], w), append(t.weights[v], w)
		}
	})
	if !positive || total > 2*mostUnits {
		return errDamaged
	}
	return err
}

// eachEdge visits the edges in rising order, the lower end first.
func (c *checkpoint) eachEdge(visit func(u, v int32)) (err error) {
	var higher []int32
	data := c.Edges
	for u := range int32(len(c.Labels)) {
		if higher, data, err = unpackNodes(higher[:0], data, u, len(c.Labels)); err != nil {
			return err
		}
		for _, v := range higher {
			visit(u, v)
		}
	}
	return nil
}

func (t *Tracker) restoreGroups(c *checkpoint) error {
	if err := t.restoreMembers(unplaced, c.Unplaced); err != nil {
		return err
	}
	for _, stored := range c.Groups {
		slot := t.newSlot()
		if err := t.restoreMembers(slot, stored.Members); err != nil {
			return err
		}
		g := t.groups[slot]
		if _, repeated := t.slotOf[stored.ID]; repeated || stored.ID < 1 || stored.ID > t.lastID || g.first == graph.NoNode {
			return errDamaged
		}
		g.id, g.told, g.wear, g.verdict = stored.ID, stored.Told, stored.Wear, verdict{stored.Significant, stored.Sound}
		t.slotOf[g.id] = slot
	}

	t.vacant = c.Vacant
	if distinct := slices.Compact(slices.Sorted(slices.Values(t.vacant))); len(distinct) != len(t.vacant) || t.nodes()+len(t.vacant) != len(t.labels) {
		return errDamaged
	}
	for _, v := range t.vacant {
		if v < 0 || int(v) >= len(t.labels) || t.groupOf[v] != outside || len(t.neighbors[v]) > 0 {
			return errDamaged
		}
	}
	if t.options.Off && len(c.Groups) > 0 || !t.options.Off && t.groups[unplaced].first != graph.NoNode {
		return errDamaged
	}
	t.recount()
	for _, slot := range t.slotOf {
		if t.follows(slot) {
			t.groups[slot].roll = t.sortedLabels(t.members(slot))
		}
	}
	return nil
}

func (t *Tracker) restoreMembers(slot int32, packed []byte) error {
	members, _, err := unpackNodes(nil, packed, graph.NoNode, len(t.labels))
	for _, v := range members {
		if _, repeated := t.numberOf[t.labels[v]]; repeated {
			return errDamaged
		}
		t.numberOf[t.labels[v]] = v
		t.relist(v, slot)
	}
	return err
}
