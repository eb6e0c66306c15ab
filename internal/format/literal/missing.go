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
