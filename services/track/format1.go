package track

import (
	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/pipeline"
)

// This file reads the records of stored format 1, in which track followed communities itself.

// listed is one of a report's communities.
type listed struct {
	ID string `msgpack:"id"`
	// Pick is an index into the record's picks. If it is negative, the community
	// is Members, in the numbering of the whole graph.
	Pick     int               `msgpack:"pick"`
	Members  pipeline.NodeList `msgpack:"members"`
	Score    community.Score   `msgpack:"score"`
	Followed bool              `msgpack:"followed"`
	Parts    []string          `msgpack:"parts"`
}

// inheritedNames lets the picks keep their ids. The groups' are the group service's to keep.
func (r *record) inheritedNames() names {
	if r.Lineage == nil || r.Names.Last > 0 || len(r.Names.Recent) > 0 {
		return r.Names
	}
	sets := r.Lineage.PickSets()
	if r.Lineage.Fixed() {
		sets = append(r.Lineage.FollowedSets(), sets...)
	}
	var inherited names
	for _, set := range sets {
		inherited.Recent = append(inherited.Recent, name{ID: set.ID, Sketch: sketchOf(set.Members)})
	}
	return inherited
}

// listedByFormat1 is the report's communities, for a record that format 1 wrote.
func (r *record) listedByFormat1(snapshot *pipeline.Snapshot) (entries []entry) {
	for _, old := range r.Listed {
		e := entry{id: old.ID, followed: old.Followed, parts: old.Parts, found: tracked(old.Members, old.Score)}
		if old.Pick >= 0 {
			e.found = r.pickInWhole(old.Pick, snapshot)
		}
		entries = append(entries, e)
	}
	return entries
}
