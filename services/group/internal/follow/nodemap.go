package follow

// nodeMap maps node numbers to small values. Unlike Go's map it keeps its keys in order of
// arrival, and clears in time proportional to them. The zero value is empty.
type nodeMap struct {
	entries []int32 // the value plus bias, or 0 for none
	keys    []int32
}

// bias makes every value from -1 up positive.
const bias = 2

func (m *nodeMap) get(v int32) (value int32, found bool) {
	if int(v) >= len(m.entries) {
		return 0, false
	}
	return m.entries[v] - bias, m.entries[v] != 0
}

func (m *nodeMap) set(v, value int32) {
	if missing := int(v) + 1 - len(m.entries); missing > 0 {
		m.entries = append(m.entries, make([]int32, missing)...)
	}
	if m.entries[v] == 0 {
		m.keys = append(m.keys, v)
	}
	m.entries[v] = value + bias
}

// cleared empties the map, and returns it.
func (m *nodeMap) cleared() *nodeMap {
	for _, v := range m.keys {
		m.entries[v] = 0
	}
	m.keys = m.keys[:0]
	return m
}
