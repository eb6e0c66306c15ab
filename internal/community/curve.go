package community

// Curve holds the best known score of each size, indexed by size. The zero
// Score marks a size that has no set.
type Curve []Score

// Has reports whether size k has a set.
func (c Curve) Has(k int) bool { return k >= 0 && k < len(c) && c[k].Internal > 0 }

// Peaks lists the local maxima in rising order of size. A plateau counts once,
// at its smallest size. A peak needs a lower point on each side, so the ends
// of the curve are none. Sizes without a set are passed over.
func (c Curve) Peaks() []int {
	peaks := []int{}
	previous, summit := 0, 0
	for k := range c {
		if !c.Has(k) {
			continue
		}
		if previous != 0 {
			switch c[k].Compare(c[previous]) {
			case 1:
				summit = k
			case -1:
				if summit != 0 {
					peaks = append(peaks, summit)
				}
				summit = 0
			}
		}
		previous = k
	}
	return peaks
}
