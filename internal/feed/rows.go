package feed

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/shared/wire"
)

// Mode is what to do with an input's edges.
type Mode int

// The modes.
const (
	Add Mode = iota
	Set
	Remove
)

// Row is one item of an input: an edge, a node if it has no target, or a whole update.
type Row struct {
	format.Record
	// moreTargets each get an edge like the record's. They belong to one message, so no batch may end among them.
	moreTargets []string
	// void says that the item has nothing to send.
	void   bool
	update *wire.Update
	// fault is why the item could not be read.
	fault error
	// position is where the source's cursor stands after this row.
	position uint64
	// message is set if the row came from a stream.
	message *bus.Delivery
}

// where helps a user to find a row.
func (r *Row) where() string {
	switch {
	case r.message != nil:
		return fmt.Sprint("message ", r.message.Sequence)
	case r.Line > 0:
		return fmt.Sprint("line ", r.Line)
	}
	return fmt.Sprintf("the edge from %.40q to %.40q", r.Source, r.Target)
}

// InTimeOrder lists a network's edges from one index up to another: by time if they have times, and otherwise as they came.
func InTimeOrder(network *format.Network, from, to int) []int {
	order := make([]int, to-from)
	for i := range order {
		order[i] = from + i
	}
	if network.Times != nil {
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(network.Times[i], network.Times[j]) })
	}
	return order
}

type pair [2]string

func pairOf(r *Row) pair { return pair{min(r.Source, r.Target), max(r.Source, r.Target)} }

// UpdateOf makes the one update that does what the rows would do in turn.
func UpdateOf(rows []Row, mode Mode) wire.Update {
	rows = oneForEachTarget(rows)
	// An update removes before it adds, so a row that a later one undoes becomes a removal too, which keeps its time.
	lastRemoval := map[pair]int{}
	for i := range rows {
		if rows[i].Remove {
			lastRemoval[pairOf(&rows[i])] = i
		}
	}
	var update wire.Update
	for i := range rows {
		r := &rows[i]
		switch {
		case r.Target == "" && mode == Remove:
			update.RemoveNodes = append(update.RemoveNodes, r.Source)
		case r.Target == "":
			update.AddNodes = append(update.AddNodes, r.Source)
		case r.Remove || mode == Remove || len(lastRemoval) > 0 && lastRemoval[pairOf(r)] > i:
			update.Remove = append(update.Remove, wire.Edge{Source: r.Source, Target: r.Target, Time: r.Time})
		case mode == Set:
			update.Set = append(update.Set, edgeOf(r))
		default:
			update.Add = append(update.Add, edgeOf(r))
		}
	}
	return update
}

func oneForEachTarget(rows []Row) []Row {
	if !slices.ContainsFunc(rows, func(r Row) bool { return r.moreTargets != nil }) {
		return rows
	}
	var single []Row
	for _, r := range rows {
		single = append(single, r)
		for _, target := range r.moreTargets {
			r.Target = target
			single = append(single, r)
		}
	}
	return single
}

func edgeOf(r *Row) wire.Edge {
	edge := wire.Edge{Source: r.Source, Target: r.Target, Time: r.Time, Until: r.Until}
	if r.Weight != 1 {
		edge.Weight = &r.Weight
	}
	if r.Open || r.Until.After(wire.OpenEnd()) {
		edge.Until = wire.OpenEnd()
	}
	return edge
}

func changesIn(update *wire.Update) int {
	changes := len(update.Add) + len(update.Set) + len(update.Remove) + len(update.AddNodes) + len(update.RemoveNodes)
	if update.Table != nil {
		changes += len(update.Table.Ends) / 2
	}
	return changes
}
