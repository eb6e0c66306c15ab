package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lingergraph/linger/internal/words"
)

const weightsNote = "the file appears to have edge weights, which are ignored; pass --weighted to use them"

// builder gathers what a reader finds, and holds the rules that all formats share.
type builder struct {
	Network
	options Options
	columns columnSpec
	index   labelIndex
	records int

	follower  func(Record) error
	streaming bool // records go straight to the follower

	timed         bool
	numbers       numberStyle
	clock         clock
	weightsAreOne bool // the format gives an edge without a weight the weight 1
	sawWeight     bool
	sawOtherThan1 bool
	unweighed     int // the line of the first edge that lacked a weight

	attributes attributeIndex
}

func newBuilder(o Options) (*builder, error) {
	b := &builder{options: o, timed: o.Timed}
	var err error
	if b.options.Format, err = formatNamed(o.Format); err != nil {
		return nil, err
	}
	if b.columns, err = parseColumns(o.Columns); err != nil {
		return nil, err
	}
	if b.numbers, err = numberStyleNamed(o.Decimal); err != nil {
		return nil, err
	}
	if _, err = delimiterNamed(o.Delimiter); err != nil {
		return nil, err
	}
	if o.Encoding != "" && encodingNamed(o.Encoding) == nil {
		return nil, badOption("--encoding", "%s is unknown; use a name such as utf-8, utf-16le, windows-1250 or shift_jis", quote(o.Encoding))
	}
	if !slices.Contains([]string{"", "auto", "yes", "no"}, o.Header) {
		return nil, badOption("--header", "%s is neither yes nor no", quote(o.Header))
	}
	return b, nil
}

// decide records a choice, replacing an earlier one about the same thing.
func (b *builder) decide(what, choice string) {
	if i := slices.IndexFunc(b.Decisions, func(d Decision) bool { return d.What == what }); i >= 0 {
		b.Decisions[i].Choice = choice
		return
	}
	b.Decisions = append(b.Decisions, Decision{what, choice})
}

func (b *builder) note(message string) { b.tell(&b.Notes, message) }
func (b *builder) warn(message string) { b.tell(&b.Warnings, message) }

func (b *builder) tell(list *[]string, message string) {
	if slices.Contains(*list, message) {
		return
	}
	*list = append(*list, message)
	if b.follower != nil && b.options.Notify != nil {
		b.options.Notify(message)
	}
}

// values are the texts of an edge's weight and time, empty where it has none.
type values struct{ weight, time []byte }

// link adds an edge between two labels.
func (b *builder) link(source, target []byte, v values, line int) error {
	if len(source) > maxLabel || len(target) > maxLabel {
		return atLine(line, "a label is longer than the limit of %d KiB", maxLabel>>10)
	}
	if !b.streaming {
		return b.edge(b.node(source), b.node(target), v, line)
	}
	weight, when, err := b.parse(v, line)
	if err != nil {
		return err
	}
	b.records++
	record := Record{Source: b.composed(string(source)), Target: b.composed(string(target)), Weight: weight, Line: line}
	if b.timed {
		record.Time = time.Unix(0, when).UTC()
	}
	return b.follower(record)
}

// edge adds an edge between two nodes.
func (b *builder) edge(source, target uint32, v values, line int) error {
	weight, when, err := b.parse(v, line)
	if err != nil {
		return err
	}
	if b.records++; b.records > maxRecords {
		return atLine(line, "the file has more than the limit of %d edges", maxRecords)
	}
	b.Ends = append(doubled(b.Ends), source, target)
	if b.options.Weighted {
		b.Weights = append(doubled(b.Weights), weight)
	}
	if b.timed {
		b.Times = append(doubled(b.Times), when)
	}
	return nil
}

// doubled makes room in a full slice. Growing by append's quarter would copy
// a long one five times over.
func doubled[T uint32 | int64 | float64 | string](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return append(make([]T, 0, 2*len(s)), s...)
}

func (b *builder) parse(v values, line int) (weight float64, when int64, err error) {
	weight = 1
	switch {
	case len(v.weight) == 0:
		if b.options.Weighted && !b.weightsAreOne {
			if b.unweighed == 0 {
				b.unweighed = line
			}
			if b.sawWeight || b.streaming && !b.options.CountRepeats {
				return 0, 0, b.missingWeight()
			}
		}
	case b.options.Weighted:
		if b.sawWeight = true; b.unweighed != 0 {
			return 0, 0, b.missingWeight()
		}
		if weight, err = b.numbers.weight(v.weight); err != nil {
			return 0, 0, atLine(line, "%w", err)
		}
	case !b.sawOtherThan1:
		if value, err := b.numbers.parse(v.weight); err == nil && value != 1 {
			b.sawOtherThan1 = true
			b.note(weightsNote)
		}
	}
	if !b.timed {
		return weight, 0, nil
	}
	if len(v.time) == 0 {
		return 0, 0, atLine(line, "the edge has no time%s", b.advice(timeRole))
	}
	if when, err = b.clock.parse(v.time); err != nil {
		return 0, 0, atLine(line, "%w", err)
	}
	return weight, when, nil
}

func (b *builder) missingWeight() error {
	return atLine(b.unweighed, "the edge has no weight; give it one, or leave out --weighted")
}

// advice says how to point to the attribute that plays a role.
func (b *builder) advice(r role) string {
	if len(b.attributes.names) == 0 {
		return ""
	}
	return fmt.Sprintf("; to take the %s from one of %s, pass --columns %s=NAME", r, quoteAll(b.attributes.names), r)
}

// finish makes the checks that need the whole file.
func (b *builder) finish() error {
	if b.records == 0 {
		if b.streaming {
			return nil
		}
		return errors.New("the file has no edges")
	}
	if b.options.Weighted && !b.sawWeight {
		if !b.options.CountRepeats {
			return fmt.Errorf("the file has no edge weights; leave out --weighted%s", b.advice(weightRole))
		}
		b.note("The input has no weights, so an edge weighs as many times as it is listed.")
	}
	if i := slices.IndexFunc(b.Labels, func(label string) bool { return len(label) > maxLabel }); i >= 0 {
		return fmt.Errorf("the label %s is longer than the limit of %d KiB", quote(b.Labels[i]), maxLabel>>10)
	}
	b.warnOfLookalikes()
	if b.timed {
		b.decide("times", strings.Join(b.clock.met, "; "))
	}
	return nil
}

// handOver gives the follower a network that was read whole.
func (b *builder) handOver() error {
	linked := make([]bool, len(b.Labels))
	for i := range len(b.Ends) / 2 {
		source, target := b.Ends[2*i], b.Ends[2*i+1]
		linked[source], linked[target] = true, true
		record := Record{Source: b.Labels[source], Target: b.Labels[target], Weight: 1}
		if b.Weights != nil {
			record.Weight = b.Weights[i]
		}
		if b.Times != nil {
			record.Time = time.Unix(0, b.Times[i]).UTC()
		}
		if err := b.follower(record); err != nil {
			return err
		}
	}
	for v, label := range b.Labels {
		if linked[v] {
			continue
		}
		if err := b.follower(Record{Source: label, Weight: 1}); err != nil {
			return err
		}
	}
	return nil
}

// numberNodes labels n nodes by counting from 1. It is called once the
// edges are in, so that a bare count cannot claim much more than the file shows.
func (b *builder) numberNodes(n, line int) error {
	if err := b.checkDeclared(n, line); err != nil {
		return err
	}
	b.Labels = numbered("", n)
	return nil
}

func (b *builder) checkDeclared(nodes, line int) error {
	if nodes > len(b.Ends)+len(b.Labels)+maxUnlisted {
		return atLine(line, "the file declares %d nodes for %s; at most %d nodes may go unmentioned", nodes, words.Count(b.records, "edge"), maxUnlisted)
	}
	return nil
}

// addUnlisted adds the nodes from 1 to n that no edge has named.
func (b *builder) addUnlisted(n, line int) error {
	if err := b.checkDeclared(n, line); err != nil {
		return err
	}
	for id := 1; id <= n; id++ {
		b.node(strconv.AppendInt(nil, int64(id), 10))
	}
	return nil
}
