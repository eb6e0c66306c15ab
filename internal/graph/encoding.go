package graph

import (
	"encoding/binary"
	"errors"
	"slices"
)

const encodingVersion = 1

var errDamaged = errors.New("the stored graph is damaged or from a newer release")

// MarshalBinary writes the graph as varints: a header, the labels, then each
// node's gaps to its higher neighbours. Equal graphs give equal bytes.
func (g *Graph) MarshalBinary() ([]byte, error) {
	out := make([]byte, 0, 8*g.Nodes()+3*g.Edges()+32)
	weighted := 0
	if g.Weighted() {
		weighted = 1
	}
	for _, field := range []int{encodingVersion, g.Nodes(), g.Edges(), weighted, g.decimals} {
		out = binary.AppendVarint(out, int64(field))
	}
	for _, label := range g.labels {
		out = binary.AppendUvarint(out, uint64(len(label)))
	}
	for _, label := range g.labels {
		out = append(out, label...)
	}
	for v := range int32(g.Nodes()) {
		neighbors, weights := g.Neighbors(v), g.Weights(v)
		higher, _ := slices.BinarySearch(neighbors, v)
		previous := v
		for i := higher; i < len(neighbors); i++ {
			out = binary.AppendUvarint(out, uint64(neighbors[i]-previous))
			previous = neighbors[i]
			if weights != nil {
				out = binary.AppendUvarint(out, uint64(weights[i]))
			}
		}
		out = append(out, 0)
	}
	return out, nil
}

// UnmarshalBinary reads what [Graph.MarshalBinary] wrote.
func (g *Graph) UnmarshalBinary(data []byte) error {
	r := varints{rest: data}
	version, n, m, weighted, decimals := r.signed(), r.signed(), r.signed(), r.signed(), r.signed()
	if version != encodingVersion || n < 0 || n > int64(len(data)) || m < 0 || m > int64(len(data)) {
		return errDamaged
	}
	labels := r.labels(int(n))

	edges := make([]Edge, 0, m)
	weights := Weights{Decimals: int(decimals)}
	if weighted == 1 {
		weights.Units = make([]int64, 0, m)
	}
	for v := range uint64(n) {
		for u, gap := v, r.unsigned(); gap != 0; gap = r.unsigned() {
			if gap >= uint64(n)-u {
				return errDamaged
			}
			u += gap
			edges = append(edges, Edge{int32(v), int32(u)})
			if weighted == 1 {
				weights.Units = append(weights.Units, int64(r.unsigned()))
			}
		}
	}
	if r.failed || len(r.rest) > 0 || int64(len(edges)) != m {
		return errDamaged
	}
	*g = *New(labels, edges, weights)
	return nil
}

// varints reads zeros once the data has run out, and remembers that it did.
type varints struct {
	rest   []byte
	failed bool
}

func (r *varints) unsigned() uint64 {
	value, size := binary.Uvarint(r.rest)
	if size <= 0 {
		r.failed = true
		return 0
	}
	r.rest = r.rest[size:]
	return value
}

func (r *varints) signed() int64 {
	zigzag := r.unsigned()
	return int64(zigzag>>1) ^ -int64(zigzag&1)
}

// labels cuts all n labels from one string, which costs one allocation.
func (r *varints) labels(n int) []string {
	ends := make([]uint64, n+1)
	for i := range n {
		ends[i+1] = ends[i] + min(r.unsigned(), uint64(len(r.rest))+1)
	}
	labels := make([]string, n)
	if ends[n] > uint64(len(r.rest)) {
		r.failed = true
		return labels
	}
	text := string(r.rest[:ends[n]])
	r.rest = r.rest[ends[n]:]
	for i := range labels {
		labels[i] = text[ends[i]:ends[i+1]]
	}
	return labels
}
