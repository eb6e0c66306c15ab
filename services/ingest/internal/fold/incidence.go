package fold

// incidence lists each node's edges. Only removing a node needs it, so a
// graph pays for it from its first such removal on.
type incidence struct {
	slotsOf [][]int32
	// places has each edge's position in the lists of its two nodes.
	places [][2]int32
}

func newIncidence(edges []edge) *incidence {
	in := &incidence{}
	for slot := range edges {
		if edges[slot].live() {
			in.attach(int32(slot), edges[slot].pair)
		}
	}
	return in
}

func (p pair) ends() []int32 {
	if p.u == p.v {
		return []int32{p.u}
	}
	return []int32{p.u, p.v}
}

func (in *incidence) attach(slot int32, p pair) {
	in.places = append(in.places, make([][2]int32, max(0, int(slot)+1-len(in.places)))...)
	in.slotsOf = append(in.slotsOf, make([][]int32, max(0, int(p.v)+1-len(in.slotsOf)))...)
	for end, v := range p.ends() {
		in.places[slot][end] = int32(len(in.slotsOf[v]))
		in.slotsOf[v] = append(in.slotsOf[v], slot)
	}
}

func (in *incidence) detach(slot int32, edges []edge) {
	for end, v := range edges[slot].ends() {
		slots, place := in.slotsOf[v], in.places[slot][end]
		moved := slots[len(slots)-1]
		if slots[place] = moved; edges[moved].u == v {
			in.places[moved][0] = place
		} else {
			in.places[moved][1] = place
		}
		if in.slotsOf[v] = slots[:len(slots)-1]; len(slots) == 1 {
			in.slotsOf[v] = nil
		}
	}
}
