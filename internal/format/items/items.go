// Package items asks simple questions of slices.
package items

import (
	"slices"
	"strings"
)

// HasAnyPrefix says whether s starts with one of the prefixes.
func HasAnyPrefix(s string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(s, prefix) })
}

// Most says whether more than half of the items pass.
func Most[T any](items []T, test func(T) bool) bool { return 2*Count(items, test) > len(items) }

// All says whether every item passes.
func All[T any](items []T, test func(T) bool) bool { return Count(items, test) == len(items) }

// Count is how many items pass.
func Count[T any](items []T, test func(T) bool) int {
	n := 0
	for _, item := range items {
		if test(item) {
			n++
		}
	}
	return n
}

// SetOf holds each value once.
func SetOf(values []string) map[string]bool {
	set := make(map[string]bool)
	for _, value := range values {
		set[value] = true
	}
	return set
}

// First is the first n items, or all if there are fewer.
func First[T any](items []T, n int) []T { return items[:min(len(items), n)] }
