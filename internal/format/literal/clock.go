package literal

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lingergraph/linger/internal/format/fault"
)

// Clock parses the times of one file, and remembers the forms that it met.
type Clock struct {
	compactDates bool   // 20240105 is a date, not a count of seconds
	dayOrder     string // the layout of dates such as 13/01/2024, once one has shown it
	layout       string // the one that worked last
	Years        bool   // 2024 is a year, not a count of seconds
	Met          []string
}

// Any instant from 1973 to 2262 has a different number of digits in each unit.
var unixUnits = []struct {
	below, nanoseconds int64
	name               string
}{
	{1e11, 1e9, "Unix seconds"},
	{1e14, 1e6, "Unix milliseconds"},
	{1e17, 1e3, "Unix microseconds"},
	{math.MaxInt64, 1, "Unix nanoseconds"},
}

const (
	compactDate = "20060102"
	dayFirst    = "2-1-2006"
	monthFirst  = "1-2-2006"
)

var (
	yearLastDate = regexp.MustCompile(`^(\d\d?)[-/.](\d\d?)[-/.]\d{4}\b`)
	numericDate  = regexp.MustCompile(`^\d+[/.]\d+[/.]\d+`)
	timesOfDay   = []string{
		"", " 15:04:05Z07:00", " 15:04:05", " 15:04", " 15:04Z07:00", " 15:04:05Z0700", " 15:04:05Z07", " 15:04:05 Z07:00",
		" 15:04:05 Z0700", " 15:04:05 Z0700 MST", " 3:04:05 PM", " 3:04 PM", " 150405Z0700", " 150405", " 15",
	}
	calendarDates = []string{"2006-1-2", compactDate, "2006-01", "2 Jan 2006", "2-Jan-2006", "Jan 2, 2006", "2 January 2006", "January 2, 2006", "Mon, 2 Jan 2006"}
	dateOpening   = regexp.MustCompile(`^(\d{1,4}[-/.]\d\d?[-/.]\d|\d{8}T|\d\d?[ -]\pL{3}|\pL{3,9},? \d\d?,? \w)`)
	dateThenTime  = regexp.MustCompile(`(\d)T(\d)`)
)

func (c *Clock) meet(form string) {
	if !slices.Contains(c.Met, form) {
		c.Met = append(c.Met, form)
	}
}

// Learn settles from a column's values what one value alone leaves open.
func (c *Clock) Learn(column []string) {
	c.compactDates = len(column) > 0 && !slices.ContainsFunc(column, func(text string) bool {
		date, err := time.Parse(compactDate, text)
		return err != nil || date.Year() < 1900 || date.Year() > 2100
	})
	for _, text := range column {
		if c.dayOrder == "" {
			c.dayOrder = dayOrderOf(text)
		}
	}
}

func dayOrderOf(text string) string {
	match := yearLastDate.FindStringSubmatch(text)
	if match == nil {
		return ""
	}
	switch parts := Naturals(match[1:]); {
	case parts[0] > 12, text[len(match[1])] == '.':
		return dayFirst
	case parts[1] > 12:
		return monthFirst
	}
	return ""
}

// Parse gives a time in Unix nanoseconds.
func (c *Clock) Parse(text []byte) (int64, error) {
	if c.Years {
		if year, isYear := Natural(bytes.TrimSuffix(text, []byte(".0"))); isYear && year <= 9999 {
			return c.startOfYear(year)
		}
	}
	if !c.compactDates {
		if when, isNumber, inRange := c.parseUnix(text); isNumber && inRange {
			return when, nil
		} else if isNumber {
			return 0, fmt.Errorf("the time %s is out of range for Unix seconds, milliseconds, microseconds or nanoseconds", fault.Quote(text))
		}
	}
	date, err := c.parseDate(string(text))
	if err != nil {
		return 0, err
	}
	if date.Year() < firstYear || date.Year() > lastYear {
		return 0, fmt.Errorf("the time %s is outside the years %d to %d", fault.Quote(text), firstYear, lastYear)
	}
	return date.UnixNano(), nil
}

// The years that Unix nanoseconds can hold.
const firstYear, lastYear = 1678, 2261

func (c *Clock) startOfYear(year int) (int64, error) {
	if year < firstYear || year > lastYear {
		return 0, fmt.Errorf("the year %d is outside the years %d to %d", year, firstYear, lastYear)
	}
	c.meet("years, each from 1 January")
	return time.Date(year, time.January, 1, 0, 0, 0, 0, time.UTC).UnixNano(), nil
}

// IsYear knows a whole number that is likelier a year than a count of seconds.
func IsYear(text string) bool {
	year, isNumber := Natural(strings.TrimSuffix(text, ".0"))
	return isNumber && 1700 <= year && year <= 2100
}

func (c *Clock) parseUnix(text []byte) (when int64, isNumber, inRange bool) {
	if bytes.ContainsAny(text, "eE") { // as R and NumPy write large numbers
		value, err := strconv.ParseFloat(string(text), 64)
		if err != nil {
			return 0, false, false
		}
		text = strconv.AppendFloat(nil, value, 'f', -1, 64)
	}
	text, negative := bytes.CutPrefix(text, []byte{'-'})
	var whole int64
	i := 0
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		if whole > (math.MaxInt64-9)/10 {
			return 0, true, false
		}
		whole = whole*10 + int64(text[i]-'0')
	}
	if i == 0 || i < len(text) && text[i] != '.' && text[i] != ',' {
		return 0, false, false
	}
	unit := unixUnits[0]
	for _, unit = range unixUnits {
		if whole < unit.below {
			break
		}
	}
	when = whole * unit.nanoseconds
	scale := unit.nanoseconds
	for _, digit := range text[min(i+1, len(text)):] {
		if digit-'0' > 9 {
			return 0, false, false
		}
		scale /= 10
		when += int64(digit-'0') * scale
	}
	if negative {
		when = -when
	}
	c.meet(unit.name)
	return when, true, whole < math.MaxInt64/unit.nanoseconds
}

func (c *Clock) parseDate(written string) (time.Time, error) {
	if date, err := time.Parse(c.layout, written); err == nil && written != "" {
		return date, nil
	}
	text := dateThenTime.ReplaceAllString(strings.ToUpper(written), "$1 $2")
	text = numericDate.ReplaceAllStringFunc(text, strings.NewReplacer("/", "-", ".", "-").Replace)
	if !strings.Contains(text, "+0000") {
		text = strings.TrimSuffix(strings.TrimSuffix(text, " UTC"), " GMT")
	}
	dates := calendarDates
	if yearLastDate.MatchString(text) {
		if c.dayOrder == "" {
			c.dayOrder = dayOrderOf(written)
		}
		if c.dayOrder == "" {
			return time.Time{}, fmt.Errorf("the date %s may have the day or the month first; write dates as 2024-01-31", fault.Quote(written))
		}
		dates = []string{c.dayOrder}
	}
	for _, day := range dates {
		for _, hour := range timesOfDay {
			date, err := time.Parse(day+hour, text)
			if err != nil {
				continue
			}
			if c.layout = day + hour; !strings.Contains(written, " ") {
				c.layout = strings.Replace(c.layout, " ", "T", 1)
			}
			c.meet(describeDate(day, hour))
			return date, nil
		}
	}
	return time.Time{}, fault.New("%s is not a time", fault.Quote(written)).
		Try(fault.Edit("use Unix time or ISO 8601 (2024-01-31T09:30:00Z)"), fault.Pick(fault.Columns, "choose another column"))
}

func describeDate(day, hour string) string {
	form := "dates"
	switch day {
	case dayFirst:
		form += " with the day first"
	case monthFirst:
		form += " with the month first"
	}
	if !strings.Contains(hour, "Z") {
		form += ", taken as UTC"
	}
	return form
}

// IsDate knows a calendar date, even one whose order of day and month is open.
func IsDate(text string) bool {
	if len(text) < 8 || len(text) > 40 || IsDigits(text) || !dateOpening.MatchString(text) {
		return false
	}
	_, err := new(Clock).parseDate(text)
	return err == nil || yearLastDate.MatchString(text)
}

// IsTimestamp knows a date, or a number that is Unix time between 1980 and 2100.
func IsTimestamp(text string) bool {
	const from, to = 315532800e9, 4102444800e9
	when, isNumber, inRange := new(Clock).parseUnix([]byte(text))
	return isNumber && inRange && from <= when && when < to || IsDate(text)
}
