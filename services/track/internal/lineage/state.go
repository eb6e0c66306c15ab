package lineage

import (
	"encoding/binary"
	"slices"
)

// memory is the number of versions for which an ended community can come back under its id.
const memory = 1000

// State is what one version leaves for the next. The zero value has seen nothing.
// Its size follows the graph's and does not grow with the number of versions.
type State struct {
	Version int `msgpack:"version"` // versions seen
	LastID  int `msgpack:"last_id"`
	// Scope stands for the options. Labels is the graph's nodes, and Marks holds
	// two bytes for each, a hash of its edges. Without them all is looked at again.
	Scope  string   `msgpack:"scope"`
	Labels []string `msgpack:"labels"`
	Marks  []byte   `msgpack:"marks"`

	Followed []Track `msgpack:"followed"`
	Picks    []Track `msgpack:"picks"` // recent picks that are not followed
	Ended    []Ended `msgpack:"ended"` // the latest first

	// Churn counts changes to nodes outside the groups since all of them were searched.
	Churn int `msgpack:"churn"`
	// Bar is the merit of the best group that the limit has turned away, or 0.
	Bar float64 `msgpack:"bar"`
	// Cohesive is the last version that had clearly cohesive groups, or 0.
	Cohesive int `msgpack:"cohesive"`
}

// Track is a community with an id.
type Track struct {
	ID int `msgpack:"id"`
	// Members are rising indexes into Labels, each a varint of the step from the one before.
	Members []byte `msgpack:"members"`
	// Seen is the last version that had it as a pick.
	Seen int `msgpack:"seen,omitempty"`
	// Loose marks a group that is held to the standard of sparse graphs.
	Loose bool `msgpack:"loose,omitempty"`
	// Tie is its strongest coupling to another group when it was found.
	Tie float64 `msgpack:"tie,omitempty"`
	// Churn counts changes to its members since it was searched for a weak cut.
	Churn int `msgpack:"churn,omitempty"`
}

// Ended is a community that died or was merged into another.
type Ended struct {
	ID      int      `msgpack:"id"`
	Members []string `msgpack:"members"`
	Version int      `msgpack:"version"`
}

// bury remembers at most limit ended communities, with about as many members in all as the graph has nodes.
func (s *State) bury(forebears []*forebear, limit int) {
	var ended []Ended
	for _, f := range forebears {
		ended = append(ended, Ended{f.track.ID, f.labels(), s.Version})
	}
	ended = append(ended, s.Ended...)
	room := max(len(s.Labels), 10_000)
	for i, e := range ended {
		if i >= limit || room < 0 || s.Version-e.Version > memory {
			ended = ended[:i]
			break
		}
		room -= len(e.Members)
	}
	s.Ended = slices.Clip(ended)
}

func (s *State) newID() int {
	s.LastID++
	return s.LastID
}

func pack(members []int32) []byte {
	packed, last := make([]byte, 0, len(members)+8), int32(0)
	for _, v := range members {
		packed, last = binary.AppendUvarint(packed, uint64(v-last)), v
	}
	return packed
}

// unpack stops at the first index that is not a new one below count, as only a damaged state has.
func unpack(packed []byte, count int) []int32 {
	members, last := make([]int32, 0, len(packed)), 0
	for len(packed) > 0 {
		step, width := binary.Uvarint(packed)
		if width <= 0 || step >= uint64(count-last) || step == 0 && len(members) > 0 {
			break
		}
		last += int(step)
		members, packed = append(members, int32(last)), packed[width:]
	}
	return members
}
