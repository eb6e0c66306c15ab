package follow

import (
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// PinnedSet is a set of nodes under an id that the caller chose.
type PinnedSet struct {
	ID      string   `msgpack:"id"`
	Members []string `msgpack:"members"`
	Alpha   float64  `msgpack:"alpha,omitempty"`
}

// Pin follows exactly these sets, which may overlap but must not be empty or share an id. They
// never merge or split. It does nothing unless the last decision was made with [Options.Fixed].
func (t *Tracker) Pin(sets []PinnedSet) (Decision, []Event) {
	if !t.options.Fixed {
		sets = nil
	}
	record := decisionRecord{Pinning: true}
	told := rollsOf(t.pins)
	for _, set := range sets {
		set.Members = slices.SortedFunc(slices.Values(set.Members), graph.CompareLabels)
		if slices.Equal(set.Members, told[set.ID]) {
			set = PinnedSet{ID: set.ID}
		}
		record.Pins = append(record.Pins, set)
	}
	return record.encode(), t.repin(record.Pins)
}

func rollsOf(sets []PinnedSet) map[string][]string {
	rolls := make(map[string][]string, len(sets))
	for _, set := range sets {
		rolls[set.ID] = set.Members
	}
	return rolls
}

// repin replaces the pinned sets. One without members is as it was.
func (t *Tracker) repin(sets []PinnedSet) (events []Event) {
	before, after := rollsOf(t.pins), rollsOf(sets)
	for _, old := range t.pins {
		if _, stays := after[old.ID]; !stays {
			events = append(events, death(old.ID, old.Members))
			t.unpinned = append(t.unpinned, old.ID)
		}
	}
	t.pins = nil
	for _, set := range sets {
		old, wasPinned := before[set.ID]
		switch {
		case len(set.Members) == 0:
			set.Members = old
		case wasPinned:
			events = append(events, change(set.ID, old, set.Members, set.Alpha))
		default:
			events = append(events, arrival(set.ID, set.Members, set.Alpha, t.announce(set.ID)))
		}
		t.pins = append(t.pins, PinnedSet{ID: set.ID, Members: set.Members})
	}
	t.unpinned = t.unpinned[max(0, len(t.unpinned)-leastMemory):]
	return events
}

// announce notes that a set is followed under an id, and reports whether one was before.
func (t *Tracker) announce(id string) (told bool) {
	if i := slices.Index(t.unpinned, id); i >= 0 {
		t.unpinned = slices.Delete(t.unpinned, i, i+1)
		told = true
	}
	if slot, isGroup := t.slotOf[parseID(id)]; isGroup {
		g := t.groups[slot]
		told = told || g.told
		g.told = true
	}
	return told
}

func (t *Tracker) unpinAll() []Event { return t.repin(nil) }
