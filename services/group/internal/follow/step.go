package follow

import (
	"cmp"
	"maps"
	"slices"
)

// step is the journal of one decision: which nodes have changed slots, and which slots are concerned.
// Deciding and adopting fill it in different ways, and then commit it alike.
type step struct {
	*Tracker
	// opened are the slots that the step has taken.
	opened []int32
	// judged holds the verdicts that have changed, and reviewed the slots whose wear starts afresh.
	judged   map[int32]verdict
	reviewed map[int32]bool
	// whole says that the whole graph was reviewed.
	whole bool
}

// begin starts a step by taking out the nodes that have left.
func (t *Tracker) begin() *step {
	s := &step{Tracker: t, judged: map[int32]verdict{}, reviewed: map[int32]bool{}}
	t.origin.cleared()
	for v := range t.gone {
		s.move(v, outside)
	}
	return s
}

func (s *step) open() int32 {
	slot := s.newSlot()
	s.opened = append(s.opened, slot)
	return slot
}

func (s *step) move(v, to int32) {
	s.note(v)
	s.put(v, to)
}

// note keeps the origin of a node that is about to move.
func (s *step) note(v int32) {
	if _, moved := s.origin.get(v); !moved {
		s.origin.set(v, s.groupOf[v])
	}
}

// ungroup takes every node out of its group.
func (s *step) ungroup() {
	for _, slot := range s.slotOf {
		for _, v := range s.members(slot) {
			s.move(v, unplaced)
		}
	}
}

func (s *step) judge(slot int32, v verdict) {
	if v != s.groups[slot].verdict {
		s.judged[slot] = v
	}
}

// originOf is v's slot before the step.
func (s *step) originOf(v int32) int32 {
	if slot, moved := s.origin.get(v); moved {
		return slot
	}
	return s.groupOf[v]
}

// movers lists the nodes that are not where they began, in rising order.
func (s *step) movers() []int32 {
	nodes := make([]int32, 0, len(s.origin.keys))
	for _, v := range s.origin.keys {
		if s.groupOf[v] != s.originOf(v) {
			nodes = append(nodes, v)
		}
	}
	slices.Sort(nodes)
	return nodes
}

// traffic is what a step did to one slot.
type traffic struct {
	slot                 int32
	arrivals, departures []int32 // in rising order
	// before is the id that the slot had, and is zero for one that the step opened.
	before identity
}

// traffic lists the slots that gained or lost nodes, and the others given. Those
// that held a group come first, by id, and then the new ones, by their first nodes.
func (s *step) traffic(others []int32) []*traffic {
	bySlot := map[int32]*traffic{}
	of := func(slot int32) *traffic {
		if bySlot[slot] == nil {
			bySlot[slot] = &traffic{slot: slot}
		}
		return bySlot[slot]
	}
	for _, v := range s.movers() {
		if from := s.originOf(v); from > unplaced {
			of(from).departures = append(of(from).departures, v)
		}
		if to := s.groupOf[v]; to > unplaced {
			of(to).arrivals = append(of(to).arrivals, v)
		}
	}
	for _, slot := range others {
		if slot > unplaced && s.groups[slot].Size > 0 {
			of(slot)
		}
	}
	all := slices.Collect(maps.Values(bySlot))
	for _, t := range all {
		t.before = s.groups[t.slot].identity
	}
	slices.SortFunc(all, func(a, b *traffic) int {
		switch {
		case a.before.id != 0 && b.before.id != 0:
			return cmp.Compare(a.before.id, b.before.id)
		case a.before.id != 0 || b.before.id != 0:
			return cmp.Compare(b.before.id, a.before.id)
		}
		return cmp.Compare(a.arrivals[0], b.arrivals[0])
	})
	return all
}

// commit ends the step: it names the groups, tells what happened and forgets what was pending.
func (s *step) commit(o Options) []Event {
	concerned := slices.Collect(maps.Keys(s.judged))
	if o != s.options {
		concerned = slices.AppendSeq(concerned, maps.Values(s.slotOf))
	}
	for slot, v := range s.judged {
		s.groups[slot].verdict = v
	}
	s.options = o
	s.renew()

	var events []Event
	if !o.Fixed {
		events = s.unpinAll()
	}
	touched := s.traffic(concerned)
	lineage := s.trace(touched)
	events = append(events, lineage.tell()...)

	for _, t := range touched {
		if t.before.id != 0 && s.groups[t.slot].Size == 0 {
			s.freeSlot(t.slot)
		}
	}
	for _, slot := range s.opened {
		if s.groups[slot].Size == 0 {
			s.freeSlot(slot)
		}
	}
	s.memory.age(s.nodes())
	for _, v := range slices.Sorted(maps.Keys(s.gone)) {
		s.release(v)
	}
	s.pending = pending{}
	return events
}

// renew clears the wear of what was reviewed.
func (s *step) renew() {
	if s.undecided() {
		s.steps++
	}
	for slot := range s.reviewed {
		s.groups[slot].wear = 0
	}
	s.groups[unplaced].wear = 0
	if !s.whole {
		for v := range s.stirred {
			s.unrest[v] = s.unrestOf(v)
		}
		return
	}
	clear(s.unrest)
	s.wear = 0
	s.losses -= s.losses / wholeReview
	for _, g := range s.groups {
		if g != nil {
			g.wear = 0
		}
	}
}
