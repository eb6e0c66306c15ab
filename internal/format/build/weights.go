package build

import (
	"cmp"
	"fmt"

	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/words"
)

// IgnoredWeights is the note for a file with weights that were not asked for.
const IgnoredWeights = "the file appears to have edge weights, which are ignored"

// NoteWeights says that the file has weights, which were not asked for.
func (b *Builder) NoteWeights() { b.Note(IgnoredWeights, fault.Set(fault.Weighted, "", "to use them")) }

// NoteNegative says that some of those weights speak against a tie.
func (b *Builder) NoteNegative() {
	b.Note("edges with a negative weight count as ties like the others", fault.Set(fault.MinWeight, "0", "to keep only the positive ones"))
}

// MayLackWeights says whether a file without any is accepted although weights are read.
func (b *Builder) MayLackWeights() bool { return b.Options.CountRepeats && b.Options.MinWeight == nil }

// ReadNoWeights is the remedy that takes away the need for weights.
func (b *Builder) ReadNoWeights() fault.Remedy {
	if b.Options.MinWeight != nil {
		return fault.Unset(fault.MinWeight, "")
	}
	return fault.Unset(fault.Weighted, "")
}

func (b *Builder) weigh(text []byte, line int) (float64, error) {
	switch {
	case !b.weighs:
		b.noteIgnored(text)
		return 1, nil
	case len(text) > 0:
		return b.givenWeight(text, line)
	case b.WeightsAreOne:
		return 1, nil
	case b.SawWeight || (b.Streaming || b.Options.SkipBadRows) && !b.MayLackWeights():
		return 0, b.missingWeight(line)
	}
	b.unweighed = cmp.Or(b.unweighed, line)
	return 1, nil
}

func (b *Builder) givenWeight(text []byte, line int) (weight float64, err error) {
	isSettled := false
	if b.Options.MinWeight != nil { // a weight that is dropped, or only compared, may be negative
		weight, err = b.Numbers.Parse(text)
		isSettled = err == nil && (b.isLight(weight) || !b.Options.Weighted)
	}
	if !isSettled {
		if weight, err = b.Numbers.Weight(text); err != nil {
			return 0, fault.At(line, "%w", err)
		}
	}
	if b.SawWeight = true; b.unweighed != 0 {
		return 0, beyondRow{b.missingWeight(b.unweighed)}
	}
	return weight, nil
}

func (b *Builder) missingWeight(line int) *fault.Error {
	return fault.At(line, "the edge has no weight").Try(fault.Edit("give it one"), b.ReadNoWeights())
}

// noteIgnored points out the weights that are not read, where they would change the graph.
func (b *Builder) noteIgnored(text []byte) {
	if len(text) == 0 || b.sawOtherThan1 && (b.sawNegative || text[0] != '-') {
		return
	}
	value, err := b.Numbers.Parse(text)
	if err != nil || value == 1 {
		return
	}
	b.sawOtherThan1 = true
	b.NoteWeights()
	if value < 0 {
		b.sawNegative = true
		b.NoteNegative()
	}
}

func (b *Builder) isLight(weight float64) bool {
	return b.Options.MinWeight != nil && weight <= *b.Options.MinWeight
}

// dropLight comes last, so that a file's own counts are checked against all that it lists.
func (b *Builder) dropLight() error {
	if b.Options.MinWeight == nil {
		return nil
	}
	if !b.Streaming {
		listed := b.Records
		b.filter(func(i int) bool { return !b.isLight(b.Weights[i]) || b.Removes != nil && b.Removes[i] })
		b.dropped = listed - b.Records
	}
	if !b.Options.Weighted {
		b.Weights = nil
	}
	if b.Records == 0 {
		return fault.New("no edge weighs more than %g", *b.Options.MinWeight).Try(fault.Pick(fault.MinWeight, "give a lower bound"))
	}
	b.Note(fmt.Sprintf("dropped %s with a weight of %g or less", words.Count(b.dropped, "edge"), *b.Options.MinWeight))
	return nil
}
