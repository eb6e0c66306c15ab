package lineage

import (
	"slices"

	"github.com/lingergraph/linger/internal/graph"
)

// events lists the deaths, and then what happened to each group. Groups must have ids, in rising order.
func (f flow) events(g *graph.Graph, groups []*group) []Event {
	var events []Event
	for _, old := range f.ended() {
		if f.absorbed[old] == nil {
			events = append(events, Event{Kind: Death, ID: idOf(old.track.ID), Left: old.labels()})
		}
	}
	parts := map[*forebear][]string{}
	for _, group := range groups {
		if parent := f.parent[group]; parent != nil {
			if parts[parent] == nil {
				parts[parent] = []string{idOf(parent.track.ID)}
			}
			parts[parent] = append(parts[parent], idOf(group.track.ID))
		}
	}
	for _, group := range groups {
		if group.forebear == nil {
			events = append(events, f.arrival(g, group, parts))
		} else {
			events = append(events, f.changes(g, group, parts[group.forebear])...)
		}
	}
	return events
}

func (f flow) arrival(g *graph.Graph, group *group, parts map[*forebear][]string) Event {
	members := g.LabelsOf(group.Members)
	event := Event{Kind: Birth, ID: idOf(group.track.ID), Members: members, Joined: members, Score: group.Score}
	if parent := f.parent[group]; parent != nil {
		event.Kind, event.From, event.Into = Split, parts[parent][:1:1], parts[parent]
	} else if f.revived[group] {
		event.Kind = Resurgence
	}
	return event
}

// changes is at most one event, unless the group both merged and split.
func (f flow) changes(g *graph.Graph, group *group, parts []string) []Event {
	old, merged := group.forebear, f.mergedInto(group)
	if merged == nil && parts == nil && old.size() == len(group.Members) && slices.Equal(old.members, group.Members) {
		return nil
	}
	id := idOf(group.track.ID)
	event := Event{Kind: Growth, ID: id, Members: g.LabelsOf(group.Members), Score: group.Score}
	if joined := difference(group.Members, old.members); joined != nil {
		event.Joined = g.LabelsOf(joined)
	}
	for _, label := range old.labels() {
		if _, stays := slices.BinarySearchFunc(event.Members, label, graph.CompareLabels); !stays {
			event.Left = append(event.Left, label)
		}
	}

	var events []Event
	if merged != nil {
		event.Kind, event.From, event.Into = Merge, []string{id}, []string{id}
		for _, other := range merged {
			event.From = append(event.From, idOf(other.track.ID))
		}
		events = append(events, event)
		event.Joined, event.Left = nil, nil
	}
	switch {
	case parts != nil:
		event.Kind, event.From, event.Into = Split, []string{id}, parts
	case merged != nil:
		return events
	case len(event.Left) > len(event.Joined):
		event.Kind = Contraction
	}
	return append(events, event)
}
