package build

import (
	"slices"
	"strconv"
	"time"

	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
)

// NoteRemovals says that a list of changes was read as one graph.
func (b *Builder) NoteRemovals() {
	b.Note("the file lists additions and removals of edges; the graph is what remains at the end")
}

// applyRemovals keeps the records that no later one takes away.
func (b *Builder) applyRemovals() {
	pairAt := func(i int) [2]uint32 {
		return [2]uint32{min(b.Ends[2*i], b.Ends[2*i+1]), max(b.Ends[2*i], b.Ends[2*i+1])}
	}
	isLater := func(i, j int) bool {
		if b.Times != nil && b.Times[i] != b.Times[j] {
			return b.Times[i] > b.Times[j]
		}
		return i > j
	}
	lastRemoval := map[[2]uint32]int{}
	for i, removes := range b.Removes {
		if last, found := lastRemoval[pairAt(i)]; removes && (!found || isLater(i, last)) {
			lastRemoval[pairAt(i)] = i
		}
	}
	stays := make([]bool, b.Records)
	for i := range stays {
		last, found := lastRemoval[pairAt(i)]
		stays[i] = !found || isLater(i, last)
	}
	b.Removes = nil
	b.filter(func(i int) bool { return stays[i] })
	b.NoteRemovals()
}

// filter keeps the records that pass, which it asks about in order.
func (b *Builder) filter(passes func(i int) bool) {
	kept := 0
	for i := range b.Records {
		if !passes(i) {
			continue
		}
		b.Ends[2*kept], b.Ends[2*kept+1] = b.Ends[2*i], b.Ends[2*i+1]
		move(b.Weights, i, kept)
		move(b.Times, i, kept)
		move(b.Until, i, kept)
		move(b.Removes, i, kept)
		kept++
	}
	b.Records, b.Ends, b.Weights = kept, b.Ends[:2*kept], items.First(b.Weights, kept)
	b.Times, b.Until, b.Removes = items.First(b.Times, kept), items.First(b.Until, kept), items.First(b.Removes, kept)
}

func move[T float64 | int64 | bool](s []T, from, to int) {
	if s != nil {
		s[to] = s[from]
	}
}

// NameTimes tells what the column or attribute of times is called.
func (b *Builder) NameTimes(name string) {
	b.timeName, b.Clock.Years = name, schema.NamesYears(name)
}

// rereadYears takes the times as years if every one of them could be, which only the whole file can show.
func (b *Builder) rereadYears() {
	yearOf := func(when int64) []byte { return strconv.AppendInt(nil, when/int64(time.Second), 10) }
	isOther := func(when int64) bool {
		return when != Forever && (when%int64(time.Second) != 0 || !literal.IsYear(string(yearOf(when))))
	}
	if len(b.Times) == 0 || schema.NamesSeconds(b.timeName) || slices.ContainsFunc(b.Times, isOther) || slices.ContainsFunc(b.Until, isOther) {
		return
	}
	b.Clock = literal.Clock{Years: true}
	for _, times := range [][]int64{b.Times, b.Until} {
		for i, when := range times {
			if when != Forever {
				times[i], _ = b.Clock.Parse(yearOf(when)) // checked above
			}
		}
	}
	b.Warn("the times were read as years", fault.Edit("if they are seconds, call their column timestamp"))
}
