package chance

import "math"

// evenExponent is Chernoff's exponent when all edges weigh 1: the divergence of
// the counts inside, across and outside a set from those that its share predicts.
func evenExponent(share, internal, cut, edges float64) float64 {
	p, q := share, 1-share
	return xLogRatio(internal, p*p*edges) + xLogRatio(cut, 2*p*q*edges) + xLogRatio(edges-internal-cut, q*q*edges)
}

func xLogRatio(x, y float64) float64 {
	if x <= 0 {
		return 0
	}
	return x * math.Log(x/y)
}

// chernoff is the exponent for any weights: the maximum over a and b of
//
//	a*internal + b*cut - sum over edges of ln(p² e^(aw) + 2pq e^(bw) + q²).
//
// So one heavy edge counts as one edge, however heavy. The function is concave,
// and any a and b give a valid bound, so Newton's method may stop early.
func (m Model) chernoff(share, internal, cut float64) float64 {
	const (
		mostSteps    = 50
		mostHalvings = 40
		enough       = 0.01 // a gain too small to change a verdict
	)
	if len(m.classes) == 1 {
		unit := m.squares / m.weight
		return evenExponent(share, internal/unit, cut/unit, m.weight/unit)
	}
	best := m.tilt(share, internal, cut, 0, 0)
	for range mostSteps {
		determinant := best.aa*best.bb - best.ab*best.ab
		if !(determinant > 0) {
			break
		}
		stepA := (best.bb*best.slopeA - best.ab*best.slopeB) / determinant
		stepB := (best.aa*best.slopeB - best.ab*best.slopeA) / determinant
		before := best.value
		for range mostHalvings {
			if next := m.tilt(share, internal, cut, best.a+stepA, best.b+stepB); next.value > before {
				best = next
				break
			}
			stepA, stepB = stepA/2, stepB/2
		}
		if best.value-before < enough {
			break
		}
	}
	return best.value
}

// tilted is the function that chernoff maximises, at one point.
type tilted struct {
	a, b           float64
	value          float64
	slopeA, slopeB float64
	aa, ab, bb     float64 // minus the second derivatives
}

func (m Model) tilt(share, internal, cut, a, b float64) tilted {
	p, q := share, 1-share
	t := tilted{a: a, b: b, value: a*internal + b*cut, slopeA: internal, slopeB: cut}
	for _, class := range m.classes {
		// Edges of this one weight have the class's sum and variance.
		w := class.squares / class.weight
		top := max(a*w, b*w, 0) // taken out of each power, which could overflow
		inside, across, outside := p*p*math.Exp(a*w-top), 2*p*q*math.Exp(b*w-top), q*q*math.Exp(-top)
		sum := inside + across + outside
		inside, across = inside/sum, across/sum

		t.value -= class.weight / w * (top + math.Log(sum))
		t.slopeA -= class.weight * inside
		t.slopeB -= class.weight * across
		t.aa += class.squares * inside * (1 - inside)
		t.ab -= class.squares * inside * across
		t.bb += class.squares * across * (1 - across)
	}
	return t
}
