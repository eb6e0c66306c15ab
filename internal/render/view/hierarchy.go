package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

// Hierarchy is a report's groups, arranged by level.
type Hierarchy struct {
	// Groups are those of level 0 with more than one node, the largest first.
	Groups []*wire.Group
	// Alone counts the nodes that are a group by themselves.
	Alone int
	// Coarsest is the highest level.
	Coarsest int

	byID map[string]*wire.Group
}

// HierarchyOf points into the report.
func HierarchyOf(report *wire.Report) *Hierarchy {
	h := &Hierarchy{byID: make(map[string]*wire.Group, len(report.Groups))}
	for i := range report.Groups {
		group := &report.Groups[i]
		h.byID[group.ID] = group
		switch {
		case group.Level > 0:
			h.Coarsest = max(h.Coarsest, group.Level)
		case group.K == 1:
			h.Alone++
		default:
			h.Groups = append(h.Groups, group)
		}
	}
	return h
}

// Holder is the group that holds another at a level. A group that joins no other there stands for itself.
func (h *Hierarchy) Holder(group *wire.Group, level int) *wire.Group {
	for {
		parent := h.byID[group.Parent]
		if parent == nil || parent.Level > level {
			return group
		}
		group = parent
	}
}

// CountAt is how many groups a level has, without the nodes that stand alone.
func (h *Hierarchy) CountAt(level int) int {
	holders := map[*wire.Group]bool{}
	for _, group := range h.Groups {
		holders[h.Holder(group, level)] = true
	}
	return len(holders)
}

// Summary tells in a few sentences what the groups are worth. It is empty for a report without groups.
func (h *Hierarchy) Summary(report *wire.Report) []string {
	sentences := []string{}
	switch {
	case len(h.Groups) > 1 && !slices.ContainsFunc(h.Groups, func(g *wire.Group) bool { return g.Significant }):
		sentences = append(sentences, "No group is stronger than chance.", h.coverage(report.Graph.Weighted)+", but "+ChanceMeans+".")
	case len(h.Groups) > 1:
		sentences = append(sentences, h.coverage(report.Graph.Weighted)+".", h.verdict(report.Graph.Nodes))
	case len(h.Groups) == 1 && report.Options.Grouping == "best" && report.Options.Resolution >= 1:
		sentences = append(sentences, "There is one group: no division of it is more than chance.")
	case len(h.Groups) == 1:
		sentences = append(sentences, "There is one group.")
	}
	if h.Coarsest > 0 {
		sentences = append(sentences, h.nesting())
	}
	if h.Alone == 1 {
		sentences = append(sentences, "1 node stands alone.")
	} else if h.Alone > 1 {
		sentences = append(sentences, words.Number(h.Alone)+" nodes stand alone.")
	}
	return sentences
}

// nesting leaves out the groups that join no other, as whole components do.
func (h *Hierarchy) nesting() string {
	sizes, joining := make([]int, h.Coarsest+1), 0
	for _, group := range h.byID {
		sizes[group.Level]++
		if group.Level == 0 && group.K > 1 && group.Parent != "" {
			joining++
		}
	}
	counts := []string{words.Count(sizes[1], "coarser group")}
	for _, size := range sizes[2:] {
		counts = append(counts, words.Number(size))
	}
	subject := "The groups"
	if joining < len(h.Groups) {
		subject = words.Number(joining) + " of the groups"
	}
	return subject + " join into " + strings.Join(counts, ", then ") + "."
}

func (h *Hierarchy) coverage(weighted bool) string {
	var inside, total float64
	for _, group := range h.byID {
		if group.Level == 0 {
			inside += group.Internal
			total += group.Internal + group.Cut/2
		}
	}
	whole := "edges"
	if weighted {
		whole = "weight"
	}
	return fmt.Sprintf("%s keep %s of the %s inside", words.Count(len(h.Groups), "group"), percent(inside, total), whole)
}

func (h *Hierarchy) verdict(nodes int) string {
	strong, covered := 0, 0
	for _, group := range h.Groups {
		if group.Significant {
			strong++
			covered += group.K
		}
	}
	if strong == len(h.Groups) {
		return "Each is stronger than chance."
	}
	return fmt.Sprintf("Of these, %s stronger than chance, with %s of the nodes, and %s no more than chance.",
		areOrIs(strong), percent(float64(covered), float64(nodes)), areOrIs(len(h.Groups)-strong))
}

func areOrIs(count int) string {
	if count == 1 {
		return "1 is"
	}
	return words.Number(count) + " are"
}

// percent says 0% only of nothing, and 100% only of all.
func percent(part, whole float64) string {
	switch rounded := math.Round(100 * part / whole); {
	case part == 0:
		return "0%"
	case rounded == 0:
		return "under 1%"
	case rounded == 100 && part < whole:
		return "over 99%"
	default:
		return fmt.Sprintf("%.0f%%", rounded)
	}
}
