package build

import (
	"math"
	"time"

	"github.com/lingergraph/linger/internal/format/fault"
)

// Options settle what a file leaves open. The zero value detects everything.
type Options struct {
	// Format is the name of a format.
	Format string
	// Columns gives roles in column order (source, target, weight,
	// time, until, action, or _ to skip one), header names in that order of roles, or
	// role=name pairs. Formats with attributes take weight=name and time=name.
	Columns []string
	// Encoding names a character set that the file does not mark.
	Encoding string
	// Delimiter is comma, semicolon, tab, space or one character.
	Delimiter string
	// Header is yes or no: whether a table's first row is no edge.
	Header string
	// Decimal is point or comma, for weights such as 1,234.
	Decimal string
	// Sheet names the sheet of a workbook.
	Sheet string
	// Missing lists the words that stand for an absent end. Nil detects them, and an empty list makes every word a node.
	Missing []string
	// Split is the character between the nodes of a cell that lists several, or none.
	Split string
	// SkipBadRows passes over the rows that cannot be read, where the others do not depend on them.
	SkipBadRows bool
	// MinWeight, if set, drops the records that weigh as much or less.
	MinWeight *float64

	// Weighted asks for a weight on every record.
	Weighted bool
	// CountRepeats lets Weighted accept a file with no weights at all: each record then weighs 1.
	CountRepeats bool
	// Timed asks for a time on every record.
	Timed bool
	// TimesIfNamed asks for times only if the header or Columns names them.
	TimesIfNamed bool
	// Changes asks for removals, and with times for the ends of edges, where a file has them.
	// Without it, a list of additions and removals is read as it stands at the end.
	Changes bool

	// Notify, if set, hears, while a stream is followed, each note and warning as it arises.
	Notify func(fault.Note)
	// Skipped, if set, hears of every bad row that is passed over.
	Skipped func(error)
}

// Network is what a file holds, before loops and repeats are merged away.
type Network struct {
	// Labels are distinct, non-empty and valid UTF-8, and include isolated nodes.
	Labels []string
	// Ends holds a source and a target for each record, as indexes into Labels.
	Ends []uint32
	// Weights has one entry per record if weights were asked for.
	Weights []float64
	// Times has one entry per record, in Unix nanoseconds, if times were read.
	Times []int64
	// Until has one entry per record, in Unix nanoseconds or [Forever], if the file gives ends.
	Until []int64
	// Removes has one entry per record, if some record takes its edge away.
	Removes []bool
	// Format is the format's name as [Options] take it.
	Format string
	// Decisions say how the file was read.
	Decisions []Decision
	// Reading says in a line which columns were used, if there was a choice.
	Reading string
	// Notes are about the graph, however it was saved, and belong in its report.
	Notes []fault.Note
	// Warnings are doubts about this one file, such as a guessed code page.
	// They belong on standard error, and not in the report.
	Warnings []fault.Note
}

// Forever is the end of an edge that has none.
const Forever = math.MaxInt64

// Record is the network's i-th edge.
func (n *Network) Record(i int) Record {
	record := Record{Source: n.Labels[n.Ends[2*i]], Target: n.Labels[n.Ends[2*i+1]], Weight: 1}
	if n.Weights != nil {
		record.Weight = n.Weights[i]
	}
	if n.Times != nil {
		record.Time = time.Unix(0, n.Times[i]).UTC()
	}
	if n.Until != nil {
		record.setUntil(n.Until[i])
	}
	record.Remove = n.Removes != nil && n.Removes[i]
	return record
}

// Decision is one choice made in reading a file, such as its delimiter.
type Decision struct {
	What   string `json:"what"`
	Choice string `json:"choice"`
}

// Record is one edge, or an isolated node if Target is empty.
type Record struct {
	Source, Target string
	Weight         float64   // 1 unless weights were asked for
	Time           time.Time // zero unless times were read
	Until          time.Time // when the edge ends, never before Time; zero if it has no end
	Open           bool      // the file gives ends, and this edge has none
	Remove         bool      // the record takes the edge away
	Line           int       // 0 if the input was read whole
}

func (r *Record) setUntil(end int64) {
	if r.Open = end == Forever; !r.Open {
		r.Until = time.Unix(0, end).UTC()
	}
}
