package wire

// Lookup asks which groups some nodes are in, or for one group.
type Lookup struct {
	Nodes []Label `json:"nodes,omitempty" msgpack:"nodes,omitempty"`
	// Group is the ID of a group of level 0.
	Group string `json:"group,omitempty" msgpack:"group,omitempty"`
	// Version makes the answer wait until it covers the update with this sequence.
	Version uint64 `json:"version,omitempty" msgpack:"version,omitempty"`
}

// LookupAnswer describes a graph's groups as they are now, which may be ahead of its latest report.
type LookupAnswer struct {
	// Version is the latest update that the answer covers.
	Version uint64 `json:"version" msgpack:"version"`
	// Nodes gives the ID of the group of each node asked for, or nil for one that the graph lacks.
	Nodes map[string]*string `json:"nodes,omitempty" msgpack:"nodes,omitempty"`
	// Group is nil if there is none with the ID asked for.
	Group *Group `json:"group,omitempty" msgpack:"group,omitempty"`
	// Pending says that the version asked for was not reached in time. Ask again.
	Pending bool `json:"pending,omitempty" msgpack:"pending,omitempty"`
	// Missing says that the graph has no groups to look up, and Error says why.
	Missing bool   `json:"missing,omitempty" msgpack:"missing,omitempty"`
	Error   string `json:"error,omitempty" msgpack:"error,omitempty"`
}
