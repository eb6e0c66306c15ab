package ingest

import (
	"fmt"
	"slices"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/limits"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/services/ingest/internal/fold"
	"github.com/lingergraph/linger/shared/wire"
)

// Inspect describes the graph that one update makes, as its first report would.
func Inspect(ref pipeline.Ref, update *wire.Update) (wire.GraphInfo, []string, error) {
	if err := update.Validate(); err != nil {
		return wire.GraphInfo{}, nil, err
	}
	g := fold.New()
	if err := g.Apply(update, time.Now(), limits.Initial); err != nil {
		return wire.GraphInfo{}, nil, err
	}
	analysis, _ := describe(ref, g.Draft())
	return analysis.Info, analysis.Notes, nil
}

// prepared is a version that is ready to be stored and analysed.
type prepared struct {
	analysis pipeline.Analysis
	snapshot *pipeline.Snapshot
	encoded  []byte
}

func prepare(ref pipeline.Ref, draft *fold.Draft, deleted bool) (p *prepared, err error) {
	p = &prepared{}
	p.analysis, p.snapshot = describe(ref, draft)
	p.analysis.Deleted = deleted
	p.encoded, err = p.snapshot.Whole.MarshalBinary()
	return p, err
}

// describe normalises a draft, and says what will be analysed.
func describe(ref pipeline.Ref, draft *fold.Draft) (pipeline.Analysis, *pipeline.Snapshot) {
	whole, notes := draft.Normalize()
	snapshot := pipeline.NewSnapshot(whole, string(draft.Options.Containing))
	notes = append(notes, lateNotes(draft)...)
	if draft.Options.Curve != "off" {
		notes = slices.Concat(notes, componentNotes(snapshot), anchorNotes(snapshot))
	}
	analysis := pipeline.Analysis{
		Ref: ref, Options: draft.Options, Clock: draft.Clock, Format: bus.Format,
		Notes: notes, Error: unmetOption(draft.Options, snapshot),
		Info: wire.GraphInfo{
			ID: ref.Graph, Version: ref.Version, Nodes: whole.Nodes(), Edges: whole.Edges(), Components: snapshot.Components,
			AnalyzedNodes: snapshot.Component.Nodes(), Weighted: draft.Options.Weighted, Window: wire.Duration(draft.Window),
		},
	}
	if draft.Timed {
		analysis.Info.Time = draft.Clock
	}
	return analysis, snapshot
}

func lateNotes(draft *fold.Draft) []string {
	if draft.Late == 0 {
		return nil
	}
	return []string{fmt.Sprintf("Dropped %s so far for coming a whole window or more behind the graph's clock.", words.Count(int(draft.Late), "late edge"))}
}

func anchorNotes(s *pipeline.Snapshot) []string {
	if s.Anchor == graph.NoNode {
		return nil
	}
	return []string{fmt.Sprintf("The curve and its proofs cover only the sets that hold %q.", s.Component.Label(s.Anchor))}
}

func componentNotes(s *pipeline.Snapshot) []string {
	analysed := s.Component.Nodes()
	if s.Components < 2 || analysed == 0 {
		return nil
	}
	which := "the largest"
	if s.Anchor != graph.NoNode {
		which = fmt.Sprintf("that of %q", s.Component.Label(s.Anchor))
	}
	return []string{fmt.Sprintf("The graph has %s. The curve covers %s, with %s, and leaves out %s and %s.",
		words.Count(s.Components, "component"), which, words.Count(analysed, "node"),
		words.Count(s.Whole.Nodes()-analysed, "node"), words.Count(s.Whole.Edges()-s.Component.Edges(), "edge"))}
}

// demand is what options ask of a graph: a node, and a component of more than some size.
type demand struct {
	containing string
	// sizeName is the option that gives the size.
	sizeName string
	size     int
}

func demandOf(o wire.Options) demand {
	if len(o.K) > 0 {
		return demand{string(o.Containing), "k", slices.Max(o.K)}
	}
	return demand{string(o.Containing), "min_k", o.MinK}
}

// unmetOption is why this version cannot be analysed as asked, if it cannot.
func unmetOption(o wire.Options, s *pipeline.Snapshot) string {
	if o.Containing != "" && s.Anchor == graph.NoNode {
		return fmt.Sprintf("unknown node %q: it is not in the graph", o.Containing)
	}
	n, d := s.Component.Nodes(), demandOf(o)
	name, size := d.sizeName, d.size
	switch {
	case size == 0 || size < n:
		return ""
	case n < 3:
		return fmt.Sprintf("%s is %d, out of range: the component analysed has only %s", name, size, words.Count(n, "node"))
	}
	return fmt.Sprintf("%s is %d, out of range: sizes run from 2 to %d, since the component analysed has %d nodes", name, size, n-1, n)
}
