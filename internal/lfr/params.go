package lfr

import (
	"errors"
	"fmt"
	"math"
)

// ErrImpossible is wrapped by every error about parameters that no network can meet.
var ErrImpossible = errors.New("impossible LFR parameters")

// maxStubs keeps both ends of every edge countable in an int32, as a graph.Graph needs.
const maxStubs = math.MaxInt32 - 1

// Params describes a family of networks, and Seed one member of it.
type Params struct {
	Nodes         int
	AverageDegree float64
	MaxDegree     int
	// Mixing is the share of a node's edges that leave its community.
	Mixing float64
	// Degrees and community sizes x are drawn in proportion to x^-exponent.
	DegreeExponent, SizeExponent float64
	MinSize, MaxSize             int
	Seed                         uint64
}

// Defaults is a sparse family. From 2,000 nodes up it has an average degree of
// 20, a maximum of 100 and communities of 30 to 500; below that these shrink to fit.
func Defaults(nodes int) Params {
	degree := min(20, math.Floor(math.Sqrt(float64(max(nodes, 1)))))
	roomy := int(1.5 * degree)
	return Params{
		Nodes:          nodes,
		AverageDegree:  degree,
		MaxDegree:      min(100, max(roomy, nodes/8)),
		Mixing:         0.2,
		DegreeExponent: 2,
		SizeExponent:   1,
		MinSize:        min(roomy, nodes/2),
		MaxSize:        min(500, max(2*roomy, nodes/4), (nodes+1)/2),
		Seed:           1,
	}
}

// Paper is the dense family of Avellone, Benati, Grassi and Rizzini: an average
// degree of 30% of the nodes and communities of 20% to 50%. They give no
// maximum degree; here it is half the nodes.
func Paper(nodes int) Params {
	return Params{
		Nodes:          nodes,
		AverageDegree:  float64(3*nodes) / 10,
		MaxDegree:      nodes / 2,
		Mixing:         0.1,
		DegreeExponent: 2,
		SizeExponent:   1,
		MinSize:        max(2, nodes/5),
		MaxSize:        (nodes + 1) / 2,
		Seed:           1,
	}
}

func impossible(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrImpossible, fmt.Sprintf(format, args...))
}

// within is false for NaN.
func within(x, low, high float64) bool { return x >= low && x <= high }

func (p Params) check() error {
	switch {
	case p.Nodes < 4:
		return impossible("a network needs at least 4 nodes, not %d", p.Nodes)
	case p.MaxDegree < 1 || p.MaxDegree >= p.Nodes:
		return impossible("the maximum degree must be from 1 to %d, not %d", p.Nodes-1, p.MaxDegree)
	case !within(p.AverageDegree, 1, float64(p.MaxDegree)):
		return impossible("the average degree must be from 1 to the maximum degree, %d, not %g", p.MaxDegree, p.AverageDegree)
	case float64(p.Nodes)*p.AverageDegree > maxStubs:
		return impossible("%d nodes of average degree %g make more than %d edges", p.Nodes, p.AverageDegree, maxStubs/2)
	case !within(p.Mixing, 0, 1):
		return impossible("the mixing must be from 0 to 1, not %g", p.Mixing)
	case !within(p.DegreeExponent, 0, 10):
		return impossible("the degree exponent must be from 0 to 10, not %g", p.DegreeExponent)
	case !within(p.SizeExponent, 0, 10):
		return impossible("the size exponent must be from 0 to 10, not %g", p.SizeExponent)
	case p.MinSize < 2 || p.MinSize > p.MaxSize || p.MaxSize > p.Nodes:
		return impossible("community sizes must lie from 2 to %d, the smaller first, not %d to %d", p.Nodes, p.MinSize, p.MaxSize)
	case p.Nodes/p.MinSize*p.MaxSize < p.Nodes:
		return impossible("no communities of %d to %d nodes add up to %d", p.MinSize, p.MaxSize, p.Nodes)
	case p.Mixing > 0 && 2*p.MinSize > p.Nodes:
		return impossible("a mixing above 0 needs two communities, so a minimum size of at most %d, not %d", p.Nodes/2, p.MinSize)
	}
	if least := (powerLaw{1, float64(p.MaxDegree), p.DegreeExponent}).mean(); p.AverageDegree < least {
		return impossible("with a maximum degree of %d and an exponent of %g the average degree is at least %.2f, not %g",
			p.MaxDegree, p.DegreeExponent, math.Ceil(100*least)/100, p.AverageDegree)
	}
	return nil
}
