package wire

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
)

// Options say how a graph is analysed. A zero field stands for its default.
type Options struct {
	// K asks for exactly these sizes instead of peaks.
	K []int `json:"k,omitempty" msgpack:"k,omitempty"`
	// MinK and MaxK bound the curve. The defaults are 2 and n-1.
	MinK int `json:"min_k,omitempty" msgpack:"min_k,omitempty"`
	MaxK int `json:"max_k,omitempty" msgpack:"max_k,omitempty"`
	// Pick chooses among the peaks: "top" (default), "first", "median" or "all".
	Pick string `json:"pick,omitempty" msgpack:"pick,omitempty"`
	// Top is how many peaks "top" takes. The default is 10.
	Top int `json:"top,omitempty" msgpack:"top,omitempty"`
	// Containing admits only sets that hold the node with this label.
	Containing Label `json:"containing,omitempty" msgpack:"containing,omitempty"`
	// Method is "best" (default), or one of the paper's, unaided: "rs", "rsi", "rsvns" or "crr".
	Method string `json:"method,omitempty" msgpack:"method,omitempty"`
	// Effort multiplies the step budgets. The default is 1.
	Effort float64 `json:"effort,omitempty" msgpack:"effort,omitempty"`
	// Seed fixes every random choice. The default is 1.
	Seed uint64 `json:"seed,omitempty" msgpack:"seed,omitempty"`
	// Exact is "auto" (default: prove within a small budget of steps), "on" or "off".
	Exact string `json:"exact,omitempty" msgpack:"exact,omitempty"`
	// ExactTime is the solver's time for each community. The default is 10 seconds.
	ExactTime Duration `json:"exact_time,omitempty" msgpack:"exact_time,omitempty"`
	// Model, if given, leaves the proofs to HiGHS on that model: "compact" or the paper's "p1".
	Model string `json:"model,omitempty" msgpack:"model,omitempty"`
	// Weighted counts edges by their weights.
	Weighted bool `json:"weighted,omitempty" msgpack:"weighted,omitempty"`

	// Grouping is what the division into groups maximises: "best" (default), "nap" or "modularity". "off" makes no groups.
	Grouping string `json:"grouping,omitempty" msgpack:"grouping,omitempty"`
	// Resolution gives finer groups above 1, the default, and coarser ones below.
	Resolution float64 `json:"resolution,omitempty" msgpack:"resolution,omitempty"`
	// Curve is "on" (default), or "off" for the groups alone.
	Curve string `json:"curve,omitempty" msgpack:"curve,omitempty"`
	// ReportEvery is the least time between the graph's reports. Events and lookups never wait for it.
	ReportEvery Duration `json:"report_every,omitempty" msgpack:"report_every,omitempty"`

	// Starts is Random Shrink's max_start. The paper's methods default to 100.
	Starts int `json:"starts,omitempty" msgpack:"starts,omitempty"`
	// RandomSteps is Random Shrink's max_random_step. The default is 0.3 n.
	RandomSteps *int `json:"random_steps,omitempty" msgpack:"random_steps,omitempty"`
	// ImproveStarts is the max_start of Tree VNS and Constrained Random Restart. The default is 100.
	ImproveStarts int `json:"improve_starts,omitempty" msgpack:"improve_starts,omitempty"`
	// MinDistance keeps Constrained Random Restart's starts apart. The default is 2.
	MinDistance int `json:"min_distance,omitempty" msgpack:"min_distance,omitempty"`

	// NoTracking analyses each version afresh, without lasting ids or events.
	NoTracking bool `json:"no_tracking,omitempty" msgpack:"no_tracking,omitempty"`
	// Encoding of the graph's reports and events: "msgpack" (default) or "json".
	Encoding string `json:"encoding,omitempty" msgpack:"encoding,omitempty"`
}

// WithDefaults fills in the defaults that do not depend on the graph, and sorts K.
func (o Options) WithDefaults() Options {
	o.K = slices.Compact(slices.Sorted(slices.Values(o.K)))
	o.Pick = cmp.Or(o.Pick, "top")
	o.Top = cmp.Or(o.Top, 10)
	o.Method = cmp.Or(o.Method, "best")
	o.Effort = cmp.Or(o.Effort, 1)
	o.Seed = cmp.Or(o.Seed, 1)
	o.Exact = cmp.Or(o.Exact, "auto")
	o.ExactTime = cmp.Or(o.ExactTime, Duration(10*time.Second))
	o.Grouping = cmp.Or(o.Grouping, "best")
	o.Resolution = cmp.Or(o.Resolution, 1)
	o.Curve = cmp.Or(o.Curve, "on")
	o.MinDistance = cmp.Or(o.MinDistance, 2)
	o.Encoding = cmp.Or(o.Encoding, "msgpack")
	return o
}

// Validate returns an error for options that make sense on no graph.
func (o Options) Validate() error {
	o = o.WithDefaults()
	switch {
	case len(o.K) > 0 && o.K[0] < 2:
		return fmt.Errorf("k is %d, out of range: a community has at least 2 nodes", o.K[0])
	case o.MinK < 0 || o.MinK == 1 || o.MaxK < 0 || o.MaxK == 1:
		return errors.New("min_k and max_k must be at least 2")
	case o.MaxK != 0 && o.MinK > o.MaxK:
		return fmt.Errorf("min_k %d is above max_k %d", o.MinK, o.MaxK)
	case len(o.K) > 0 && (o.K[0] < o.MinK || o.MaxK != 0 && slices.Max(o.K) > o.MaxK):
		return errors.New("k is out of range: it must lie between min_k and max_k")
	case !(o.Effort > 0):
		return fmt.Errorf("effort is %g, but must be above 0", o.Effort)
	case !(o.Resolution > 0) || math.IsInf(o.Resolution, 0):
		return fmt.Errorf("resolution is %g, but must be a finite number above 0", o.Resolution)
	case o.Curve == "off" && o.Grouping == "off":
		return errors.New("curve and grouping are both off, which leaves nothing to find")
	case o.Curve == "off" && len(o.K) > 0:
		return errors.New("k asks for points of the curve, but curve is off")
	}
	for _, err := range []error{
		oneOf("pick", o.Pick, "top", "first", "median", "all"),
		oneOf("method", o.Method, "best", "rs", "rsi", "rsvns", "crr"),
		oneOf("exact", o.Exact, "auto", "on", "off"),
		oneOf("model", cmp.Or(o.Model, "compact"), "compact", "p1"),
		oneOf("grouping", o.Grouping, "best", "nap", "modularity", "off"),
		oneOf("curve", o.Curve, "on", "off"),
		notNegative("report_every", int64(o.ReportEvery)),
		oneOf("encoding", o.Encoding, "msgpack", "json"),
		notNegative("top", int64(o.Top)),
		notNegative("exact_time", int64(o.ExactTime)),
		notNegative("starts", int64(o.Starts)),
		notNegative("random_steps", int64(*cmp.Or(o.RandomSteps, new(0)))),
		notNegative("improve_starts", int64(o.ImproveStarts)),
		notNegative("min_distance", int64(o.MinDistance)),
	} {
		if err != nil {
			return err
		}
	}
	return nil
}

func oneOf(field, value string, choices ...string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("%s is %.40q, but must be one of %s", field, value, strings.Join(choices, ", "))
}

func notNegative(field string, value int64) error {
	if value < 0 {
		return fmt.Errorf("%s must not be negative", field)
	}
	return nil
}
