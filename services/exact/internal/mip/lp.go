package mip

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/lingergraph/linger/internal/graph"
)

// maxWrittenTerms keeps a model's memory, and its file, to about a gigabyte.
const maxWrittenTerms = 16_000_000

// Some readers refuse long lines, even in comments.
const (
	termsPerLine  = 5
	maxLabelBytes = 200
)

// WriteLP writes the problem's model in CPLEX LP format, complete in itself.
// Nodes go by number, and their labels appear only in comments.
func WriteLP(w io.Writer, p Problem) error {
	if err := p.Check(); err != nil {
		return err
	}
	g, start := p.Graph, p.Start.Score
	if len(p.Start.Members) < 2 {
		return errors.New("a model needs k of at least 2")
	}
	if p.terms() > maxWrittenTerms {
		return fmt.Errorf("the model is too large to write: %d nodes and %d edges need about %.0f million coefficients, and the limit is %d million",
			g.Nodes(), g.Edges(), math.Ceil(p.terms()/1e6), maxWrittenTerms/1_000_000)
	}

	m, out := p.build(), bufio.NewWriter(w)
	fmt.Fprintf(out, "\\ The connected set of %d nodes with the highest persistence probability, alpha.\n", m.k)
	if p.Model == ModelP1 {
		fmt.Fprintln(out, `\ Model P1 of Avellone, Benati, Grassi and Rizzini, with k as the flow constant.`)
		fmt.Fprintln(out, `\ The objective is alpha.`)
	} else {
		m.requireConnected()
		fmt.Fprintf(out, "\\ The compact model: one Dinkelbach step against a known set with alpha = %d/%d.\n", start.Internal, start.Internal+start.Cut)
		fmt.Fprintln(out, `\ A maximum of 0 proves that set optimal. A solution above 0 is a better set,`)
		fmt.Fprintln(out, `\ though not always the best. The flows f from the root r keep it connected.`)
	}
	fmt.Fprintln(out, `\ x_i is 1 when node i is a member:`)
	for v, label := range g.Labels() {
		fmt.Fprintf(out, "\\ %s %s\n", m.names[v], commentSafe(label))
	}
	m.writeSections(out)
	return out.Flush()
}

// commentSafe quotes a label in printable ASCII, so that it stays on its line.
func commentSafe(label string) string {
	quoted := strconv.QuoteToASCII(label)
	if len(quoted) > maxLabelBytes {
		return quoted[:maxLabelBytes] + "..."
	}
	return quoted
}

// writeSections leaves write errors for the caller's Flush to report.
func (m *Model) writeSections(out *bufio.Writer) {
	fmt.Fprint(out, "Maximize\n obj:")
	written := 0
	for column, gain := range m.Gain {
		if gain != 0 {
			writeTerm(out, written, gain, m.names[column])
			written++
		}
	}

	fmt.Fprintln(out, "\nSubject To")
	for row, begin := range m.RowStart {
		end := int32(len(m.Column))
		if row+1 < len(m.RowStart) {
			end = m.RowStart[row+1]
		}
		fmt.Fprintf(out, " c%d:", row+1)
		for i, column := range m.Column[begin:end] {
			writeTerm(out, i, m.Value[int(begin)+i], m.names[column])
		}
		switch lower, upper := m.RowLower[row], m.RowUpper[row]; {
		case lower == upper:
			fmt.Fprintln(out, " =", number(lower))
		case upper < infinity:
			fmt.Fprintln(out, " <=", number(upper))
		default:
			fmt.Fprintln(out, " >=", number(lower))
		}
	}

	fmt.Fprintln(out, "Bounds")
	for column, upper := range m.Upper {
		if m.Integer[column] == 0 && upper < infinity {
			fmt.Fprintf(out, " 0 <= %s <= %s\n", m.names[column], number(upper))
		}
	}
	fmt.Fprintln(out, "Binary")
	for column, integer := range m.Integer {
		if integer == 1 {
			fmt.Fprintf(out, " %s\n", m.names[column])
		}
	}
	fmt.Fprintln(out, "End")
}

func writeTerm(out *bufio.Writer, position int, value float64, n name) {
	if position > 0 && position%termsPerLine == 0 {
		fmt.Fprint(out, "\n  ")
	}
	sign := '+'
	if value < 0 {
		sign = '-'
	}
	if value = math.Abs(value); value == 1 {
		fmt.Fprintf(out, " %c %s", sign, n)
	} else {
		fmt.Fprintf(out, " %c %s %s", sign, number(value), n)
	}
}

func number(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }

// String numbers nodes from 1, as the paper does.
func (n name) String() string {
	text := string(rune(n.letter))
	for _, v := range [...]int32{n.i, n.j} {
		if v != graph.NoNode {
			text += "_" + strconv.Itoa(int(v)+1)
		}
	}
	return text
}
