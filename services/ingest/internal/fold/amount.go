package fold

import (
	"math"
	"math/bits"
)

// amount is a weight in 256-bit fixed point, least significant word first.
// Unlike floating point it adds up the same in any order, and taking an
// expired listing away leaves no trace of it.
type amount [4]uint64

// fractionBits gives a resolution of 1e-29 and a ceiling of 1e48, which no count of valid weights can reach.
const fractionBits = 96

func whole(n uint64) amount { return amount{0, n << (fractionBits - 64), n >> (128 - fractionBits)} }

func amountOf(weight float64) amount {
	var a amount
	rest := math.Ldexp(weight, fractionBits)
	for i := len(a) - 1; i >= 0; i-- {
		word := math.Floor(math.Ldexp(rest, -64*i))
		a[i], rest = uint64(word), rest-math.Ldexp(word, 64*i)
	}
	if weight > 0 && a == (amount{}) {
		a[0] = 1
	}
	return a
}

func (a amount) plus(b amount) (sum amount) {
	var carry uint64
	for i := range a {
		sum[i], carry = bits.Add64(a[i], b[i], carry)
	}
	return sum
}

func (a amount) minus(b amount) (difference amount) {
	var borrow uint64
	for i := range a {
		difference[i], borrow = bits.Sub64(a[i], b[i], borrow)
	}
	return difference
}

func (a amount) float() float64 {
	// Scaling by a power of two is exact, so a fused multiply-add gives the same bits.
	return float64(a[0])*0x1p-96 + float64(a[1])*0x1p-32 + float64(a[2])*0x1p32 + float64(a[3])*0x1p96
}
