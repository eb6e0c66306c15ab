package format

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lingergraph/linger/internal/words"
)

// labelIndex finds a node by its label. Most files label nodes with small
// integers, which a slice finds several times faster than a map.
type labelIndex struct {
	byNumber []uint32 // the node plus one
	byText   map[string]uint32
}

// node finds or adds the node with this label.
func (b *builder) node(label []byte) uint32 {
	x := &b.index
	number, small := natural(label)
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

func (b *builder) newNode(label string) uint32 {
	b.Labels = append(doubled(b.Labels), label)
	return uint32(len(b.Labels) - 1)
}

func (b *builder) textNode(written string) uint32 {
	if b.index.byText == nil {
		b.index.byText = map[string]uint32{}
	}
	label := b.composed(written)
	v, known := b.index.byText[label]
	if !known {
		v = b.newNode(label)
		b.index.byText[label] = v
	}
	if label != written {
		b.index.byText[written] = v
	}
	return v
}

// composed joins letters with their accents, since the two spellings of é
// look alike and mean the same node.
func (b *builder) composed(label string) string {
	normal := norm.NFC.String(label)
	if normal != label {
		b.decide("accents", "joined to their letters (Unicode NFC)")
	}
	return normal
}

// roster follows the nodes of a format that declares them with ids and may
// label them. Until it is closed, the builder's labels are those ids.
type roster struct {
	b        *builder
	labels   []string
	declared []bool
	count    int
	used     []int // the line on which an edge first named each node
}

func (r *roster) node(id []byte) uint32 {
	v := r.b.node(id)
	for len(r.labels) < len(r.b.Labels) {
		r.labels, r.declared, r.used = append(r.labels, ""), append(r.declared, false), append(r.used, 0)
	}
	return v
}

func (r *roster) declare(id []byte, label string, line int) error {
	if len(trim(id)) == 0 {
		return atLine(line, "the node has no id")
	}
	v := r.node(id)
	if r.declared[v] {
		return atLine(line, "a second node has the id %s; give each node its own", quote(id))
	}
	r.declared[v], r.labels[v] = true, label
	r.count++
	return nil
}

func (r *roster) link(source, target []byte, a *attributes, line int) error {
	if len(trim(source)) == 0 || len(trim(target)) == 0 {
		return atLine(line, "the edge lacks a source or a target")
	}
	ends := [2]uint32{r.node(source), r.node(target)}
	for _, v := range ends {
		if r.used[v] == 0 {
			r.used[v] = line
		}
	}
	v, err := r.b.accept(a, line)
	if err != nil {
		return err
	}
	return r.b.edge(ends[0], ends[1], v, line)
}

// close checks that edges name declared nodes, unless the file declares none,
// and puts the labels in place of the ids.
func (r *roster) close() error {
	for v, declared := range r.declared {
		if !declared && r.count > 0 {
			return undeclared(r.used[v], r.b.Labels[v])
		}
	}
	r.b.relabel(r.labels)
	return nil
}

// relabel replaces each id by its label, if it has one, and keeps nodes with
// the same label apart by adding their ids.
func (b *builder) relabel(labels []string) {
	ids := b.Labels
	uses := make(map[string]int, len(ids))
	labelled := 0
	for v, id := range ids {
		if labels[v] = b.composed(strings.TrimSpace(labels[v])); labels[v] == "" {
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
		b.decide("labels", "the nodes' ids")
	} else {
		b.decide("labels", fmt.Sprintf("the labels of %d of %s, otherwise ids", labelled, words.Count(len(ids), "node")))
	}
	if shared > 0 {
		b.note(fmt.Sprintf("%d nodes share a label with another and are kept apart by their ids, as in %s", shared, quote(example)))
	}
}

// warnOfLookalikes points out labels that may be one name typed in two ways.
// Larger networks are not typed by hand, and are spared the cost.
func (b *builder) warnOfLookalikes() {
	const typedAtMost = 20_000
	if len(b.Labels) > typedAtMost {
		return
	}
	seen := map[string]string{}
	for _, label := range b.Labels {
		if len(label) < 3 || isDigits(label) {
			continue
		}
		folded := strings.TrimRight(strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(label))), " "), ".")
		if other, found := seen[folded]; found {
			b.warn(fmt.Sprintf("%s and %s are different nodes; spell them alike if they are one", quote(other), quote(label)))
			return
		}
		seen[folded] = label
	}
}
