package render

import (
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/lingergraph/linger/internal/render/page"
	"github.com/lingergraph/linger/internal/render/view"
	"github.com/lingergraph/linger/shared/wire"
)

// Timeline is what a replay found. Only events carry members, so a quiet step costs little.
type Timeline struct {
	Schema int          `json:"schema"`
	Graph  string       `json:"graph"`
	Notes  []string     `json:"notes"`
	Steps  []Step       `json:"steps"`
	Events []wire.Event `json:"events"`
}

// Step is one analysed version, with the communities that were followed in it.
type Step struct {
	view.Step
	Communities []Followed `json:"communities"`
}

// Followed is a community at one step.
type Followed struct {
	ID    string  `json:"id"`
	K     int     `json:"k"`
	Alpha float64 `json:"alpha"`
}

// NewTimeline has no steps yet.
func NewTimeline(graph string, notes []string) *Timeline {
	return &Timeline{Schema: wire.Schema, Graph: graph, Notes: append([]string{}, notes...), Events: []wire.Event{}}
}

// Add appends a step.
func (t *Timeline) Add(report *wire.Report, events []wire.Event) {
	g := report.Graph
	step := Step{view.Step{Version: g.Version, Time: g.Time, Nodes: g.Nodes, Edges: g.Edges, Error: report.Error}, []Followed{}}
	for _, c := range report.Communities {
		if c.Followed {
			step.Communities = append(step.Communities, Followed{c.ID, c.K, c.Alpha})
		}
	}
	t.Steps, t.Events = append(t.Steps, step), append(t.Events, events...)
}

// TimelinePage writes a page that needs no other file and no network.
func TimelinePage(w io.Writer, t *Timeline) error {
	steps := make([]view.Step, len(t.Steps))
	for i, step := range t.Steps {
		steps[i] = step.Step
	}
	return page.Timeline(w, view.OfTimeline(t.Graph, t.Notes, steps, t.Events))
}

// EventsCSV writes a row for each event.
func EventsCSV(w io.Writer, t *Timeline) error {
	return writeCSV(w, "time,sequence,kind,community,k,alpha,joined,left,from,into", func(yield func([]string) bool) {
		for _, e := range t.Events {
			if !yield([]string{
				e.Time.Format(time.RFC3339Nano), strconv.FormatUint(e.Sequence, 10), string(e.Kind), e.Community,
				strconv.Itoa(len(e.Members)), decimal(e.Alpha), strconv.Itoa(len(e.Joined)), strconv.Itoa(len(e.Left)),
				strings.Join(e.From, " "), strings.Join(e.Into, " "),
			}) {
				return
			}
		}
	})
}

// TimelineMembersCSV writes a row for each member of each followed community at each step.
func TimelineMembersCSV(w io.Writer, t *Timeline) error {
	return writeCSV(w, "time,community,member,k,alpha", func(yield func([]string) bool) {
		members, events := map[string][]string{}, t.Events
		for _, step := range t.Steps {
			for ; len(events) > 0 && events[0].Version <= step.Version; events = events[1:] {
				members[events[0].Community] = events[0].Members
			}
			for _, c := range step.Communities {
				when, size, alpha := step.Time.Format(time.RFC3339Nano), strconv.Itoa(c.K), decimal(c.Alpha)
				for _, member := range members[c.ID] {
					if !yield([]string{when, c.ID, inert(member), size, alpha}) {
						return
					}
				}
			}
		}
	})
}
