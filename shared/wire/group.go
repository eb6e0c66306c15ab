package wire

// Group is one part of the division of a whole graph. The groups of level 0
// hold every node once, and each is connected. A group of a higher level is
// the union of those that name it as their Parent.
type Group struct {
	// ID lasts across versions for a group of level 0 of a tracked graph.
	ID    string `json:"id" msgpack:"id"`
	Level int    `json:"level" msgpack:"level"`
	// Parent is the coarser group that holds this one, if there is one.
	Parent string `json:"parent,omitempty" msgpack:"parent,omitempty"`
	K      int    `json:"k" msgpack:"k"`
	// Members are listed at level 0 only.
	Members []string `json:"members,omitempty" msgpack:"members,omitempty"`
	// Hubs are the few members with the most weight inside the group, the best connected first.
	Hubs []string `json:"hubs,omitempty" msgpack:"hubs,omitempty"`
	// The scores are those of a [Community].
	Internal    float64 `json:"internal" msgpack:"internal"`
	Cut         float64 `json:"cut" msgpack:"cut"`
	Alpha       float64 `json:"alpha" msgpack:"alpha"`
	Stay        float64 `json:"stay" msgpack:"stay"`
	Conductance float64 `json:"conductance" msgpack:"conductance"`
	NAP         float64 `json:"nap" msgpack:"nap"`
	// Significant says that the group is stronger than a search would find in a random graph with the same degrees.
	Significant bool `json:"significant" msgpack:"significant"`
}

// Share is the part of a group of level 0 that lies in a community.
type Share struct {
	Group string `json:"group" msgpack:"group"`
	// Nodes of the group's K members are in the community.
	Nodes int `json:"nodes" msgpack:"nodes"`
	K     int `json:"k" msgpack:"k"`
}
