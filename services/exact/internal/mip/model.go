package mip

import (
	"math"
	"slices"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/services/exact/internal/highs"
)

var infinity = math.Inf(1)

// Model is a mixed-integer program over the sets of k nodes. Its first columns
// are the binaries x, one for each node in order, that say which nodes are members.
type Model struct {
	highs.Model
	g     *graph.Graph
	k     int
	names []name // by column
	// floor is an objective that every set better than the start exceeds.
	floor float64
	// alphaBound turns a bound on the objective into one on alpha.
	alphaBound func(objective float64) float64
}

// name is a letter and up to two nodes, such as z_3_7.
type name struct {
	letter byte
	i, j   int32
}

type term struct {
	value  float64
	column int32
}

// newModel has the columns x and the row that fixes the size.
func newModel(p Problem) *Model {
	m := &Model{g: p.Graph, k: len(p.Start.Members)}
	var size []term
	for v := range int32(m.g.Nodes()) {
		x := m.addColumn(name{'x', v, graph.NoNode}, 0, 1)
		m.Integer[x] = 1
		size = append(size, term{1, x})
	}
	if p.Anchor != graph.NoNode {
		m.atLeast(1, term{1, p.Anchor})
	}
	m.equal(float64(m.k), size...)
	return m
}

// addColumn adds a continuous variable from 0 to upper.
func (m *Model) addColumn(n name, gain, upper float64) int32 {
	m.names, m.Integer = append(m.names, n), append(m.Integer, 0)
	m.Gain, m.Lower, m.Upper = append(m.Gain, gain), append(m.Lower, 0), append(m.Upper, upper)
	return int32(len(m.names) - 1)
}

func (m *Model) atMost(limit float64, terms ...term)  { m.addRow(-infinity, limit, terms) }
func (m *Model) atLeast(limit float64, terms ...term) { m.addRow(limit, infinity, terms) }
func (m *Model) equal(value float64, terms ...term)   { m.addRow(value, value, terms) }

func (m *Model) addRow(lower, upper float64, terms []term) {
	m.RowLower, m.RowUpper = append(m.RowLower, lower), append(m.RowUpper, upper)
	m.RowStart = append(m.RowStart, int32(len(m.Column)))
	for _, t := range terms {
		if t.value != 0 {
			m.Column, m.Value = append(m.Column, t.column), append(m.Value, t.value)
		}
	}
}

// addFlows adds a flow f for each direction of each edge. It returns, by node, the
// terms of its outflow and of its inflow less its outflow.
func (m *Model) addFlows() (out, balance [][]term) {
	out, balance = make([][]term, m.g.Nodes()), make([][]term, m.g.Nodes())
	for i := range int32(m.g.Nodes()) {
		for _, j := range m.g.Neighbors(i) {
			f := m.addColumn(name{'f', i, j}, 0, infinity)
			out[i] = append(out[i], term{1, f})
			balance[i], balance[j] = append(balance[i], term{-1, f}), append(balance[j], term{1, f})
		}
	}
	return out, balance
}

// with is a copy of some terms and more.
func with(terms []term, more ...term) []term { return slices.Concat(terms, more) }

// maxExitTerms limits the rows of a large piece. One row is enough to cut it off.
const maxExitTerms = 4096

// requireExit says that a member of a piece of fewer than k nodes needs a member beside the piece.
func (m *Model) requireExit(piece []int32) {
	var around []int32
	for _, v := range piece {
		for _, u := range m.g.Neighbors(v) {
			if _, inside := slices.BinarySearch(piece, u); !inside {
				around = append(around, u)
			}
		}
	}
	slices.Sort(around)
	exits := sum(slices.Compact(around))
	for _, v := range piece[:min(len(piece), 1+maxExitTerms/len(exits))] {
		m.atLeast(0, with(exits, term{-1, v})...)
	}
}

// exclude rules out one set of k nodes.
func (m *Model) exclude(members []int32) { m.atMost(float64(m.k-1), sum(members)...) }

func sum(columns []int32) []term {
	terms := make([]term, len(columns))
	for i, column := range columns {
		terms[i] = term{1, column}
	}
	return terms
}
