package follow

import (
	"errors"
	"maps"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// Decision is what [Tracker.Decide] or [Tracker.Pin] decided. Its size follows the nodes that moved.
type Decision []byte

var errMisfit = errors.New("the stored decision does not fit the graph")

type decisionRecord struct {
	// Nodes and Edges count the graph, to catch a replay that has gone astray.
	Nodes int `msgpack:"n,omitempty"`
	Edges int `msgpack:"m,omitempty"`
	// Options is nil if they are as before.
	Options *storedOptions `msgpack:"options,omitempty"`
	// Criterion is nil unless the whole graph was reviewed.
	Criterion *storedCriterion `msgpack:"criterion,omitempty"`
	Groups    []groupChange    `msgpack:"groups,omitempty"`

	Pinning bool        `msgpack:"pinning,omitempty"`
	Pins    []PinnedSet `msgpack:"pins,omitempty"`
}

type groupChange struct {
	// ID is the one that the slot had before the step, or 0 for a new slot.
	ID          int    `msgpack:"i,omitempty"`
	Arrivals    []byte `msgpack:"a"`
	Reviewed    bool   `msgpack:"r,omitempty"`
	Significant bool   `msgpack:"s,omitempty"`
	Sound       bool   `msgpack:"o,omitempty"`
}

func (r decisionRecord) encode() Decision { return seal(&r) }

func (s *step) record(o Options) decisionRecord {
	r := decisionRecord{Nodes: s.nodes(), Edges: s.edges()}
	if s.whole {
		r.Criterion = storeCriterion(s.criterion)
	}
	if o != s.options {
		r.Options = storeOptions(o)
	}
	for _, t := range s.traffic(slices.AppendSeq(slices.Collect(maps.Keys(s.judged)), maps.Keys(s.reviewed))) {
		v, judged := s.judged[t.slot]
		if !judged {
			v = s.groups[t.slot].verdict
		}
		if s.groups[t.slot].Size > 0 {
			r.Groups = append(r.Groups, groupChange{t.before.id, packNodes(nil, t.arrivals, graph.NoNode), s.reviewed[t.slot], v.significant, v.sound})
		}
	}
	return r
}

// Adopt repeats a decision of a tracker that was in the same state and given
// the same changes, without the search. After an error the tracker is unusable.
func (t *Tracker) Adopt(d Decision) error {
	r, err := unseal[decisionRecord](d)
	if err != nil {
		return err
	}
	if r.Pinning {
		t.repin(r.Pins)
		return nil
	}
	if r.Nodes != t.nodes() || r.Edges != t.edges() {
		return errMisfit
	}
	o := t.options
	if r.Options != nil {
		o = r.Options.restore()
	}
	s := t.begin()
	if r.Criterion != nil {
		s.whole = true
		s.setCriterion(r.Criterion.restore())
	}
	if o.Off {
		s.ungroup()
	}
	for _, change := range r.Groups {
		if err := s.repeat(change); err != nil {
			return err
		}
	}
	if !o.Off && s.groups[unplaced].Size > 0 {
		return errMisfit
	}
	s.commit(o)
	return nil
}

func (s *step) repeat(change groupChange) error {
	arrivals, _, err := unpackNodes(nil, change.Arrivals, graph.NoNode, len(s.labels))
	if err != nil {
		return err
	}
	slot, known := s.slotOf[change.ID]
	if change.ID == 0 {
		slot = s.open()
	} else if !known {
		return errMisfit
	}
	for _, v := range arrivals {
		if s.groupOf[v] == outside {
			return errMisfit
		}
		s.move(v, slot)
	}
	s.judge(slot, verdict{change.Significant, change.Sound})
	if change.Reviewed {
		s.reviewed[slot] = true
	}
	return nil
}
