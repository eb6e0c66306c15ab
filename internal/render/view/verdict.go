package view

import (
	"math"

	"github.com/lingergraph/linger/shared/wire"
)

// ChanceMeans explains the verdict "no more than chance".
const ChanceMeans = "a search finds sets as strong in a random graph with the same degrees"

// Judged reports whether a report's sets were compared with chance. The first
// release made neither groups nor verdicts, so its false means "not tested".
func Judged(report *wire.Report) bool {
	return len(report.Groups) > 0 || report.Options.Grouping == "off"
}

// IsPick reports whether a community was picked from the curve, and is not listed only because it is followed.
func IsPick(c *wire.Community) bool { return c.Method != "tracked" }

// Gap is the most by which a rival could beat a bounded community. It is rounded up to four decimals, so it stays true.
func Gap(c *wire.Community) float64 {
	if c.Status != wire.Bounded {
		return 0
	}
	const roundingError = 1e-9
	return max(math.Ceil((c.UpperBound-c.Alpha)*1e4-roundingError), 1) / 1e4
}
