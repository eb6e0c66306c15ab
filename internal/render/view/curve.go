package view

import (
	"cmp"
	"math"
	"slices"

	"github.com/lingergraph/linger/shared/wire"
)

const (
	// logRatio is the ratio of the largest size to the smallest above which the small ones need a log axis.
	logRatio = 150
	// huddleRatio is the same for the size of the median group.
	huddleRatio = 6
	// columns is how many parts of the axis a long curve is thinned to: about one for each pixel.
	columns = 700
)

// Curve is a persistence curve, with its axis of sizes.
type Curve struct {
	Points []Point `json:"points"`
	// Peaks counts the whole curve's, of which a thinned one keeps the highest in each column.
	Peaks       int     `json:"peaks"`
	From        float64 `json:"from"`
	To          float64 `json:"to"`
	Logarithmic bool    `json:"logarithmic"`
	Ticks       []int   `json:"ticks"`
}

// Point is the best score at one size.
type Point struct {
	K     int     `json:"k"`
	Alpha float64 `json:"alpha"`
	Peak  bool    `json:"peak,omitempty"`
}

// OnCurve reports whether a community is the best set found of its size. A followed group may not be.
func OnCurve(report *wire.Report, c *wire.Community) bool {
	at, found := slices.BinarySearchFunc(report.Curve, c.K, func(p wire.Point, k int) int { return cmp.Compare(p.K, k) })
	return found && report.Curve[at].Alpha == c.Alpha
}

// CurveOf thins a long curve so that it looks the same, and keeps the points of the first 700 picks.
func CurveOf(report *wire.Report) Curve {
	curve := Curve{Points: make([]Point, len(report.Curve)), Peaks: len(report.Peaks), To: 10}
	for i, p := range report.Curve {
		_, peak := slices.BinarySearch(report.Peaks, p.K)
		curve.Points[i] = Point{p.K, p.Alpha, peak}
	}
	if len(report.Curve) > 0 {
		smallest, largest := report.Curve[0].K, report.Curve[len(report.Curve)-1].K
		curve.span(smallest, largest, largest > logRatio*smallest)
	} else {
		curve.Ticks = curve.ticks()
	}
	if len(curve.Points) > 2*columns {
		curve.thin(report.Communities)
	}
	return curve
}

// makeRoomFor gives groups an axis if there is no curve, and a logarithmic one if they would huddle at its start.
func (c *Curve) makeRoomFor(groups []Group) {
	if len(groups) == 0 {
		return
	}
	sizes := make([]int, len(groups))
	for i, group := range groups {
		sizes[i] = group.K
	}
	slices.Sort(sizes)
	smallest, median, largest := sizes[0], sizes[len(sizes)/2], sizes[len(sizes)-1]
	if len(c.Points) > 0 {
		smallest, largest = c.Points[0].K, c.Points[len(c.Points)-1].K
	}
	c.span(smallest, largest, c.Logarithmic || largest > huddleRatio*max(median, smallest))
}

// span fits the axis to some sizes.
func (c *Curve) span(smallestSize, largestSize int, logarithmic bool) {
	smallest, largest := float64(smallestSize), float64(largestSize)
	margin := max(1, (largest-smallest)/50)
	c.From, c.To = max(smallest-2*margin, 0), largest+margin
	c.Logarithmic = logarithmic
	if c.Logarithmic {
		c.From, c.To = smallest/1.2, largest*1.2
	}
	c.Ticks = c.ticks()
}

func (c *Curve) ticks() (ticks []int) {
	if c.Logarithmic {
		decade := []int{2, 5, 10}
		if c.To > logRatio*c.From {
			decade = []int{10}
		}
		for unit := 1; float64(unit) <= c.To; unit *= 10 {
			for _, multiple := range decade {
				if k := unit * multiple; float64(k) >= c.From && float64(k) <= c.To {
					ticks = append(ticks, k)
				}
			}
		}
		return ticks
	}
	step := 1
	for i := 0; (c.To-c.From)/float64(step) > 8; i++ {
		step = step * []int{4, 5, 4}[i%3] / 2 // 1, 2, 5, 10 and so on
	}
	for k := step * int(math.Ceil(c.From/float64(step))); float64(k) <= c.To; k += step {
		ticks = append(ticks, k)
	}
	return ticks
}

func (c *Curve) column(k int) int {
	if c.Logarithmic {
		return int(columns * math.Log(float64(k)/c.From) / math.Log(c.To/c.From))
	}
	return int(columns * (float64(k) - c.From) / (c.To - c.From))
}

// thin keeps the lowest point, the highest point and the highest peak of each column.
func (c *Curve) thin(communities []wire.Community) {
	keep := map[int]bool{c.Points[0].K: true, c.Points[len(c.Points)-1].K: true}
	for _, community := range communities {
		if IsPick(&community) && len(keep) < columns {
			keep[community.K] = true
		}
	}
	for rest := c.Points; len(rest) > 0; {
		column, low, high, peak := c.column(rest[0].K), rest[0], rest[0], Point{}
		for ; len(rest) > 0 && c.column(rest[0].K) == column; rest = rest[1:] {
			p := rest[0]
			if p.Alpha < low.Alpha {
				low = p
			} else if p.Alpha > high.Alpha {
				high = p
			}
			if p.Peak && p.Alpha > peak.Alpha {
				peak = p
			}
		}
		keep[low.K], keep[high.K], keep[peak.K] = true, true, true
	}
	c.Points = slices.DeleteFunc(c.Points, func(p Point) bool { return !keep[p.K] })
}
