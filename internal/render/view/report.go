// Package view cuts results down to what a page can show. Whatever the size of
// the graph, a view is small, and it says what it leaves out.
//
// The types are mirrored in ../page/assets/types.d.ts.
package view

import (
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// wholeNodes is the largest graph that is drawn whole: a browser lays it out in a blink.
	wholeNodes = 600
	wholeEdges = 6000

	mostCommunities = 150
	// A report lists its best communities first, and they get more room.
	leadingCommunities = 12
)

// room is how much of one community of a large graph is shown.
type room struct{ listed, drawn int }

var leadingRoom, laterRoom = room{listed: 2000, drawn: 400}, room{listed: 200, drawn: 130}

// Report is a report as the page and the dashboard show it.
type Report struct {
	Graph         wire.GraphInfo `json:"graph"`
	Notes         []string       `json:"notes"`
	Error         string         `json:"error,omitempty"`
	Containing    string         `json:"containing,omitempty"`
	PendingProofs int            `json:"pendingProofs"`
	Curve         Curve          `json:"curve"`
	Communities   []Community    `json:"communities"`
	// Unlisted counts the communities for which there was no room.
	Unlisted int `json:"unlisted"`
	// Drawing is the whole graph, if it is small.
	Drawing *Drawing `json:"drawing,omitempty"`
}

// Community lists only its first members if it is large; K counts them all.
type Community struct {
	wire.Community
	OnCurve bool `json:"onCurve"`
	// Drawing is the community and its border, if the graph is too large to draw.
	Drawing *Drawing `json:"drawing,omitempty"`
}

// OfReport makes a view. Without the graph, which may be nil, it has no drawings.
func OfReport(report *wire.Report, g *graph.Graph) *Report {
	shown := report.Communities[:min(len(report.Communities), mostCommunities)]
	v := &Report{
		Graph: report.Graph, Notes: append([]string{}, report.Notes...), Error: report.Error, PendingProofs: report.PendingProofs,
		Containing: string(report.Options.Containing), Curve: CurveOf(report), Communities: make([]Community, len(shown)), Unlisted: len(report.Communities) - len(shown),
	}
	for i, c := range shown {
		v.Communities[i] = Community{Community: c, OnCurve: OnCurve(report, &c)}
	}
	if g != nil && g.Nodes() <= wholeNodes {
		v.Drawing = drawWhole(g)
		return v
	}
	for i := range v.Communities {
		c, room := &v.Communities[i], laterRoom
		if i < leadingCommunities {
			room = leadingRoom
		}
		if g != nil {
			c.Drawing = drawCommunity(g, g.Locate(c.Members), room.drawn)
		}
		c.Members = first(c.Members, room.listed)
	}
	return v
}

// first is never nil, and does not keep the rest of the labels alive.
func first(labels []string, limit int) []string {
	return append([]string{}, labels[:min(len(labels), limit)]...)
}
