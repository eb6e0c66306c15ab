package chance

import "math"

const logRootTwoPi = 0.9189385332046727

// logFactorials is long enough that Stirling's series is exact to rounding beyond it.
var logFactorials = func() (table [1024]float64) {
	for n := 2; n < len(table); n++ {
		table[n] = table[n-1] + math.Log(float64(n))
	}
	return table
}()

// LogFactorial is ln n!, several times as quick as [math.Lgamma]. It is 0 for a negative n.
func LogFactorial(n int) float64 {
	if n < len(logFactorials) {
		return logFactorials[max(n, 0)]
	}
	x := float64(n)
	return (x+0.5)*math.Log(x) - x + logRootTwoPi + 1/(12*x)
}

// LogChoose is the logarithm of the number of ways to choose k of n.
func LogChoose(n, k int) float64 { return LogFactorial(n) - LogFactorial(k) - LogFactorial(n-k) }
