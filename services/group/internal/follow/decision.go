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
	// These describe the tracker before the decision, to catch a replay that has gone astray.
	Nodes  int `msgpack:"n,omitempty"`
	Edges  int `msgpack:"m,omitempty"`
	Steps  int `msgpack:"steps,omitempty"`
	LastID int `msgpack:"last_id,omitempty"`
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
	r := decisionRecord{Nodes: s.nodes(), Edges: s.edges(), Steps: s.steps, LastID: s.lastID}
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

// Adopt repeats a decision of a tracker that was in the same state and given the same calls of Load and
// Apply. It makes no search, and returns the same events. After an error the tracker is unusable.
func (t *Tracker) Adopt(d Decision) ([]Event, error) {
	r, err := unseal[decisionRecord](d)
	if err != nil {
		return nil, err
	}
	if r.Pinning {
		return t.repin(r.Pins), nil
	}
	if r.Nodes != t.nodes() || r.Edges != t.edges() || r.Steps != t.steps || r.LastID != t.lastID {
		return nil, errMisfit
	}
	o := t.options
	if r.Options != nil {
		o = r.Options.restore()
	}
	s := t.begin()
	if r.Criterion != nil {
		if !r.Criterion.valid() {
			return nil, errDamaged
		}
		s.whole = true
		s.setCriterion(r.Criterion.restore())
	}
	for _, change := range r.Groups {
		if err := s.repeat(change); err != nil {
			return nil, err
		}
	}
	if o.Off {
		s.ungroup()
	}
	if o.Off && len(r.Groups) > 0 || !o.Off && s.groups[unplaced].Size > 0 {
		return nil, errMisfit
	}
	return s.commit(o), nil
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
	if s.groups[slot].Size == 0 && change.ID == 0 {
		return errMisfit
	}
	s.judge(slot, verdict{change.Significant, change.Sound})
	if change.Reviewed {
		s.reviewed[slot] = true
	}
	return nil
}
