// Package schema finds which columns, keys or attributes play which part in an edge.
package schema

import (
	"slices"
	"strings"
	"unicode"

	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
)

// Role is what a column or an attribute gives to an edge.
type Role int

// The roles, and their number.
const (
	Source Role = iota
	Target
	Weight
	Time
	Until  // when the edge ends
	Action // whether the row adds the edge or removes it
	Roles
)

// RoleNames are the roles as users write them.
var RoleNames = []string{"source", "target", "weight", "time", "until", "action"}

func (r Role) String() string { return RoleNames[r] }

// RoleNamed finds the role that a word stands for.
func RoleNamed(name string) (Role, bool) {
	switch name = strings.ToLower(name); name {
	case "start":
		return Time, true
	case "end":
		return Until, true
	}
	i := slices.Index(RoleNames, name)
	return Role(i), i >= 0
}

// Absent is the place of a role that no column has.
const Absent = -1

// Places holds the column of each role.
type Places [Roles]int

// EndsAt gives places to the source and the target alone.
func EndsAt(source, target int) Places {
	return Places{source, target, Absent, Absent, Absent, Absent}
}

// String is the list of columns that gives these places.
func (p Places) String() string {
	entries := slices.Repeat([]string{"_"}, slices.Max(p[:])+1)
	for r, c := range p {
		if c != Absent {
			entries[c] = Role(r).String()
		}
	}
	return strings.Join(entries, ",")
}

// Columns is what the user says of the columns.
type Columns struct {
	Names   [Roles]string // the header name or column number given for each role
	Order   []string      // the entries, if all are roles or _
	skipped [Roles]bool   // roles passed over with _ in a list of names
}

// ParseColumns reads the option that gives columns their roles.
func ParseColumns(entries []string) (Columns, error) {
	var spec Columns
	var plain []string
	positional := areRoles(entries)
	for _, entry := range entries {
		entry = strings.TrimSpace(entry)
		left, name, assigned := strings.Cut(entry, "=")
		r, isRole := RoleNamed(left)
		// Among names, as in user,action or start,end, such a word is a name too.
		isRole = isRole && (assigned || positional || isBasicRole(left))
		switch {
		case entry == "" || isRole && assigned && name == "":
			return spec, fault.BadOption(fault.Columns, "an entry is empty; use _ to skip a column")
		case isRole && spec.Names[r] != "":
			return spec, fault.BadOption(fault.Columns, "%s is given twice", r)
		case isRole && assigned:
			spec.Names[r] = name
		case isRole:
			spec.Names[r] = entry
		default:
			plain = append(plain, entry)
		}
		spec.Order = append(spec.Order, strings.ToLower(entry))
	}
	if positional && len(entries) > 0 {
		if spec.Names[Source] == "" || spec.Names[Target] == "" {
			return spec, fault.BadOption(fault.Columns, "a list of roles needs source and target, as in source,target,weight; to name one column, write weight=NAME")
		}
		return spec, nil
	}
	spec.Order = nil
	err := spec.fill(plain)
	return spec, err
}

// areRoles tells a list of roles from a list of names, some of which may be spelled as roles are.
func areRoles(entries []string) bool {
	basic, further := false, false
	for _, entry := range entries {
		entry = strings.TrimSpace(entry)
		switch _, isRole := RoleNamed(entry); {
		case isBasicRole(entry):
			basic = true
		case isRole:
			further = true
		case entry != "_":
			return false
		}
	}
	return basic || !further
}

func isBasicRole(word string) bool { return slices.Contains(RoleNames[:Until], strings.ToLower(word)) }

// fill gives plain names to the roles that are still open, in order.
func (s *Columns) fill(names []string) error {
	for r := range Roles {
		if s.Names[r] != "" || len(names) == 0 {
			continue
		}
		if s.skipped[r] = names[0] == "_"; !s.skipped[r] {
			s.Names[r] = names[0]
		}
		names = names[1:]
	}
	if slices.ContainsFunc(names, func(name string) bool { return name != "_" }) {
		return fault.BadOption(fault.Columns, "names stand for source, target, weight, time, until and action, so there are at most six")
	}
	if (s.Names[Source] == "") != (s.Names[Target] == "") {
		return fault.BadOption(fault.Columns, "name both the source and the target, or neither")
	}
	return nil
}

// GivesEnds says whether the user chose the source and the target.
func (s *Columns) GivesEnds() bool { return s.Names[Source] != "" }

// LeavesOut says whether the user listed the columns and gave none this role.
func (s *Columns) LeavesOut(r Role) bool {
	return s.Names[r] == "" && (s.Order != nil || s.skipped[r])
}

// Squash reduces a name to its letters and digits, in lower case.
func Squash(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// The usual wordings, squashed, the most telling first.
var (
	valueWords = [Roles][]string{
		Weight: strings.Fields(`weight weights edgeweight linkweight w wt wgt value val strength count counts freq frequency
			n score combinedscore rating amount volume flow similarity intensity gewicht poids peso`),
		Time: strings.Fields(`time timestamp datetime unixtime unixtimestamp epoch ts t eventtime date createdat created
			createdutc sentat when starttime startdate start onset zeit datum fecha startedat validfrom since year yr jahr`),
		Until:  strings.Fields(`end endtime enddate endedat until validto validuntil terminus`),
		Action: strings.Fields(`action op operation change event`),
	}
	// endWords pairs the words for a source with those for its target.
	endWords = [][2]string{
		{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"src", "target"},
		{"source", "destination"}, {"source", "dest"}, {"origin", "destination"}, {"origin", "dest"}, {"origin", "target"},
		{"sender", "receiver"}, {"sender", "recipient"}, {"ego", "alter"}, {"quelle", "ziel"}, {"von", "nach"},
		{"origen", "destino"}, {"origem", "destino"}, {"source", "cible"},
		// Any of those below could also be the labels of two nodes.
		{"source", "sink"}, {"tail", "head"}, {"parent", "child"}, {"follower", "followee"}, {"follower", "followed"},
		{"follower", "following"}, {"caller", "callee"}, {"citing", "cited"}, {"subject", "object"}, {"bait", "prey"},
		{"predator", "prey"}, {"regulator", "target"}, {"tf", "target"}, {"winner", "loser"}, {"exporter", "importer"},
		{"pre", "post"}, {"row", "col"}, {"row", "column"}, {"start", "end"}, {"out", "in"}, {"first", "second"}, {"left", "right"},
	}
	sureEndWords = slices.Index(endWords, [2]string{"source", "sink"})
	endSuffixes  = [][2]string{{"1", "2"}, {"a", "b"}, {"0", "1"}, {"u", "v"}, {"i", "j"}, {"x", "y"}}
	nodeWords    = []string{"", "id", "node", "nodeid", "vertex", "vertexid", "name", "nodename", "label", "user", "userid"}
	nounWords    = strings.Fields(`id node vertex name label user userid person people friend friendid actor movie movieid film item itemid
		product author coauthor paper gene protein character member group event neighbor neighbour contact partner student
		employee manager company customer hero comic word drug disease species plant pollinator`)
	ThingWords   = strings.Fields(`movie film item product book song track artist paper group event business`)
	OtherWords   = strings.Fields(`type kind interaction relation relationship label directed key category sign color colour comment note notes`)
	RowNameWords = []string{"index", "x", "id", "row", "rowid", "no", "nr", "edge", "edgeid", "eid"}
)

// ValueRank is how well a name fits the role of weight or time: 0 not at all, higher is better.
func ValueRank(r Role, name string) int {
	name, _, _ = strings.Cut(strings.ReplaceAll(name, "[", "("), "(") // a unit may follow
	name = Squash(name)
	if i := slices.Index(valueWords[r], name); i >= 0 {
		return 1 + len(valueWords[r]) - i
	}
	if r == Weight && strings.HasSuffix(name, "weight") || r == Time && strings.Contains(name, "timestamp") {
		return 1
	}
	return 0
}

// Certainty is how far names alone show a row to be a header.
type Certainty int

// The degrees of certainty.
const (
	NotNamed Certainty = iota
	Weakly             // single letters, which say only which columns are the ends
	Likely             // unless the rows below use the same words
	Surely
)

// NamedEnds finds the two names that stand for an edge's source and target.
func NamedEnds(names []string) (source, target int, how Certainty) {
	squashed := squashAll(names)
	best := 0
	try := func(pair [2]string, rank func(stem string) (int, Certainty)) {
		for i, name := range squashed {
			for _, partner := range partners(name, pair) {
				j := slices.Index(squashed, partner.name)
				if score, sure := rank(partner.stem); j >= 0 && j != i && sure != NotNamed && score+100*int(sure) > best {
					source, target, how, best = i, j, sure, score+100*int(sure)
				}
			}
		}
	}
	for n, pair := range endWords {
		try(pair, func(stem string) (int, Certainty) { return wordRank(n, stem) })
	}
	for _, pair := range endSuffixes {
		try(pair, func(stem string) (int, Certainty) { return suffixRank(pair, stem) })
	}
	return source, target, how
}

type partner struct{ name, stem string }

// partners lists what a name's other half would be called: from_city has to_city.
func partners(name string, pair [2]string) []partner {
	var found []partner
	if stem, ok := strings.CutSuffix(name, pair[0]); ok {
		found = append(found, partner{stem + pair[1], stem})
	}
	if stem, ok := strings.CutPrefix(name, pair[0]); ok && len(pair[0]) > 1 {
		found = append(found, partner{pair[1] + stem, stem})
	}
	return found
}

func isValueStem(stem string) bool {
	return len(stem) > 2 && (ValueRank(Time, stem) > 0 || ValueRank(Weight, stem) > 0)
}

func wordRank(pair int, stem string) (int, Certainty) {
	generic := slices.Index(nodeWords, stem)
	switch {
	case generic >= 0 && pair < sureEndWords:
		return 50 - generic, Surely
	case generic >= 0 && stem != "":
		return 30, Likely
	case generic >= 0:
		return 10, Likely
	case len(stem) < 2 || literal.IsDigits(stem) || isValueStem(stem):
		return 0, NotNamed
	}
	return 20, Likely
}

func suffixRank(pair [2]string, stem string) (int, Certainty) {
	switch {
	case isValueStem(stem), literal.IsDigits(stem), stem == "" && literal.IsDigits(pair[0]):
		return 0, NotNamed
	case len(stem) < 3 && !literal.IsDigits(pair[0]) && stem != "id":
		return 0, Weakly
	case slices.Contains(nodeWords, stem):
		return 40, Likely
	}
	return 15, Likely
}

// IsHeaderWord knows the words that head columns of any kind.
func IsHeaderWord(name string) bool {
	word := Squash(name)
	return slices.Contains(nounWords, word) || slices.Contains(OtherWords, word) ||
		len(word) > 2 && (ValueRank(Weight, name) > 0 || ValueRank(Time, name) > 0)
}

// LabelRank is how well a node attribute's name fits a label: 0 not at all.
func LabelRank[T literal.Chars](name T) int {
	switch strings.ToLower(string(name)) {
	case "label":
		return 3
	case "name":
		return 2
	case "shared name", "shared_name", "sharedname":
		return 1
	}
	return 0
}

// IsSatisfiedBy says whether a header has every name that the user gave.
func (s *Columns) IsSatisfiedBy(names []string) bool {
	words := slices.DeleteFunc(slices.Clone(s.Names[:]), func(name string) bool { return name == "" || literal.IsDigits(name) })
	return len(words) > 0 && items.All(words, func(name string) bool { return FindName(names, name) >= 0 })
}

// FindName finds a name as it is spelled, or else by its letters and digits. It gives -1 for none.
func FindName(names []string, name string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(other string) bool { return Squash(other) == Squash(name) && Squash(name) != "" })
}
