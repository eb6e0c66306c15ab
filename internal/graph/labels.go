package graph

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"strings"
)

// CompareLabels is the canonical order of nodes: labels made of digits first,
// shorter before longer so that numbers count upwards, then the rest by bytes.
func CompareLabels(a, b string) int {
	switch aDigits, bDigits := allDigits(a), allDigits(b); {
	case aDigits && bDigits:
		return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b))
	case aDigits:
		return -1
	case bDigits:
		return 1
	}
	return strings.Compare(a, b)
}

// SortKey abbreviates a label for fast sorting: labels with different keys are
// in the order of their keys.
func SortKey(label string) uint64 {
	const longestNumber = 17 // 10^17 < 2^57
	var key uint64
	switch {
	case !allDigits(label):
		var prefix [8]byte
		copy(prefix[1:], label)
		return 1<<63 | binary.BigEndian.Uint64(prefix[:])
	case len(label) > longestNumber:
		return 1 << 62
	}
	for i := range len(label) {
		key = 10*key + uint64(label[i]-'0')
	}
	return uint64(len(label))<<57 | key
}

func allDigits(s string) bool {
	for i := range len(s) {
		if s[i]-'0' > 9 {
			return false
		}
	}
	return true
}

// Label is the user's name for v.
func (g *Graph) Label(v int32) string { return g.labels[v] }

// Labels lists every node's label. Callers must not change it.
func (g *Graph) Labels() []string { return g.labels }

// LabelsOf lists the labels of the given nodes.
func (g *Graph) LabelsOf(nodes []int32) []string {
	labels := make([]string, len(nodes))
	for i, v := range nodes {
		labels[i] = g.labels[v]
	}
	return labels
}

// Find returns the node with this label, or [NoNode].
func (g *Graph) Find(label string) int32 {
	if v, found := slices.BinarySearchFunc(g.labels, label, CompareLabels); found {
		return int32(v)
	}
	return NoNode
}

// Locate finds each of some labels in canonical order, such as those of an
// earlier version of the graph, in at most one pass. A label that is gone gives [NoNode].
func (g *Graph) Locate(sorted []string) []int32 {
	nodes := Filled(len(sorted), NoNode)
	// A pass for each of a graph's many small groups would cost far more than searching.
	if len(sorted)*bits.Len(uint(len(g.labels))) < len(g.labels) {
		for i, label := range sorted {
			nodes[i] = g.Find(label)
		}
		return nodes
	}
	for i, v := 0, 0; i < len(sorted) && v < len(g.labels); {
		switch {
		case sorted[i] == g.labels[v]:
			nodes[i] = int32(v)
			i, v = i+1, v+1
		case CompareLabels(sorted[i], g.labels[v]) < 0:
			i++
		default:
			v++
		}
	}
	return nodes
}

// InUserUnits turns a sum of fixed-point weights back into the user's units.
func (g *Graph) InUserUnits(weight int64) float64 {
	if g.decimals < 0 {
		return float64(weight) * math.Pow10(-g.decimals)
	}
	return float64(weight) / math.Pow10(g.decimals)
}
