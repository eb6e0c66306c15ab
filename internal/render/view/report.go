// Package view cuts results down to what a page can show. Whatever the size of
// the graph, a view is small, and it says what it leaves out.
//
// The types are mirrored in ../page/assets/types.d.ts.
package view

import (
	"github.com/lingergraph/linger/shared/wire"
)

// Report is a report as the page and the dashboard show it.
type Report struct {
	Graph         wire.GraphInfo `json:"graph"`
	Notes         []string       `json:"notes"`
	Error         string         `json:"error,omitempty"`
	Containing    string         `json:"containing,omitempty"`
	PendingProofs int            `json:"pendingProofs"`
	// Tracked says that ids last from one version to the next.
	Tracked bool `json:"tracked"`
	// Judged says that "significant" is a verdict.
	Judged   bool     `json:"judged"`
	Division Division `json:"division"`
	// CurveOff says that no curve was asked for. Curve then has just an axis for the groups.
	CurveOff bool  `json:"curveOff"`
	Curve    Curve `json:"curve"`
	// Communities are the picks. A followed group that is none is only in Division.
	Communities []Community `json:"communities"`
	// Unlisted counts the communities for which there was no room.
	Unlisted int `json:"unlisted"`
	// Drawing is the whole graph, if it is small. If not, each set has a [CloseUp].
	Drawing *Drawing `json:"drawing,omitempty"`
}

// Community has its members only if the graph is drawn whole, and may name only its largest shares.
type Community struct {
	wire.Community
	OnCurve bool    `json:"onCurve"`
	Gap     float64 `json:"gap,omitempty"`
	// Shares counts the groups that it is made of.
	Shares int `json:"shares"`
}

// Report makes the view.
func (a *Atlas) Report() *Report {
	report := a.report
	v := &Report{
		Graph: report.Graph, Notes: append([]string{}, report.Notes...), Error: report.Error, PendingProofs: report.PendingProofs,
		Containing: string(report.Options.Containing), Tracked: !report.Options.NoTracking, Judged: Judged(report),
		Division: a.division(), CurveOff: report.Options.Curve == "off", Curve: CurveOf(report), Communities: []Community{},
	}
	v.Curve.makeRoomFor(v.Division.Groups)
	if a.drawnWhole() {
		v.Drawing = a.drawWhole()
	}
	for i, pick := range a.picks[:min(len(a.picks), mostCommunities)] {
		c := Community{Community: *pick, OnCurve: OnCurve(report, pick), Gap: Gap(pick), Shares: len(pick.MadeOf)}
		c.MadeOf, c.Parts = first(c.MadeOf, roomOfPick(i).listed), first(c.Parts, laterRoom.listed)
		if v.Drawing == nil {
			c.Members = []string{}
		}
		v.Communities = append(v.Communities, c)
	}
	v.Unlisted = len(a.picks) - len(v.Communities)
	return v
}

func roomOfPick(rank int) room {
	if rank < leadingCommunities {
		return fullRoom
	}
	return laterRoom
}

// first is never nil, and does not keep the rest of the items alive.
func first[T any](items []T, limit int) []T {
	return append([]T{}, items[:min(len(items), limit)]...)
}
