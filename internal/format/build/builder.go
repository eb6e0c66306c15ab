// Package build gathers what a reader finds into a network, by the rules that all formats share.
package build

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lingergraph/linger/internal/format/bounds"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
	"github.com/lingergraph/linger/internal/words"
)

// Builder gathers what a reader finds, and holds the rules that all formats share.
type Builder struct {
	Network
	Options Options
	Columns schema.Columns
	index   labelIndex
	Records int
	// Chosen says which columns are used. The next edge completes it as the network's Reading.
	Chosen string

	BadRows  int // that were skipped
	firstBad error
	dropped  int             // records, for weighing too little
	declares bool            // the file lists its nodes, so no id is a slip
	noted    map[string]bool // the kinds of odd label that a note has shown

	Follower  func(Record) error
	Streaming bool // records go straight to the follower

	Timed         bool
	Numbers       literal.NumberStyle
	Clock         literal.Clock
	timeName      string // of the column or attribute
	HasUntil      bool   // the ends of edges are read
	weighs        bool   // weights are read, to be kept or to drop the light edges
	WeightsAreOne bool   // the format gives an edge without a weight the weight 1
	SawWeight     bool
	sawOtherThan1 bool
	sawNegative   bool
	unweighed     int // the line of the first edge that lacked a weight

	Attributes AttributeIndex
}

// New makes a builder, and checks the options that it follows itself.
func New(o Options) (*Builder, error) {
	b := &Builder{Options: o, Timed: o.Timed, weighs: o.Weighted || o.MinWeight != nil}
	var err error
	if b.Columns, err = schema.ParseColumns(o.Columns); err != nil {
		return nil, err
	}
	if b.Numbers, err = literal.NumberStyleNamed(o.Decimal); err != nil {
		return nil, err
	}
	if !slices.Contains([]string{"", "auto", "yes", "no"}, o.Header) {
		return nil, fault.BadOption(fault.Header, "%s is neither yes nor no", fault.Quote(o.Header))
	}
	if o.MinWeight != nil && (math.IsNaN(*o.MinWeight) || math.IsInf(*o.MinWeight, 0)) {
		return nil, fault.BadOption(fault.MinWeight, "it must be a finite number")
	}
	return b, nil
}

// Decide records a choice, replacing an earlier one about the same thing.
func (b *Builder) Decide(what, choice string) {
	if i := slices.IndexFunc(b.Decisions, func(d Decision) bool { return d.What == what }); i >= 0 {
		b.Decisions[i].Choice = choice
		return
	}
	b.Decisions = append(b.Decisions, Decision{what, choice})
}

// Note records something about the graph, however it was saved.
func (b *Builder) Note(text string, remedies ...fault.Remedy) { b.tell(&b.Notes, text, remedies) }

// Warn records a doubt about this one file.
func (b *Builder) Warn(text string, remedies ...fault.Remedy) { b.tell(&b.Warnings, text, remedies) }

func (b *Builder) tell(list *[]fault.Note, text string, remedies []fault.Remedy) {
	if slices.ContainsFunc(*list, func(n fault.Note) bool { return n.Text == text }) {
		return
	}
	note := fault.Note{Text: text, Remedies: remedies}
	*list = append(*list, note)
	b.notify(note)
}

func (b *Builder) notify(note fault.Note) {
	if b.Follower != nil && b.Options.Notify != nil {
		b.Options.Notify(note)
	}
}

// Link adds an edge between two labels. An edge that cannot be read is a bad row.
func (b *Builder) Link(source, target []byte, v Values, line int) error {
	if len(source) > bounds.Label || len(target) > bounds.Label {
		return b.BadRow(fault.At(line, "a label is longer than the limit of %d KiB", bounds.Label>>10))
	}
	if b.Options.SkipBadRows && (textio.IsGarbled(source) || textio.IsGarbled(target)) {
		return b.BadRow(fault.At(line, "a label has bytes that are not text"))
	}
	p, err := b.parse(&v, line)
	if err != nil {
		return b.Row(err)
	}
	if b.Chosen != "" {
		b.explain(source, target)
	}
	if !b.Streaming {
		return b.keep(b.Node(source), b.Node(target), p, line)
	}
	if b.Records++; b.isLight(p.weight) && !p.removes {
		b.dropped++
		return nil
	}
	record := Record{Source: b.Composed(string(source)), Target: b.Composed(string(target)), Weight: 1, Remove: p.removes, Line: line}
	b.noteOddLabel(record.Source)
	b.noteOddLabel(record.Target)
	if b.Options.Weighted {
		record.Weight = p.weight
	}
	if b.Timed {
		record.Time = time.Unix(0, p.time).UTC()
	}
	if b.HasUntil {
		record.setUntil(p.until)
	}
	return b.Follower(record)
}

// Join is a quicker [Builder.Link] for an edge without values.
func (b *Builder) Join(source, target []byte, line int) error {
	if b.weighs || b.Timed || b.Streaming || b.Options.SkipBadRows || b.Chosen != "" || max(len(source), len(target)) > bounds.Label {
		return b.Link(source, target, Values{}, line)
	}
	return b.keep(b.Node(source), b.Node(target), parsed{weight: 1, until: Forever}, line)
}

// explain says which columns were chosen, with the first edge that they give.
func (b *Builder) explain(source, target []byte) {
	b.Reading, b.Chosen = b.Chosen+"; the first edge is "+fault.Edge(source, target), ""
	b.notify(fault.Note{Text: b.Reading})
}

// Edge adds an edge between two nodes.
func (b *Builder) Edge(source, target uint32, v Values, line int) error {
	p, err := b.parse(&v, line)
	if err != nil {
		return err
	}
	return b.keep(source, target, p, line)
}

func (b *Builder) keep(source, target uint32, p parsed, line int) error {
	if b.Records++; b.Records > bounds.Records {
		return beyondRow{fault.At(line, "the file has more than the limit of %d edges", bounds.Records)}
	}
	b.Ends = append(doubled(b.Ends), source, target)
	if b.weighs {
		b.Weights = append(doubled(b.Weights), p.weight)
	}
	if b.Timed {
		b.Times = append(doubled(b.Times), p.time)
	}
	if b.HasUntil {
		b.Until = append(padded(b.Until, b.Records-1, Forever), p.until)
	}
	if p.removes || b.Removes != nil {
		b.Removes = append(padded(b.Removes, b.Records-1, false), p.removes)
	}
	return nil
}

// padded fills a slice up to n entries.
func padded[T int64 | bool](s []T, n int, filler T) []T {
	for len(s) < n {
		s = append(s, filler)
	}
	return s
}

// doubled makes room in a full slice. Growing by append's quarter would copy
// a long one five times over.
func doubled[T uint32 | int64 | float64 | string](s []T) []T {
	if len(s) < cap(s) {
		return s
	}
	return append(make([]T, 0, 2*len(s)), s...)
}

// otherAttributes says how to point to the attribute that plays a role.
func (b *Builder) otherAttributes(r schema.Role) []fault.Remedy {
	if len(b.Attributes.names) == 0 {
		return nil
	}
	return []fault.Remedy{fault.Set(fault.Columns, r.String()+"=NAME", fmt.Sprintf("to take the %s from one of %s", r, fault.QuoteAll(b.Attributes.names)))}
}

// Finish makes the checks that need the whole file.
func (b *Builder) Finish() error {
	if err := b.countSkipped(); err != nil {
		return err
	}
	if b.Records == 0 {
		if b.Streaming {
			return nil
		}
		return errors.New("the file has no edges")
	}
	if b.weighs && !b.SawWeight {
		if !b.MayLackWeights() {
			return fault.New("the file has no edge weights").Try(b.ReadNoWeights()).Try(b.otherAttributes(schema.Weight)...)
		}
		b.Note("The input has no weights, so an edge weighs as many times as it is listed.")
	}
	if i := slices.IndexFunc(b.Labels, func(label string) bool { return len(label) > bounds.Label }); i >= 0 {
		return fmt.Errorf("the label %s is longer than the limit of %d KiB", fault.Quote(b.Labels[i]), bounds.Label>>10)
	}
	b.warnOfLookalikes()
	if err := b.dropLight(); err != nil {
		return err
	}
	if b.Removes != nil && !b.Options.Changes {
		b.applyRemovals()
		if b.Records == 0 {
			return errors.New("the file removes every edge that it adds, so none remains at the end; replay it to see them")
		}
	}
	if b.Timed {
		b.rereadYears()
		b.Decide("times", strings.Join(b.Clock.Met, "; "))
	}
	return nil
}

// HandOver gives the follower a network that was read whole.
func (b *Builder) HandOver() error {
	linked := make([]bool, len(b.Labels))
	for i := range len(b.Ends) / 2 {
		linked[b.Ends[2*i]], linked[b.Ends[2*i+1]] = true, true
		if err := b.Follower(b.Record(i)); err != nil {
			return err
		}
	}
	for v, label := range b.Labels {
		if linked[v] {
			continue
		}
		if err := b.Follower(Record{Source: label, Weight: 1}); err != nil {
			return err
		}
	}
	return nil
}

// NumberNodes labels n nodes by counting from 1. It is called once the
// edges are in, so that a bare count cannot claim much more than the file shows.
func (b *Builder) NumberNodes(n, line int) error {
	if err := b.CheckDeclared(n, line); err != nil {
		return err
	}
	b.Labels = Numbered("", n)
	return nil
}

// CheckDeclared refuses a count of nodes that is far beyond what the file has shown.
func (b *Builder) CheckDeclared(nodes, line int) error {
	if nodes > len(b.Ends)+len(b.Labels)+bounds.Unlisted {
		return fault.At(line, "the file declares %d nodes for %s; at most %d nodes may go unmentioned", nodes, words.Count(b.Records, "edge"), bounds.Unlisted)
	}
	return nil
}

// AddUnlisted adds the nodes from 1 to n that no edge has named.
func (b *Builder) AddUnlisted(n, line int) error {
	if err := b.CheckDeclared(n, line); err != nil {
		return err
	}
	for id := 1; id <= n; id++ {
		b.Node(strconv.AppendInt(nil, int64(id), 10))
	}
	return nil
}

// FanOut adds a node and an edge to each of its neighbours.
func (b *Builder) FanOut(node []byte, neighbours [][]byte, line int) error {
	source := b.Node(node)
	for _, neighbour := range neighbours {
		if b.Chosen != "" {
			b.explain(node, neighbour)
		}
		if err := b.Edge(source, b.Node(neighbour), Values{}, line); err != nil {
			return err
		}
	}
	return nil
}

// RefuseTimes fails if times are wanted, for a format that has none.
func (b *Builder) RefuseTimes() error {
	if b.Timed {
		return fmt.Errorf("this %s file has no times; use an edge list with a column of times", b.Format)
	}
	return nil
}

// Cell adds the edge that a matrix entry stands for, unless it is zero.
func (b *Builder) Cell(source, target uint32, text []byte, line int) error {
	if isZero, err := b.IsZero(text, line); isZero || err != nil {
		return err
	}
	return b.Edge(source, target, Values{Weight: text}, line)
}

// IsZero says whether a matrix's cell stands for no edge.
func (b *Builder) IsZero(cell []byte, line int) (bool, error) {
	if len(cell) == 1 && cell[0] == '0' {
		return true, nil
	}
	value, err := b.Numbers.Parse(cell)
	if err != nil && !literal.IsNumber(string(cell)) {
		return false, fault.At(line, "the cell %s is not a number; correct it", fault.Quote(cell))
	}
	return err == nil && value == 0, nil
}

// Numbered makes n labels that count from 1.
func Numbered(prefix string, n int) []string {
	labels := make([]string, n)
	for i := range labels {
		labels[i] = prefix + strconv.Itoa(i+1)
	}
	return labels
}
