package reading

import (
	"math"
	"slices"

	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/schema"
)

// The points. They are relative: names outweigh places, and values can outweigh either.
// A larger margin refuses more files that have one right reading; a smaller one guesses more.
const (
	margin = 2.0

	namedPlainly  = 10.0 // source and target
	namedSurely   = 8.5  // source_id and target_id
	namedAsNodes  = 7.0  // node1 and node2, src_ip and dst_ip
	namedAlike    = 5.0  // gene_a and gene_b, from_city and to_city
	namedInDoubt  = 4.0  // from and to over numbers that never run backwards
	namedWeakly   = 2.5  // u and v
	namedAsThings = 1.0  // for each column called person, film or the like
	partsAPair    = -3.0 // for each column whose name pairs it with a third

	leading       = 4.0  // the first two columns that could hold nodes; half as much beside a named pair
	laterNumbers  = -1.5 // unnamed numbers further right are usually weights
	followsTimes  = 3.5  // times are wanted, and only the column before these two has them
	sharedValues  = 3.0  // at most, if both columns draw on one set of nodes
	avoidsLoops   = 3.0  // at most, if they agree less often than chance would have it
	loopsByChance = -2.0 // at most, if they agree as often
	allLoops      = -6.0 // if they agree in every row, and in proportion
	attributeOf   = -3.0 // one column follows from the other, as a town from a person

	fewValues  = -4.0 // at most, for a column with far fewer values than one that is left out
	timestamps = -4.5
	fractions  = -3.0
	rowNumbers = -2.5
	otherKind  = -8.0 // dates, measures, kinds of edge and the like
)

// weigh adds up the points of two columns, of which a is on the left.
func (s *scales) weigh(a, b *column) (r Reading, plausible bool) {
	r = Reading{Source: a.index, Target: b.index}
	named, isNamed := s.namedPair(a, b)
	if isNamed {
		r.Source, r.Target = named.Source, named.Target
	}
	hasValues := a.measures || b.measures
	if s.Keyed && !isNamed || hasValues && named.How != schema.Surely && s.Names != nil {
		return r, false
	}
	isPeriod := s.isPeriod(s.column(r.Source), s.column(r.Target))
	r.points = s.byNames(a, b) + s.byPlace(a, b) + s.byColumn(a, b) + s.byColumn(b, a)
	if !isPeriod && (!isNamed || !named.AreCoordinates()) {
		r.points += s.byRows(a, b)
	}
	if isPeriod && a.isTimes() && b.isTimes() {
		r.points += 2 * timestamps
	}
	return r, true
}

func (s *scales) byNames(a, b *column) (points float64) {
	if p, isNamed := s.namedPair(a, b); isNamed {
		return s.byPair(p)
	}
	for _, c := range []*column{a, b} {
		if schema.IsNoun(c.name) {
			points += namedAsThings
		}
		if slices.ContainsFunc(s.pairs, func(p schema.Pair) bool { return p.Has(c.index) && s.isConvincing(p) }) {
			points += partsAPair
		}
	}
	return points
}

func (s *scales) byPair(p schema.Pair) float64 {
	source, target := s.column(p.Source), s.column(p.Target)
	switch {
	case s.isPeriod(source, target) && p.How != schema.Surely:
		return namedWeakly
	case s.isPeriod(source, target), s.isProvenance(source, target):
		return namedInDoubt
	case p.How == schema.Surely && p.Stem == "":
		return namedPlainly
	case p.How == schema.Surely:
		return namedSurely
	case p.How == schema.Weakly:
		return namedWeakly
	case p.IsOfNodes() && p.Stem != "":
		return namedAsNodes
	}
	return namedAlike
}

// isConvincing says whether the values leave a named pair its full claim.
func (s *scales) isConvincing(p schema.Pair) bool {
	fit := !s.column(p.Source).unfit && !s.column(p.Target).unfit
	return fit && (s.byPair(p) >= namedAlike || p.How == schema.Weakly && !p.AreCoordinates())
}

// isPeriod knows two columns that run from a start to an end, beside two others that could hold nodes.
func (s *scales) isPeriod(start, end *column) bool {
	const fewRows = 6 // so few small numbers can be in order by chance
	others := items.Count(s.fit, func(c *column) bool { return c != start && c != end && !c.stamps })
	named, isNamed := s.namedPair(start, end)
	if len(end.counts) == 0 && isNamed && named.MayBePeriod() && (start.isTimes() || start.dates) {
		return true // none has ended yet
	}
	if !start.numbers || !end.numbers || others < 2 && !s.Keyed || s.Keyed && len(s.pairs) < 2 || isNamed && !named.MayBePeriod() {
		return false
	}
	if start.stamps && end.stamps || isNamed && (start.isTimes() && end.isTimes() || len(s.Rows) >= fewRows) {
		return inOrder(s.Rows, start.index, end.index)
	}
	return false
}

// usesPeriod knows a reading that takes a start or an end in time, as the best one does if a real end is missing.
func (s *scales) usesPeriod(r Reading) bool {
	return s.Width > 2 && slices.ContainsFunc(s.pairs, func(p schema.Pair) bool {
		start, end := s.column(p.Source), s.column(p.Target)
		return (p.Has(r.Source) || p.Has(r.Target)) && p.MayBePeriod() && start.stamps && end.stamps &&
			inOrder(s.Rows, p.Source, p.Target) && s.pairing(start, end).Shared == 0
	})
}

// isProvenance knows a "source" that follows the target and shares nothing with it, as in drug,target,source.
func (s *scales) isProvenance(source, target *column) bool {
	return !s.Keyed && source.index > target.index && schema.Squash(source.name) == "source" && s.pairing(target, source).Shared == 0 &&
		slices.ContainsFunc(s.fit, func(c *column) bool {
			return c.index < target.index && len(c.counts) > len(source.counts) && c.repeats()
		})
}

func (s *scales) byPlace(a, b *column) (points float64) {
	_, isNamed := s.namedPair(a, b)
	switch {
	case s.lead(a, b) && slices.ContainsFunc(s.pairs, s.isConvincing):
		return leading / 2
	case s.lead(a, b):
		return leading
	case !isNamed && b.numbers:
		points = laterNumbers
	}
	if s.followTimes(a, b) {
		points += followsTimes
	}
	return points
}

func (s *scales) followTimes(a, b *column) bool {
	return s.Timed && len(s.fit) > 2 && a == s.fit[1] && b == s.fit[2] && s.fit[0].rises &&
		!slices.ContainsFunc(s.columns, func(c *column) bool { return c != s.fit[0] && (c.stamps || c.dates) })
}

// byColumn judges one column of a pair by its own values.
func (s *scales) byColumn(c, partner *column) (points float64) {
	switch {
	case c.unfit:
		return otherKind
	case c.stamps && !partner.stamps: // two such columns are long ids, or a period
		points = timestamps
	case c.fractions:
		points = fractions
	case c.counter:
		points = rowNumbers
	}
	return points + s.byVariety(c, partner)
}

// byVariety doubts a column with few values, such as a relation or a layer, if a more varied one would be left out.
func (s *scales) byVariety(c, partner *column) float64 {
	const fewKinds = 8
	if _, isNamed := s.namedPair(c, partner); isNamed || !c.repeats() || schema.IsNoun(c.name) {
		return 0
	}
	richest := len(c.counts)
	for _, other := range s.fit {
		if other != c && other != partner && len(other.counts) > richest && s.mayBeNodes(other) && !s.pairing(partner, other).determines {
			richest = len(other.counts)
		}
	}
	points := max(fewValues, -2.5*math.Log2(float64(richest)/float64(len(c.counts))))
	// A few hubs have each neighbour once, whereas a node recurs within a layer.
	if c == s.fit[0] && (richest <= fewKinds || !s.repeatsEdges(c, partner)) {
		return 0
	}
	if c.name != "" && len(c.counts) > fewKinds {
		return points / 2
	}
	return points
}

func (s *scales) repeatsEdges(a, b *column) bool {
	const rowsPerRepeat = 10
	edges := map[[2]string]bool{}
	for _, r := range s.Rows {
		edges[[2]string{r.Field(a.index), r.Field(b.index)}] = true
	}
	return rowsPerRepeat*(len(s.Rows)-len(edges)) >= len(s.Rows)
}

// mayBeNodes asks more of numbers than of text, since any measure is numbers too.
func (s *scales) mayBeNodes(c *column) bool {
	return c.repeats() && (!c.numbers || slices.ContainsFunc(s.fit, func(other *column) bool {
		return other != c && s.pairing(c, other).Jaccard() >= 0.5
	}))
}

// byRows judges how two columns go together. The ends of edges draw on one set of nodes, and seldom agree in a row.
func (s *scales) byRows(a, b *column) float64 {
	p := s.pairing(a, b)
	if p.Shared == 0 {
		_, isNamed := s.namedPair(a, b)
		if !isNamed && !s.lead(a, b) && (p.determines || s.pairing(b, a).determines) {
			return attributeOf
		}
		return 0
	}
	const telling = 4    // shared values; fewer count for less
	share := p.Jaccard() // numbers overlap by chance, and text hardly does
	if !a.numbers {
		share = min(1, 2*p.containment())
	}
	if !a.repeats() && !b.repeats() {
		share /= 2
	}
	// The log of how much likelier these loops are at a tenth of chance's rate than at that rate.
	surprise := 0.9*p.loopsByChance - math.Ln10*float64(p.Loops)
	return sharedValues*share*min(1, float64(p.Shared)/telling) + max(loopsByChance, min(avoidsLoops, surprise)) +
		allLoops*float64(p.Loops)/float64(len(s.Rows))
}
