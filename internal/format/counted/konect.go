package counted

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/textio"
	"github.com/lingergraph/linger/internal/words"
)

var konectOpening = regexp.MustCompile(`^\s*%\s*(sym|asym|bip)(?:[ \t]+(\w+).*)?[ \t]*\n`)

// IsKONECT looks for the comment that gives the network's kind.
func IsKONECT(s textio.Sample, _ bool) bool { return konectOpening.Match(s.Head()) }

// konect reads an out.* file: a source, a target, and perhaps a weight and a time.
type konect struct {
	b          *build.Builder
	in         *textio.Source
	bipartite  bool
	counts     []int // edges, then the nodes of each side
	declaredOn int
	lines      int
	fields     [][]byte
	ends       [2][]byte

	// A dynamic network lists additions and removals, and is read as it ends.
	balance map[[2]uint32]int
	pairs   [][2]uint32
}

var sides = [2]string{"left ", "right "}

// ReadKONECT reads an out.* file.
func ReadKONECT(b *build.Builder, in *textio.Source) error {
	k := konect{b: b, in: in}
	for in.ScanContent("#") {
		if in.Text[0] == '%' {
			k.comment()
		} else if err := k.edge(); err != nil {
			return err
		}
	}
	if in.Err != nil {
		return in.Err
	}
	return k.close()
}

func (k *konect) comment() {
	if k.lines > 0 {
		return
	}
	if counts := literal.Naturals(strings.Fields(string(k.in.Text[1:]))); len(counts) == 3 {
		k.counts, k.declaredOn = counts, k.in.Line
	}
	match := konectOpening.FindStringSubmatch(string(k.in.Text) + "\n")
	if match == nil {
		return
	}
	k.b.Decide("kind", strings.TrimSpace(match[1]+" "+match[2]))
	k.b.WeightsAreOne = match[2] == "positive" // each line is one of several parallel edges
	k.b.SawWeight = k.b.WeightsAreOne
	if k.bipartite = match[1] == "bip"; k.bipartite {
		k.b.Note(`the network has two kinds of node, each numbered from 1; they are labelled "left 1", "right 1" and so on`)
	}
	if match[2] != "dynamic" {
		return
	}
	k.balance = map[[2]uint32]int{}
	if !k.b.Timed {
		k.b.NoteRemovals()
	}
}

func (k *konect) edge() error {
	text := k.in.Text
	if bytes.IndexByte(text, ',') >= 0 && !bytes.ContainsAny(text, " \t") { // as the Network Repository saves them
		text = bytes.ReplaceAll(text, []byte{','}, []byte{' '})
	}
	if k.fields = textio.AppendWords(k.fields[:0], text); len(k.fields) < 2 {
		k.lines++
		return k.b.Row(k.in.ShortRow("a source and a target"))
	}
	k.lines++
	for side := range k.ends {
		if k.ends[side] = k.ends[side][:0]; k.bipartite {
			k.ends[side] = append(k.ends[side], sides[side]...)
		}
		k.ends[side] = append(k.ends[side], k.fields[side]...)
	}
	k.fields = append(k.fields, nil, nil)
	if k.balance != nil {
		return k.change(bytes.HasPrefix(k.fields[2], []byte{'-'}))
	}
	return k.b.Link(k.ends[0], k.ends[1], build.Values{Weight: k.fields[2], Time: k.fields[3]}, k.in.Line)
}

func (k *konect) change(removal bool) error {
	u, v := k.b.Node(k.ends[0]), k.b.Node(k.ends[1])
	pair := [2]uint32{min(u, v), max(u, v)}
	balance, known := k.balance[pair]
	if !known && !k.b.Timed {
		k.pairs = append(k.pairs, pair)
	}
	if removal {
		k.balance[pair] = max(0, balance-1)
	} else {
		k.balance[pair] = balance + 1
	}
	if !k.b.Timed || removal && balance != 1 { // a parallel edge remains, or there was none
		return nil
	}
	values := build.Values{Time: k.fields[3]}
	if removal {
		values.Action = []byte("remove")
	}
	return k.b.Edge(u, v, values, k.in.Line)
}

func (k *konect) close() error {
	b := k.b
	for _, pair := range k.pairs {
		if k.balance[pair] == 0 {
			continue
		}
		if err := b.Edge(pair[0], pair[1], build.Values{}, k.in.Line); err != nil {
			return err
		}
	}
	switch {
	case k.counts == nil:
		return nil
	case k.lines < k.counts[0]:
		return fault.Miscounted(k.in.Line, k.lines, k.counts[0], "edge")
	case k.lines > k.counts[0]: // some published files count distinct pairs
		b.Warn("the file has " + words.Count(k.lines, "edge") + " but declares " + strconv.Itoa(k.counts[0]) + "; all were read")
	}
	if ids := literal.Naturals(b.Labels); ids != nil && items.All(ids, func(id int) bool { return 1 <= id && id <= k.counts[1] }) {
		return b.AddUnlisted(k.counts[1], k.declaredOn)
	}
	return nil
}
