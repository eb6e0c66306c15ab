package wire

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/vmihailenco/msgpack/v5"
)

const day = 24 * time.Hour

// Duration is a length of time. On the wire it is a number of seconds, or text
// such as "90s", "1h30m", "7d" or "2w".
type Duration time.Duration

var leadingDays = regexp.MustCompile(`^(\d+(?:\.\d+)?)([dw])(.*)$`)

// ParseDuration reads what [time.ParseDuration] reads, after optional days
// or weeks, or a bare number of seconds.
func ParseDuration(text string) (Duration, error) {
	if seconds, err := strconv.ParseFloat(text, 64); err == nil {
		return durationOf(seconds * float64(time.Second))
	}
	nanoseconds, rest := 0.0, text
	if parts := leadingDays.FindStringSubmatch(text); parts != nil {
		count, _ := strconv.ParseFloat(parts[1], 64)
		if parts[2] == "w" {
			count *= 7
		}
		nanoseconds, rest = count*float64(day), "0s"+parts[3]
	}
	remainder, err := time.ParseDuration(rest)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a duration such as 30s, 12h or 7d", text)
	}
	if _, err := durationOf(nanoseconds + float64(remainder)); err != nil {
		return 0, err
	}
	return Duration(math.Round(nanoseconds)) + Duration(remainder), nil
}

func durationOf(nanoseconds float64) (Duration, error) {
	if !(math.Abs(nanoseconds) <= float64(200*365*day)) {
		return 0, fmt.Errorf("a duration of %g seconds is not within 200 years", nanoseconds/1e9)
	}
	return Duration(math.Round(nanoseconds)), nil
}

// String is the shortest usual text that [ParseDuration] reads back.
func (d Duration) String() string {
	if d > 0 && time.Duration(d)%day == 0 {
		return fmt.Sprintf("%dd", time.Duration(d)/day)
	}
	text := time.Duration(d).String()
	if strings.HasSuffix(text, "m0s") {
		text = strings.TrimSuffix(text, "0s")
	}
	if strings.HasSuffix(text, "h0m") {
		text = strings.TrimSuffix(text, "0m")
	}
	return text
}

// MarshalJSON writes the duration as text.
func (d Duration) MarshalJSON() ([]byte, error) { return json.Marshal(d.String()) }

// EncodeMsgpack writes the duration as text.
func (d Duration) EncodeMsgpack(e *msgpack.Encoder) error { return e.EncodeString(d.String()) }

// UnmarshalJSON reads text or a number of seconds.
func (d *Duration) UnmarshalJSON(data []byte) error { return d.from(jsonScalar(data)) }

// DecodeMsgpack reads text or a number of seconds.
func (d *Duration) DecodeMsgpack(dec *msgpack.Decoder) error { return d.from(msgpackScalar(dec)) }

func (d *Duration) from(value scalar, err error) error {
	if err == nil && value.kind != null {
		*d, err = ParseDuration(value.text)
	}
	return err
}
