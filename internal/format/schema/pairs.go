package schema

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/literal"
)

var (
	// endWords pairs the words for a source with those for its target.
	endWords = [][2]string{
		{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"}, {"src", "target"},
		{"source", "destination"}, {"source", "dest"}, {"origin", "destination"}, {"origin", "dest"}, {"origin", "target"},
		{"sender", "receiver"}, {"sender", "recipient"}, {"ego", "alter"}, {"quelle", "ziel"}, {"von", "nach"},
		{"origen", "destino"}, {"origem", "destino"}, {"source", "cible"},
		// Any of those below could also be the labels of two nodes.
		{"source", "sink"}, {"tail", "head"}, {"parent", "child"}, {"follower", "followee"}, {"follower", "followed"},
		{"follower", "following"}, {"caller", "callee"}, {"caller", "called"}, {"citing", "cited"}, {"subject", "object"}, {"bait", "prey"},
		{"predator", "prey"}, {"regulator", "target"}, {"tf", "target"}, {"winner", "loser"}, {"exporter", "importer"}, {"orig", "resp"},
		{"orig", "dest"}, {"client", "server"}, {"home", "away"}, {"buyer", "seller"}, {"payer", "payee"},
		{"pre", "post"}, {"row", "col"}, {"row", "column"}, {"start", "end"}, {"out", "in"}, {"first", "second"}, {"left", "right"},
	}
	sureEndWords = slices.Index(endWords, [2]string{"source", "sink"})
	endSuffixes  = [][2]string{{"1", "2"}, {"a", "b"}, {"0", "1"}, {"u", "v"}, {"i", "j"}, {"x", "y"}}

	neo4jEnd = regexp.MustCompile(`:(START|END)_ID(?:\((.*)\))?$`)
)

// Certainty is how far names alone show a row to be a header.
type Certainty int

// The degrees of certainty.
const (
	NotNamed Certainty = iota
	Weakly             // single letters, which say only which columns are the ends
	Likely             // unless the rows below use the same words
	Surely
)

// Pair is two columns whose names go together as a source's and a target's do.
type Pair struct {
	Source, Target int
	How            Certainty
	Words          [2]string // in which the names differ
	Stem           string    // the rest of the names
	rank           int
}

// Has says whether the column is one of the two.
func (p Pair) Has(c int) bool { return c == p.Source || c == p.Target }

// IsOfNodes says whether the stem is a word for nodes in general, or there is none.
func (p Pair) IsOfNodes() bool { return slices.Contains(nodeWords, p.Stem) }

// IsNumbered knows names that could go on to a third, as friend1 and friend2 could.
func (p Pair) IsNumbered() bool {
	return slices.Contains(endSuffixes, p.Words) || p.Words[0] == "first"
}

// AreCoordinates knows a bare x and y.
func (p Pair) AreCoordinates() bool { return p.Words[0] == "x" && p.Stem == "" }

// MayBePeriod knows the names that a start and an end in time have too.
func (p Pair) MayBePeriod() bool {
	return slices.Contains(periodWords, p.Words) && (p.Stem == "" || !p.IsOfNodes())
}

// NamedEnds finds the two names that stand best for an edge's source and target.
func NamedEnds(names []string) (source, target int, how Certainty) {
	pairs := NamedPairs(names)
	if len(pairs) == 0 {
		return 0, 0, NotNamed
	}
	return pairs[0].Source, pairs[0].Target, pairs[0].How
}

// NamedPairs lists the pairs of names that could stand for an edge's ends, the best first.
func NamedPairs(names []string) []Pair {
	squashed := squashAll(names)
	var pairs []Pair
	for c, name := range names[:len(squashed)] {
		if match := neo4jEnd.FindStringSubmatch(name); match != nil {
			squashed[c] = map[string]string{"START": "source", "END": "target"}[match[1]]
		}
	}
	for n, words := range slices.Concat(endWords, endSuffixes) {
		for source, name := range squashed {
			for _, partner := range partners(names[source], name, words) {
				p := Pair{Source: source, Target: slices.Index(squashed, partner.name), Words: words, Stem: partner.stem}
				if p.Target < 0 || p.Target == source {
					continue
				}
				if p.rank, p.How = suffixRank(words, p.Stem); n < len(endWords) {
					p.rank, p.How = wordRank(n, p.Stem)
				}
				if p.How != NotNamed {
					pairs = append(pairs, p)
				}
			}
		}
	}
	slices.SortStableFunc(pairs, func(p, q Pair) int { return cmp.Or(cmp.Compare(q.How, p.How), cmp.Compare(q.rank, p.rank)) })
	return pairs
}

// IDSpace is the group of ids that a header for Neo4j's import names, as in :START_ID(Actor).
func IDSpace(name string) string {
	if match := neo4jEnd.FindStringSubmatch(name); match != nil {
		return match[2]
	}
	return ""
}

// LoneEnd finds a name that is plainly one end's, such as source or to_id.
func LoneEnd(name string) (r Role, is bool) {
	for _, words := range endWords[:sureEndWords] {
		for r, word := range words {
			if stem, found := strings.CutPrefix(Squash(name), word); found && slices.Contains(nodeWords, stem) {
				return Role(r), true
			}
		}
	}
	return 0, false
}

type partner struct{ name, stem string }

// partners lists what a name's other half would be called, squashed: from_city has to_city, and id.orig_h has id.resp_h.
func partners(written, squashed string, pair [2]string) []partner {
	if !strings.Contains(squashed, pair[0]) {
		return nil
	}
	var found []partner
	if stem, ok := strings.CutSuffix(squashed, pair[0]); ok {
		found = append(found, partner{stem + pair[1], stem})
	}
	if stem, ok := strings.CutPrefix(squashed, pair[0]); ok && len(pair[0]) > 1 && stem != "" {
		found = append(found, partner{pair[1] + stem, stem})
	}
	parts := tokens(written)
	if i := slices.Index(parts, pair[0]); 0 < i && i < len(parts)-1 {
		before, after := strings.Join(parts[:i], ""), strings.Join(parts[i+1:], "")
		found = append(found, partner{before + pair[1] + after, before + after})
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
