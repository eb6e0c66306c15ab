package literal

import (
	"slices"
	"strings"
)

var (
	additions = strings.Fields("+ 1 +1 a i add added addition insert inserted create created connect link follow up open join")
	// plainChanges could hardly be anything else, even where no row says the opposite.
	plainChanges = strings.Fields("+ add added insert remove removed delete deleted")
	removals     = strings.Fields("- − -1 d r remove removed removal del delete deleted drop disconnect unlink unfollow down close leave")
)

// Change reads a word that says whether a row adds its edge or removes it.
func Change(text string) (removes, known bool) {
	word := strings.ToLower(text)
	removes = slices.Contains(removals, word)
	return removes, removes || slices.Contains(additions, word)
}

// IsPlainChange knows the words that say "add" or "remove" and nothing else.
func IsPlainChange(text string) bool { return slices.Contains(plainChanges, strings.ToLower(text)) }
