package fold

import (
	"fmt"
	"iter"
	"time"

	"github.com/lingergraph/linger/internal/limits"
	"github.com/lingergraph/linger/shared/wire"
)

// gate judges an update before any of it is applied.
type gate limits.Limits

// startsPerEffort is the paper's default max_start, which counts as an effort of 1.
const startsPerEffort = 100

// Exceeded words the refusal for a limit.
func Exceeded[T int64 | float64 | time.Duration](what string, amount, limit T, flag string) error {
	return fmt.Errorf("%s would be %v, above the limit of %v (--max-%s)", what, amount, limit, flag)
}

func (l gate) admit(g *Graph, u *wire.Update) error {
	if u.Options != nil {
		if err := l.admitOptions(u.Options.WithDefaults()); err != nil {
			return err
		}
	}
	mentions := int64(0)
	for label := range addedLabels(u) {
		if length := int64(len(label)); length > l.LabelBytes {
			return Exceeded(fmt.Sprintf("the bytes in label %.20q...", label), length, l.LabelBytes, "label-bytes")
		}
		mentions++
	}
	present := &g.edgeSet
	if u.Replace {
		present = &edgeSet{}
	}
	listings := int64(len(u.Add) + len(u.Set))
	if u.Table != nil {
		listings += int64(len(u.Table.Ends) / 2)
	}
	if int64(len(present.nodeOf))+mentions <= l.Nodes && int64(present.index.count)+listings <= l.Edges {
		return nil
	}
	return l.admitByCounting(present, u)
}

// admitByCounting leaves out of account what the same update removes or lets expire.
func (l gate) admitByCounting(present *edgeSet, u *wire.Update) error {
	newNodes := map[string]bool{}
	for label := range addedLabels(u) {
		if _, exists := present.nodeOf[label]; !exists {
			newNodes[label] = true
			if nodes := int64(len(present.nodeOf) + len(newNodes)); nodes > l.Nodes {
				return Exceeded("the graph's nodes", nodes, l.Nodes, "nodes")
			}
		}
	}
	newEdges := map[[2]string]bool{}
	for source, target := range addedEdges(u) {
		if _, exists := present.find(source, target); !exists {
			newEdges[[2]string{min(source, target), max(source, target)}] = true
			if edges := int64(present.index.count + len(newEdges)); edges > l.Edges {
				return Exceeded("the graph's edges", edges, l.Edges, "edges")
			}
		}
	}
	return nil
}

func (l gate) admitOptions(o wire.Options) error {
	starts := float64(max(o.Starts, o.ImproveStarts, startsPerEffort))
	if effort := max(o.Effort, 1) * starts / startsPerEffort; effort > float64(l.Effort) {
		return Exceeded("the effort, counting 100 starts as 1,", effort, float64(l.Effort), "effort")
	}
	if communities := int64(max(len(o.K), o.Top)); communities > l.Communities {
		return Exceeded("the communities asked for", communities, l.Communities, "communities")
	}
	if length := int64(len(o.Containing)); length > l.LabelBytes {
		return Exceeded("the bytes in containing", length, l.LabelBytes, "label-bytes")
	}
	if exactTime := time.Duration(o.ExactTime); exactTime > l.ExactTime {
		return Exceeded("exact_time", exactTime, l.ExactTime, "exact-time")
	}
	return nil
}

func addedLabels(u *wire.Update) iter.Seq[string] {
	return func(yield func(string) bool) {
		lists := [][]string{u.AddNodes}
		if u.Table != nil {
			lists = append(lists, u.Table.Labels)
		}
		for _, labels := range lists {
			for _, label := range labels {
				if !yield(label) {
					return
				}
			}
		}
		for source, target := range addedEdges(&wire.Update{Add: u.Add, Set: u.Set}) {
			if !yield(source) || !yield(target) {
				return
			}
		}
	}
}

func addedEdges(u *wire.Update) iter.Seq2[string, string] {
	return func(yield func(source, target string) bool) {
		for _, edges := range [][]wire.Edge{u.Set, u.Add} {
			for _, e := range edges {
				if !yield(e.Source, e.Target) {
					return
				}
			}
		}
		for i := 0; u.Table != nil && i < len(u.Table.Ends); i += 2 {
			if !yield(u.Table.Labels[u.Table.Ends[i]], u.Table.Labels[u.Table.Ends[i+1]]) {
				return
			}
		}
	}
}
