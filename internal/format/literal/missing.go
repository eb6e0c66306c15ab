package literal

import (
	"slices"
	"strings"
)

// IsValue knows a number or a date.
func IsValue(text string) bool { return IsNumber(text) || IsDate(text) }

// IsOpenEnd knows the ways to write that a period has not ended.
func IsOpenEnd(text string) bool {
	return IsMissing(text) || strings.HasPrefix(text, "9999-") || slices.Contains([]string{"9999", "infinity", "present", "now", "ongoing"}, strings.ToLower(text))
}

// IsMissing knows the ways to write that a value is absent.
func IsMissing(text string) bool {
	return len(text) <= 7 && slices.Contains([]string{"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", ".", "?", "inf", `\n`, "nat", "<na>"}, strings.ToLower(text))
}

// Marking is how surely a label stands for a missing value.
type Marking int

// The degrees.
const (
	Present     Marking = iota
	Possibly            // it could well be a node, whatever the others are like
	AmongOthers         // it is missing if the other labels are numbers, or are quoted as it is not
	Plainly             // it is missing unless it is quoted
)

// Absence judges a label. NA is also Namibia, and None a word.
func Absence[T Chars](label T) Marking {
	if len(label) == 0 || len(label) > len("undefined") || label[len(label)-1]-'0' <= 9 && label[0] != '-' {
		return Present
	}
	switch string(label) {
	case "NULL", `\N`, "NaN", "#N/A", "<NA>", "(null)", "[NULL]", "<null>", "#REF!", "#VALUE!":
		return Plainly
	case "NA", "N/A", "n/a", "nan", "null", "Null", "None", "nil", "undefined", "missing", "-", "?", ".", "(empty)":
		return AmongOthers
	case "-1", "none", "unknown", "Unknown", "[deleted]":
		return Possibly
	}
	return Present
}
