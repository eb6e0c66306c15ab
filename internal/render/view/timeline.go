package view

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	mostSteps  = 2000
	mostEvents = 20_000
	// labelBudget is shared by the members of a timeline's events.
	labelBudget = 200_000
)

// Timeline is a replay as its page shows it.
type Timeline struct {
	Graph  string   `json:"graph"`
	Notes  []string `json:"notes"`
	Steps  []Step   `json:"steps"`
	Events []Event  `json:"events"`
}

// Step is one analysed version of a graph.
type Step struct {
	Version uint64    `json:"version"`
	Time    time.Time `json:"time"`
	Nodes   int       `json:"nodes"`
	Edges   int       `json:"edges"`
	Error   string    `json:"error,omitempty"`
}

// Event is an event with only the first of its labels.
type Event struct {
	Sequence  uint64    `json:"sequence"`
	Version   uint64    `json:"version"`
	Time      time.Time `json:"time,omitzero"`
	Kind      wire.Kind `json:"kind"`
	Community string    `json:"community"`
	Alpha     float64   `json:"alpha"`
	From      []string  `json:"from,omitempty"`
	Members   Labels    `json:"members"`
	Joined    Labels    `json:"joined"`
	Left      Labels    `json:"left"`
}

// Labels is the beginning of a list.
type Labels struct {
	Count int      `json:"count"`
	First []string `json:"first"`
}

// OfEvent keeps at most limit labels of each list.
func OfEvent(e *wire.Event, limit int) Event {
	cut := func(labels []string) Labels { return Labels{len(labels), first(labels, limit)} }
	return Event{
		Sequence: e.Sequence, Version: e.Version, Time: e.Time, Kind: e.Kind, Community: e.Community, Alpha: math.Round(e.Alpha*1e4) / 1e4,
		From: e.From, Members: cut(e.Members), Joined: cut(e.Joined), Left: cut(e.Left),
	}
}

// OfTimeline drops the quiet steps of a very long replay, and then its end. Both lists are in order of version.
func OfTimeline(graph string, notes []string, steps []Step, events []wire.Event) *Timeline {
	t, total := &Timeline{Graph: graph, Notes: slices.Clone(notes), Steps: []Step{}}, len(steps)
	kept := 0
	for i, step := range steps {
		through := kept
		for through < len(events) && events[through].Version <= step.Version {
			through++
		}
		if len(t.Steps) > 0 && through > mostEvents || len(t.Steps) == mostSteps {
			t.Notes = append(t.Notes, fmt.Sprintf("This page has room for the first %s of %s. Export .json or .csv for all of them, or choose a longer --step.",
				words.Number(i), words.Count(total, "step")))
			break
		}
		if through > kept || total <= mostSteps || i == 0 || i == total-1 {
			t.Steps, kept = append(t.Steps, step), through
		}
	}
	if total > mostSteps {
		t.Notes = append(t.Notes, "Steps without an event are left out.")
	}
	t.Events = make([]Event, kept)
	for i := range t.Events {
		t.Events[i] = OfEvent(&events[i], min(labelBudget/kept, fullRoom.listed))
	}
	return t
}
