package literal

import (
	"slices"
	"strings"
)

// IsValue knows a number or a date.
func IsValue(text string) bool { return IsNumber(text) || IsDate(text) }

// IsMissing knows the ways to write that a value is absent.
func IsMissing(text string) bool {
	return len(text) <= 7 && slices.Contains([]string{"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", ".", "?", "inf"}, strings.ToLower(text))
}
