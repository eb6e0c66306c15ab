package build

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/textio"
	"github.com/lingergraph/linger/internal/words"
)

// labelIndex finds a node by its label. Most files label nodes with small
// integers, which a slice finds several times faster than a map.
type labelIndex struct {
	byNumber []uint32 // the node plus one
	byText   map[string]uint32
}

// Node finds or adds the node with this label.
func (b *Builder) Node(label []byte) uint32 {
	x := &b.index
	number, small := literal.Natural(label)
	small = small && (label[0] != '0' || len(label) == 1) // 007 is not 7
	if small && number < len(x.byNumber) && x.byNumber[number] != 0 {
		return x.byNumber[number] - 1
	}
	v, known := x.byText[string(label)]
	if !small || number >= 1<<21+16*len(b.Labels) {
		if !known {
			v = b.textNode(string(label))
		}
		return v
	}
	if !known {
		v = b.newNode(string(label))
	}
	if number >= len(x.byNumber) {
		x.byNumber = append(x.byNumber, make([]uint32, max(number+1, 2*len(x.byNumber))-len(x.byNumber))...)
	}
	x.byNumber[number] = v + 1
	return v
}

func (b *Builder) newNode(label string) uint32 {
	b.Labels = append(doubled(b.Labels), label)
	return uint32(len(b.Labels) - 1)
}

func (b *Builder) textNode(written string) uint32 {
	if b.index.byText == nil {
		b.index.byText = map[string]uint32{}
	}
	label := b.Composed(written)
	v, known := b.index.byText[label]
	if !known {
		v = b.newNode(label)
		b.index.byText[label] = v
		b.noteOddLabel(label)
	}
	if label != written {
		b.index.byText[written] = v
	}
	return v
}

// Composed joins letters with their accents, since the two spellings of é
// look alike and mean the same node.
func (b *Builder) Composed(label string) string {
	normal := norm.NFC.String(label)
	if normal != label {
		b.Decide("accents", "joined to their letters (Unicode NFC)")
	}
	return normal
}

// Roster follows the nodes of a format that declares them with ids and may
// label them. Until it is closed, the builder's labels are those ids.
type Roster struct {
	B        *Builder
	Labels   []string
	Declared []bool
	Count    int
	used     []int // the line on which an edge first named each node
}

// Node finds or adds the node with this id.
func (r *Roster) Node(id []byte) uint32 {
	r.B.declares = true
	v := r.B.Node(id)
	for len(r.Labels) < len(r.B.Labels) {
		r.Labels, r.Declared, r.used = append(r.Labels, ""), append(r.Declared, false), append(r.used, 0)
	}
	return v
}

// Has says whether a node with this id has been met.
func (r *Roster) Has(id []byte) bool {
	x := &r.B.index
	if number, small := literal.Natural(id); small && number < len(x.byNumber) && x.byNumber[number] != 0 {
		return true
	}
	_, known := x.byText[string(id)]
	return known
}

// Declare adds a node from the file's list of them.
func (r *Roster) Declare(id []byte, label string, line int) error {
	if len(textio.Trim(id)) == 0 {
		return fault.At(line, "the node has no id")
	}
	v := r.Node(id)
	if r.Declared[v] {
		return fault.At(line, "a second node has the id %s; give each node its own", fault.Quote(id))
	}
	r.Declared[v], r.Labels[v] = true, label
	r.Count++
	return nil
}

// Link adds an edge between two ids.
func (r *Roster) Link(source, target []byte, a *Attributes, line int) error {
	if len(textio.Trim(source)) == 0 || len(textio.Trim(target)) == 0 {
		return r.B.BadRow(fault.At(line, "the edge lacks a source or a target"))
	}
	ends := [2]uint32{r.Node(source), r.Node(target)}
	for _, v := range ends {
		if r.used[v] == 0 {
			r.used[v] = line
		}
	}
	v, err := r.B.Accept(a, line)
	if err != nil {
		return err
	}
	p, err := r.B.parse(&v, line)
	if err != nil {
		return r.B.Row(err)
	}
	return r.B.keep(ends[0], ends[1], p, line)
}

// Close checks that edges name declared nodes, unless the file declares none,
// and puts the labels in place of the ids.
func (r *Roster) Close() error {
	for v, declared := range r.Declared {
		if !declared && r.Count > 0 {
			return fault.Undeclared(r.used[v], r.B.Labels[v])
		}
	}
	r.B.Relabel(r.Labels)
	return nil
}

// Relabel replaces each id by its label, if it has one, and keeps nodes with
// the same label apart by adding their ids.
func (b *Builder) Relabel(labels []string) {
	ids := b.Labels
	uses := make(map[string]int, len(ids))
	labelled := 0
	for v, id := range ids {
		if labels[v] = b.Composed(strings.TrimSpace(labels[v])); labels[v] == "" {
			labels[v] = id
		} else {
			labelled++
		}
		uses[labels[v]]++
	}
	shared, example := 0, ""
	for v, label := range labels {
		if uses[label] == 1 {
			continue
		}
		for uses[labels[v]] > 0 {
			labels[v] += " (" + ids[v] + ")"
		}
		uses[labels[v]] = 1
		if shared++; example == "" || labels[v] < example {
			example = labels[v]
		}
	}
	b.Labels = labels
	if labelled == 0 {
		b.Decide("labels", "the nodes' ids")
	} else {
		b.Decide("labels", fmt.Sprintf("the labels of %d of %s, otherwise ids", labelled, words.Count(len(ids), "node")))
	}
	if shared > 0 {
		b.Note(fmt.Sprintf("%d nodes share a label with another and are kept apart by their ids, as in %s", shared, fault.Quote(example)))
	}
}
