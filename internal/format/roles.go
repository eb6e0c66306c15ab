package format

import (
	"slices"
	"strings"
	"unicode"
)

// role is what a column or an attribute gives to an edge.
type role int

const (
	sourceRole role = iota
	targetRole
	weightRole
	timeRole
	roleCount
)

var roleNames = []string{"source", "target", "weight", "time"}

func (r role) String() string { return roleNames[r] }

func roleNamed(name string) (role, bool) {
	i := slices.Index(roleNames, strings.ToLower(name))
	return role(i), i >= 0
}

// columnSpec is the --columns option.
type columnSpec struct {
	names   [roleCount]string // the header name or column number given for each role
	order   []string          // the entries, if all are roles or _
	skipped [roleCount]bool   // roles passed over with _ in a list of names
}

func parseColumns(entries []string) (columnSpec, error) {
	var spec columnSpec
	var plain []string
	positional := true
	for _, entry := range entries {
		entry = strings.TrimSpace(entry)
		left, name, assigned := strings.Cut(entry, "=")
		r, isRole := roleNamed(left)
		switch {
		case entry == "" || isRole && assigned && name == "":
			return spec, badOption("--columns", "an entry is empty; use _ to skip a column")
		case isRole && spec.names[r] != "":
			return spec, badOption("--columns", "%s is given twice", r)
		case isRole && assigned:
			spec.names[r], positional = name, false
		case isRole:
			spec.names[r] = entry
		default:
			plain = append(plain, entry)
			positional = positional && entry == "_"
		}
		spec.order = append(spec.order, strings.ToLower(entry))
	}
	if positional && len(entries) > 0 {
		if spec.names[sourceRole] == "" || spec.names[targetRole] == "" {
			return spec, badOption("--columns", "a list of roles needs source and target, as in source,target,weight; to name one column, write weight=NAME")
		}
		return spec, nil
	}
	spec.order = nil
	err := spec.fill(plain)
	return spec, err
}

// fill gives plain names to the roles that are still open, in order.
func (s *columnSpec) fill(names []string) error {
	for r := range roleCount {
		if s.names[r] != "" || len(names) == 0 {
			continue
		}
		if s.skipped[r] = names[0] == "_"; !s.skipped[r] {
			s.names[r] = names[0]
		}
		names = names[1:]
	}
	if slices.ContainsFunc(names, func(name string) bool { return name != "_" }) {
		return badOption("--columns", "names stand for source, target, weight and time, so there are at most four")
	}
	if (s.names[sourceRole] == "") != (s.names[targetRole] == "") {
		return badOption("--columns", "name both the source and the target, or neither")
	}
	return nil
}

func (s *columnSpec) givesEnds() bool { return s.names[sourceRole] != "" }

// leavesOut says whether the user listed the columns and gave none this role.
func (s *columnSpec) leavesOut(r role) bool {
	return s.names[r] == "" && (s.order != nil || s.skipped[r])
}

// squash reduces a name to its letters and digits, in lower case.
func squash(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// The usual wordings, squashed, the most telling first.
var (
	valueWords = [roleCount][]string{
		weightRole: strings.Fields(`weight weights edgeweight linkweight w wt wgt value val strength count counts freq frequency
			n score combinedscore rating amount volume flow similarity intensity gewicht poids peso`),
		timeRole: strings.Fields(`time timestamp datetime unixtime unixtimestamp epoch ts t eventtime date createdat created
			createdutc sentat when starttime startdate start onset zeit datum fecha`),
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
	thingWords   = strings.Fields(`movie film item product book song track artist paper group event business`)
	otherWords   = strings.Fields(`type kind interaction relation relationship label directed key category sign color colour comment note notes`)
	rowNameWords = []string{"index", "x", "id", "row", "rowid", "no", "nr", "edge", "edgeid", "eid"}
)

// valueRank is how well a name fits the role of weight or time: 0 not at all, higher is better.
func valueRank(r role, name string) int {
	name, _, _ = strings.Cut(strings.ReplaceAll(name, "[", "("), "(") // a unit may follow
	name = squash(name)
	if i := slices.Index(valueWords[r], name); i >= 0 {
		return 1 + len(valueWords[r]) - i
	}
	if r == weightRole && strings.HasSuffix(name, "weight") || r == timeRole && strings.Contains(name, "timestamp") {
		return 1
	}
	return 0
}

// certainty is how far names alone show a row to be a header.
type certainty int

const (
	notNamed certainty = iota
	weakly             // single letters, which say only which columns are the ends
	likely             // unless the rows below use the same words
	surely
)

// namedEnds finds the two names that stand for an edge's source and target.
func namedEnds(names []string) (source, target int, how certainty) {
	const widest = 200
	squashed := make([]string, min(len(names), widest))
	for i := range squashed {
		squashed[i] = squash(names[i])
	}
	best := 0
	try := func(pair [2]string, rank func(stem string) (int, certainty)) {
		for i, name := range squashed {
			for _, partner := range partners(name, pair) {
				j := slices.Index(squashed, partner.name)
				if score, sure := rank(partner.stem); j >= 0 && j != i && sure != notNamed && score+100*int(sure) > best {
					source, target, how, best = i, j, sure, score+100*int(sure)
				}
			}
		}
	}
	for n, pair := range endWords {
		try(pair, func(stem string) (int, certainty) { return wordRank(n, stem) })
	}
	for _, pair := range endSuffixes {
		try(pair, func(stem string) (int, certainty) { return suffixRank(pair, stem) })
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
	return len(stem) > 2 && (valueRank(timeRole, stem) > 0 || valueRank(weightRole, stem) > 0 || stem == "year")
}

func wordRank(pair int, stem string) (int, certainty) {
	generic := slices.Index(nodeWords, stem)
	switch {
	case generic >= 0 && pair < sureEndWords:
		return 50 - generic, surely
	case generic >= 0 && stem != "":
		return 30, likely
	case generic >= 0:
		return 10, likely
	case len(stem) < 2 || isDigits(stem) || isValueStem(stem):
		return 0, notNamed
	}
	return 20, likely
}

func suffixRank(pair [2]string, stem string) (int, certainty) {
	switch {
	case isValueStem(stem), isDigits(stem), stem == "" && isDigits(pair[0]):
		return 0, notNamed
	case len(stem) < 3 && !isDigits(pair[0]) && stem != "id":
		return 0, weakly
	case slices.Contains(nodeWords, stem):
		return 40, likely
	}
	return 15, likely
}

// isHeaderWord knows the words that head columns of any kind.
func isHeaderWord(name string) bool {
	word := squash(name)
	return slices.Contains(nounWords, word) || slices.Contains(otherWords, word) ||
		len(word) > 2 && (valueRank(weightRole, name) > 0 || valueRank(timeRole, name) > 0)
}

func isMissing(text string) bool {
	return len(text) <= 7 && slices.Contains([]string{"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", ".", "?", "inf"}, strings.ToLower(text))
}
