package schema

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
)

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
			n score combinedscore rating amount volume flow similarity intensity gewicht poids peso correlation corr cor rho pearson spearman`),
		Time: strings.Fields(`time timestamp datetime unixtime unixtimestamp epoch ts t eventtime date createdat created
			createdutc sentat when starttime startdate start onset zeit datum fecha startedat validfrom year yr jahr`),
		Until:  strings.Fields(`end endtime enddate endedat until validto validuntil terminus`),
		Action: strings.Fields(`action op operation change event`),
	}
	nodeWords = []string{"", "id", "node", "nodeid", "vertex", "vertexid", "name", "nodename", "label", "user", "userid",
		"ip", "addr", "address", "ipaddr", "ipaddress", "idh", "host", "account", "accountid"}
	// quantityWords end the names of numbers that measure something.
	quantityWords = strings.Fields(`bytes byte pkts packets port idp lat lon lng latitude longitude age degree size pos position price duration
		year month week day hour minute layer rank level`)
	// inverseWords are measures that fall as a tie grows stronger.
	inverseWords = map[string][]string{
		"a p-value":  strings.Fields(`p pval pvalue pvalues padj adjp adjpval fdr q qval qvalue evalue sig significance`),
		"a distance": strings.Fields(`distance distances dist dissimilarity divergence length km miles meters metres cost latency rtt delay rank`),
	}
	personWords = strings.Fields(`name student pupil respondent person participant child ego nominator`)
	nounWords   = strings.Fields(`id node vertex name label user userid person people friend friendid actor movie movieid film item itemid
		product author coauthor paper gene protein character member group event neighbor neighbour contact partner student
		employee manager company customer hero comic word drug disease species plant pollinator`)
	thingWords = strings.Fields(`movie film item product book song track artist paper group event business`)
	kindWords  = strings.Fields(`type kind interaction relation relationship label directed key category sign color colour comment note notes predicate proto protocol`)
	indexWords = []string{"index", "x", "id", "row", "rowid", "no", "nr", "edge", "edgeid", "eid"}
)

var neo4jType = regexp.MustCompile(`:(int|long|float|double|date|datetime)$`)

// ValueRank is how well a name fits the role of weight or time: 0 not at all, higher is better.
func ValueRank(r Role, name string) int {
	name, _, _ = strings.Cut(strings.ReplaceAll(name, "[", "("), "(") // a unit may follow
	name = Squash(neo4jType.ReplaceAllString(name, ""))
	if i := slices.Index(valueWords[r], name); i >= 0 {
		return 1 + len(valueWords[r]) - i
	}
	if r == Weight && strings.HasSuffix(name, "weight") || r == Time && strings.Contains(name, "timestamp") {
		return 1
	}
	return 0
}

// IsHeaderWord knows the words that head columns of any kind.
func IsHeaderWord(name string) bool {
	word := Squash(name)
	return slices.Contains(nounWords, word) || slices.Contains(nounWords, strings.TrimSuffix(word, "s")) || slices.Contains(kindWords, word) ||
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

var (
	// placeholder matches what R, pandas and spreadsheets call a column that has no name.
	placeholder = regexp.MustCompile(`(?i)^(v|x|col|column|field|unnamed)?[ _:.]*\d+$`)
	nameToken   = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\pL+|\d+`)
)

// OwnName is empty for a column that has no name of its own.
func OwnName(names []string, c int) string {
	if c != Absent && c < len(names) && !placeholder.MatchString(names[c]) {
		return names[c]
	}
	return ""
}

// tokens are the words of a name, in lower case.
func tokens(name string) []string {
	found := nameToken.FindAllString(name, -1)
	for i := range found {
		found[i] = strings.ToLower(found[i])
	}
	return found
}

func lastWord(name string) string {
	found := slices.DeleteFunc(tokens(name), literal.IsDigits)
	if len(found) == 0 {
		return ""
	}
	return found[len(found)-1]
}

func withoutID(name string) string {
	word := strings.TrimRight(Squash(name), "0123456789")
	return cmp.Or(strings.TrimSuffix(strings.TrimSuffix(word, "id"), "name"), word)
}

// IsQuantity knows the names under which numbers measure something, and name no node.
func IsQuantity(name string) bool {
	return ValueRank(Weight, name) > 0 || ValueRank(Time, name) > 0 || slices.Contains(quantityWords, lastWord(name)) || InverseMeasure(name) != "" && len(name) > 1
}

// InverseMeasure says what a name stands for, if its numbers are smaller for stronger ties.
func InverseMeasure(name string) string {
	for meaning, known := range inverseWords {
		if slices.Contains(known, Squash(name)) {
			return meaning
		}
	}
	for _, meaning := range slices.Sorted(maps.Keys(inverseWords)) {
		isKnown := func(word string) bool { return len(word) > 1 && slices.Contains(inverseWords[meaning], word) }
		// The logarithm of a p-value is given with its sign turned.
		if !strings.Contains(Squash(name), "log") && (slices.ContainsFunc(tokens(name), isKnown) || meaning == "a p-value" && strings.Contains(Squash(name), "pval")) {
			return meaning
		}
	}
	return ""
}

// IsKindWord knows the names of columns that say what kind an edge or a node is.
func IsKindWord(name string) bool {
	return slices.Contains(kindWords, Squash(name)) || lastWord(name) == "type"
}

// IsIndexWord knows the names of columns that number the rows.
func IsIndexWord(name string) bool { return slices.Contains(indexWords, Squash(name)) }

// IsNoun knows the names of what networks are made of.
func IsNoun(name string) bool {
	return !IsKindWord(name) && !IsIndexWord(name) && slices.Contains(nounWords, withoutID(name))
}

// IsThing knows the nouns for what people rate, write or attend.
func IsThing(name string) bool { return slices.Contains(thingWords, withoutID(name)) }

// IsPerson knows the names for the one who answers a survey.
func IsPerson(name string) bool { return slices.Contains(personWords, withoutID(name)) }

// AreSiblings says whether two names differ in their numbers at most, as friend1 and friend2 do.
func AreSiblings(one, other string) bool {
	first, second := slices.DeleteFunc(tokens(one), literal.IsDigits), slices.DeleteFunc(tokens(other), literal.IsDigits)
	return slices.Equal(first, second) && strings.ContainsAny(one, "0123456789") && strings.ContainsAny(other, "0123456789")
}

// Siblings counts a column with its siblings.
func Siblings(names []string, c int) int {
	if c >= len(names) {
		return 1
	}
	return max(1, items.Count(names, func(name string) bool { return AreSiblings(name, names[c]) }))
}

var knownWords = func() map[string]bool {
	known := slices.Concat(nodeWords, nounWords, kindWords, indexWords, valueWords[Weight], valueWords[Time])
	for _, pair := range endWords[:sureEndWords] {
		known = append(known, pair[0], pair[1], pair[0]+"id", pair[0]+"node")
	}
	return items.SetOf(known)
}()

// IsKnownWord says quickly whether a name is one that headers often start with.
func IsKnownWord(name string) bool { return knownWords[Squash(name)] }

// CaptionRank is [LabelRank] for a graph database, where a film has a title and "label" means a kind.
func CaptionRank(name string) int {
	return 1 + slices.Index([]string{"label", "username", "title", "name"}, strings.ToLower(name))
}
