package chance

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// Census counts a graph's edges by weight, for a graph that changes. Its sums
// are exact, so they do not depend on the order of the changes. The zero value is empty.
type Census struct {
	tallies []tally // by rising exponent
	// base is the weight from which powers of two are counted. Zero stands for 1.
	base float64
}

// tally holds the edges whose weights lie within one power of two.
type tally struct {
	exponent                int
	edges                   int
	weight                  int64
	squaresHigh, squaresLow uint64
}

// Add counts an edge of a positive weight, which is 1 in an unweighted graph.
func (c *Census) Add(weight int64) {
	t := &c.tallies[c.find(weight)]
	high, low := bits.Mul64(uint64(weight), uint64(weight))
	low, carry := bits.Add64(t.squaresLow, low, 0)
	t.squaresHigh, t.squaresLow = t.squaresHigh+high+carry, low
	t.weight += weight
	t.edges++
}

// Remove takes back an earlier [Census.Add] of the same weight.
func (c *Census) Remove(weight int64) {
	i := c.find(weight)
	t := &c.tallies[i]
	high, low := bits.Mul64(uint64(weight), uint64(weight))
	low, borrow := bits.Sub64(t.squaresLow, low, 0)
	t.squaresHigh, t.squaresLow = t.squaresHigh-high-borrow, low
	t.weight -= weight
	t.edges--
	if t.edges <= 0 {
		c.tallies = slices.Delete(c.tallies, i, i+1)
	}
}

// find returns the place of a weight's tally, which it adds if there is none.
func (c *Census) find(weight int64) int {
	_, exponent := math.Frexp(float64(weight) / cmp.Or(c.base, 1))
	i, found := slices.BinarySearchFunc(c.tallies, exponent, func(t tally, exponent int) int {
		return t.exponent - exponent
	})
	if !found {
		c.tallies = slices.Insert(c.tallies, i, tally{exponent: exponent})
	}
	return i
}

// Model is chance in the graph as it is now, in which this many nodes have an edge.
func (c *Census) Model(nodes int) Model {
	m := Model{nodes: nodes, classes: make([]class, len(c.tallies))}
	for i, t := range c.tallies {
		class := class{weight: float64(t.weight), squares: float64(t.squaresHigh)*0x1p64 + float64(t.squaresLow)}
		m.classes[i] = class
		m.edges += t.edges
		m.weight += class.weight
		m.squares += class.squares
	}
	return m
}
