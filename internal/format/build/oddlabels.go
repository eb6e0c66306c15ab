package build

import (
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
)

// This file points out the labels that may not be what they seem.

var exponentLabel = regexp.MustCompile(`^\d(\.\d+)?[eE]\+\d\d$`)

// noteOddLabel looks at a label that is taken as a node.
func (b *Builder) noteOddLabel(label string) {
	switch {
	case b.declares:
	case b.Options.Missing == nil && literal.Absence(label) != literal.Present && b.isFirst(label):
		b.Note(fault.Quote(label)+" is read as a node", fault.Remedy{
			Action: fault.SetOptions, Settings: []fault.Setting{{Option: fault.Missing, Value: label}, {Option: fault.SkipBadRows}},
			Text: "if it marks a missing value",
		})
	case len(label) > 4 && label[len(label)-3] == '+' && exponentLabel.MatchString(label) && b.isFirst("exponent"):
		b.Note(fault.Quote(label)+" is read as a label, and so is not the node with that number in digits", fault.Edit("write ids in full"))
	}
}

func (b *Builder) isFirst(kind string) bool {
	if b.noted[kind] {
		return false
	}
	if b.noted == nil {
		b.noted = map[string]bool{}
	}
	b.noted[kind] = true
	return true
}

// MissingEnd is the fault of a row that has a marker in place of a node.
func MissingEnd(line int, r schema.Role, marker []byte) *fault.Error {
	return fault.At(line, "the %s is %s, which marks a missing value", r, fault.Quote(marker)).Try(fault.Set(fault.Missing, "", "if it is a node"))
}

// warnOfLookalikes points out labels that may be one name typed in two ways.
// Larger networks are not typed by hand, and are spared the cost.
func (b *Builder) warnOfLookalikes() {
	const typedAtMost = 20_000
	if len(b.Labels) > typedAtMost {
		return
	}
	seen := map[string]string{}
	for _, label := range b.Labels {
		if len(label) < 3 || literal.IsDigits(label) {
			continue
		}
		folded := strings.TrimRight(strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(label))), " "), ".")
		if other, found := seen[folded]; found {
			b.Warn(fmt.Sprintf("%s and %s are different nodes; spell them alike if they are one", fault.Quote(other), fault.Quote(label)))
			return
		}
		seen[folded] = label
	}
}
