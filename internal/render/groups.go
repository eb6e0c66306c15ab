package render

import (
	"errors"
	"io"
	"strconv"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/render/view"
	"github.com/lingergraph/linger/shared/wire"
)

// levelName is the column or attribute that gives a node's group at a level.
func levelName(level int) string {
	if level == 0 {
		return "group"
	}
	return "group_level_" + strconv.Itoa(level)
}

// GroupsCSV writes a row for each node, group by group.
func GroupsCSV(w io.Writer, r *Result) error {
	if len(r.Report.Groups) == 0 && r.Report.Graph.Nodes > 0 {
		return errors.New("this report has no groups")
	}
	hierarchy, header := view.HierarchyOf(r.Report), "node,group,k,alpha,significant"
	for level := 1; level <= hierarchy.Coarsest; level++ {
		header += "," + levelName(level)
	}
	return writeCSV(w, header, func(yield func([]string) bool) {
		for i := range r.Report.Groups {
			group := &r.Report.Groups[i]
			row := []string{"", group.ID, strconv.Itoa(group.K), decimal(group.Alpha), strconv.FormatBool(group.Significant)}
			for level := 1; level <= hierarchy.Coarsest; level++ {
				row = append(row, hierarchy.Holder(group, level).ID)
			}
			for _, member := range group.Members {
				row[0] = inert(member)
				if !yield(row) {
					return
				}
			}
		}
	})
}

// groupAttributes gives a node's group at each level, if the report has groups.
func groupAttributes(r *Result) (attributes []attribute) {
	if len(r.Report.Groups) == 0 {
		return nil
	}
	homes := make([]*wire.Group, r.Graph.Nodes())
	for i, group := range r.Report.Groups {
		for _, v := range r.Graph.Locate(group.Members) {
			if v != graph.NoNode {
				homes[v] = &r.Report.Groups[i]
			}
		}
	}
	hierarchy := view.HierarchyOf(r.Report)
	for level := range hierarchy.Coarsest + 1 {
		attributes = append(attributes, attribute{levelName(level), "string", func(v int32) string {
			if homes[v] == nil {
				return "none"
			}
			return hierarchy.Holder(homes[v], level).ID
		}})
	}
	return attributes
}
