package format

import (
	"math"
	"strings"
)

// attributes holds the best candidates for the weight and the time of one
// edge, in a format that gives edges named attributes.
type attributes [roleCount]struct {
	name  string
	value []byte
	rank  int
}

func (a *attributes) reset() {
	for r := range a {
		a[r].rank, a[r].value = 0, a[r].value[:0]
	}
}

// attributeIndex remembers what each attribute name of a file stands for.
type attributeIndex struct {
	names  []string // in order of appearance, for the advice in messages
	roles  map[string]attributeRole
	chosen [roleCount]string
	strict bool // the format itself defines "weight", so no other name stands in for it
}

type attributeRole struct {
	name string
	role role
	rank int
}

func (b *builder) roleOf(name []byte) attributeRole {
	const remembered = 1000
	x := &b.attributes
	found, known := x.roles[string(name)]
	if known {
		return found
	}
	found.name = string(name)
	for _, r := range []role{weightRole, timeRole} {
		rank := valueRank(r, found.name)
		if r == weightRole && x.strict && !strings.EqualFold(found.name, "weight") {
			rank = 0
		}
		if asked := b.columns.names[r]; strings.EqualFold(asked, found.name) && asked != "" {
			rank = math.MaxInt
		} else if asked != "" && b.columns.order == nil || b.columns.leavesOut(r) && !b.wants(r) {
			rank = 0
		}
		if rank > found.rank {
			found.role, found.rank = r, rank
		}
	}
	if x.roles == nil {
		x.roles = map[string]attributeRole{}
	}
	if len(x.roles) < remembered {
		x.roles[found.name], x.names = found, append(x.names, found.name)
	}
	return found
}

func (b *builder) wants(r role) bool {
	return r == weightRole && b.options.Weighted || r == timeRole && b.timed
}

// offer considers one attribute of an edge, and copies its value if it plays a role.
func (b *builder) offer(a *attributes, name, value []byte) {
	found := b.roleOf(name)
	if best := &a[found.role]; found.rank > best.rank {
		best.name, best.rank, best.value = found.name, found.rank, append(best.value[:0], trim(value)...)
	}
}

// accept settles an edge's values. Every edge must take them from the same attributes.
func (b *builder) accept(a *attributes, line int) (values, error) {
	if b.records == 0 && b.options.TimesIfNamed && a[timeRole].rank > 0 {
		b.timed = true
	}
	for r := weightRole; r < roleCount; r++ {
		chosen := &b.attributes.chosen[r]
		switch {
		case a[r].rank == 0 || strings.EqualFold(a[r].name, *chosen):
		case *chosen == "":
			*chosen = a[r].name
			b.decide(r.String(), "the attribute "+quote(*chosen)+b.unusedSuffix(r))
		case b.wants(r):
			return values{}, atLine(line, "this edge has %s where earlier ones have %s; choose one with --columns %s=NAME",
				quote(a[r].name), quote(*chosen), r)
		}
	}
	return values{a[weightRole].value, a[timeRole].value}, nil
}

func (b *builder) unusedSuffix(r role) string {
	if r < weightRole || b.wants(r) {
		return ""
	}
	return ", not used"
}

// labelRank is how well a node attribute's name fits a label: 0 not at all.
func labelRank[T chars](name T) int {
	switch strings.ToLower(string(name)) {
	case "label":
		return 3
	case "name":
		return 2
	case "shared name", "shared_name", "sharedname":
		return 1
	}
	return 0
}

// nodeLabel keeps the best label offered for a node.
type nodeLabel struct {
	text string
	rank int
}

func (l *nodeLabel) offer(rank int, text []byte) {
	if rank > l.rank && len(trim(text)) > 0 {
		l.text, l.rank = string(text), rank
	}
}
