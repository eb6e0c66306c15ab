package lfr

import "math"

// powerLaw has a density in proportion to x^-exponent from low to high.
type powerLaw struct{ low, high, exponent float64 }

// powerLawWithMean finds the lower end, from 1 up, by bisection.
func powerLawWithMean(mean, high, exponent float64) powerLaw {
	below, above := 1.0, high
	for range 50 {
		if middle := (below + above) / 2; (powerLaw{middle, high, exponent}).mean() < mean {
			below = middle
		} else {
			above = middle
		}
	}
	return powerLaw{above, high, exponent}
}

func (l powerLaw) mean() float64 {
	if l.high-l.low < 1e-6 {
		return l.high
	}
	return l.integral(2-l.exponent) / l.integral(1-l.exponent)
}

// integral is that of x^(power-1) from low to high.
func (l powerLaw) integral(power float64) float64 {
	if nearZero(power) {
		return math.Log(l.high / l.low)
	}
	return (math.Pow(l.high, power) - math.Pow(l.low, power)) / power
}

// quantile is the value below which this share of the law lies.
func (l powerLaw) quantile(share float64) float64 {
	power := 1 - l.exponent
	if nearZero(power) {
		return l.low * math.Pow(l.high/l.low, share)
	}
	return math.Pow((1-share)*math.Pow(l.low, power)+share*math.Pow(l.high, power), 1/power)
}

func nearZero(x float64) bool { return math.Abs(x) < 1e-6 }

// rounder carries each rounding error into the next value, so that sums stay true.
type rounder struct{ carry float64 }

func (r *rounder) round(x float64) int32 {
	whole := math.Floor(x + r.carry)
	r.carry += x - whole
	return int32(whole)
}
