// Package community scores sets of nodes by their persistence probability
// (Avellone, Benati, Grassi and Rizzini, equation 5) and finds a curve's peaks.
package community

import (
	"cmp"
	"math/bits"
)

// Score is the weight of the edges inside a set and of those that leave it.
type Score struct {
	Internal int64 `msgpack:"internal"`
	Cut      int64 `msgpack:"cut"`
}

// Better reports whether s has the higher alpha. It is exact: I/(I+C) is
// higher just when I*C' > I'*C, and the products are taken in 128 bits.
// The zero Score, which stands for no set, is worse than any set with an edge inside.
func (s Score) Better(t Score) bool {
	if t.Internal == 0 {
		return s.Internal > 0
	}
	high, low := bits.Mul64(uint64(s.Internal), uint64(t.Cut))
	otherHigh, otherLow := bits.Mul64(uint64(t.Internal), uint64(s.Cut))
	return high > otherHigh || high == otherHigh && low > otherLow
}

// Compare orders scores by alpha, exactly.
func (s Score) Compare(t Score) int {
	switch {
	case s.Better(t):
		return 1
	case t.Better(s):
		return -1
	}
	return 0
}

// With is the score after adding a node of this strength, of which link goes to members.
func (s Score) With(strength, link int64) Score {
	return Score{s.Internal + link, s.Cut + strength - 2*link}
}

// Without is the score after dropping a member of this strength, of which link goes to members.
func (s Score) Without(strength, link int64) Score {
	return Score{s.Internal - link, s.Cut - strength + 2*link}
}

// Volume is the members' total strength, 2I + C.
func (s Score) Volume() int64 { return 2*s.Internal + s.Cut }

// Alpha is the persistence probability, I / (I + C).
func (s Score) Alpha() float64 { return share(s.Internal, s.Internal+s.Cut) }

// Stay is a random walker's chance to remain for one step, 2I / volume.
func (s Score) Stay() float64 { return share(2*s.Internal, s.Volume()) }

// Conductance is C / min(volume, 2m - volume) in a graph of total weight m.
func (s Score) Conductance(m int64) float64 { return share(s.Cut, min(s.Volume(), 2*m-s.Volume())) }

// NAP is the null-adjusted persistence, stay - volume/2m, in a graph of total weight m.
func (s Score) NAP(m int64) float64 { return s.Stay() - share(s.Volume(), 2*m) }

func share(part, whole int64) float64 { return float64(part) / float64(cmp.Or(whole, 1)) }
