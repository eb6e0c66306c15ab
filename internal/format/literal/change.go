package literal

import (
	"slices"
	"strings"
)

var (
	// plainAdditions could hardly be anything else, even where no row removes.
	plainAdditions = []string{"+", "add", "added", "insert"}
	additions      = append(strings.Fields("1 +1 a i addition inserted create created connect link follow up open join"), plainAdditions...)
	removals       = strings.Fields("- − -1 d r remove removed removal del delete deleted drop disconnect unlink unfollow down close leave")
)

// Change reads a word that says whether a row adds its edge or removes it.
func Change(text string) (removes, known bool) {
	word := strings.ToLower(text)
	removes = slices.Contains(removals, word)
	return removes, removes || slices.Contains(additions, word)
}

// IsPlainAddition knows the words that say "add" and nothing else.
func IsPlainAddition(text string) bool { return slices.Contains(plainAdditions, strings.ToLower(text)) }
