// Package render writes results as the files that people open: tables,
// figures, networks and pages. Labels are users' text, and stay text in each.
package render

import (
	"io"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/render/page"
	"github.com/lingergraph/linger/internal/render/view"
	"github.com/lingergraph/linger/shared/wire"
)

// Result is a report, with the whole graph that it is of.
type Result struct {
	Report *wire.Report
	Graph  *graph.Graph
}

// ReportPage writes a page that needs no other file and no network.
func ReportPage(w io.Writer, r *Result) error {
	atlas := view.NewAtlas(r.Report, r.Graph)
	return page.Report(w, atlas.Report(), atlas.Archive())
}
