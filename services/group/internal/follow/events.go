package follow

import (
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/shared/wire"
)

// Event tells what happened to the followed community ID. To fold events: a death
// forgets ID; a merge forgets every id in From; and all but a death set ID to Members.
//
// Its lists are shared with the tracker, and must not be changed.
type Event struct {
	Kind wire.Kind
	ID   string
	// A merge is one event, From all the ids that merged Into the one that goes on.
	// A split is one event for each part, From the parent Into all the parts.
	From, Into []string
	// Members is the community after the event, and Joined and Left the difference
	// from what ID held before. All are in the order of [graph.CompareLabels].
	Members, Joined, Left []string
	Alpha                 float64
}

// lasts reports whether subscribers know the forebear's id both before and after the step.
func (f *forebear) lasts() bool {
	return f != nil && f.followed() && f.heir != nil && f.heir.followed()
}

// tell lists the deaths, and then what happened to each followed group, by id.
func (l *lineage) tell() (events []Event) {
	merged := map[*successor][]string{}
	for _, old := range l.forebears {
		switch {
		case !old.followed() || old.lasts():
		case old.absorber != nil && old.absorber.forebear.lasts():
			merged[old.absorber] = append(merged[old.absorber], idOf(old.id))
		default:
			events = append(events, death(idOf(old.id), old.roll))
		}
	}
	parts := map[*forebear][]string{}
	for _, next := range l.successors {
		if parent := next.parent; next.followed() && parent.lasts() {
			if parts[parent] == nil {
				parts[parent] = []string{idOf(parent.id)}
			}
			parts[parent] = append(parts[parent], idOf(next.id))
		}
	}
	for _, next := range l.successors {
		if !next.followed() {
			continue
		}
		id, alpha := idOf(next.id), l.groups[next.slot].score.Alpha()
		if old := next.forebear; old.lasts() {
			events = append(events, changes(change(id, old.roll, next.roll, alpha), merged[next], parts[old])...)
			continue
		}
		event := arrival(id, next.roll, alpha, next.forebear != nil && next.forebear.told)
		if all := parts[next.parent]; all != nil {
			event.Kind, event.From, event.Into = wire.Split, all[:1:1], all
		}
		events = append(events, event)
	}
	return events
}

// changes tells of a group that goes on. That takes at most one event, unless it both merged and split.
func changes(event Event, merged, parts []string) (events []Event) {
	if merged != nil {
		event.Kind, event.From, event.Into = wire.Merge, append([]string{event.ID}, merged...), []string{event.ID}
		events = append(events, event)
		event.Joined, event.Left = nil, nil
	}
	if parts != nil {
		event.Kind, event.From, event.Into = wire.Split, []string{event.ID}, parts
	}
	if parts != nil || len(event.Joined)+len(event.Left) > 0 {
		events = append(events, event)
	}
	return events
}

func death(id string, members []string) Event { return Event{Kind: wire.Death, ID: id, Left: members} }

func arrival(id string, members []string, alpha float64, told bool) Event {
	event := Event{Kind: wire.Birth, ID: id, Members: members, Joined: members, Alpha: alpha}
	if told {
		event.Kind = wire.Resurgence
	}
	return event
}

// change is the growth or contraction that leads from one sorted list to another.
func change(id string, before, after []string, alpha float64) Event {
	event := Event{Kind: wire.Growth, ID: id, Members: after, Alpha: alpha}
	for len(before) > 0 && len(after) > 0 {
		switch {
		case before[0] == after[0]:
			before, after = before[1:], after[1:]
		case graph.CompareLabels(before[0], after[0]) < 0:
			event.Left, before = append(event.Left, before[0]), before[1:]
		default:
			event.Joined, after = append(event.Joined, after[0]), after[1:]
		}
	}
	event.Left, event.Joined = append(event.Left, before...), append(event.Joined, after...)
	if len(event.Left) > len(event.Joined) {
		event.Kind = wire.Contraction
	}
	return event
}
