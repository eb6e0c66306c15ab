package build

import (
	"fmt"
	"math"
	"strings"

	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/literal"
	"github.com/lingergraph/linger/internal/format/schema"
	"github.com/lingergraph/linger/internal/format/textio"
)

// Attributes holds the best candidates for the weight and the time of one
// edge, in a format that gives edges named attributes.
type Attributes [schema.Roles]struct {
	name  string
	Value []byte
	rank  int
}

// Reset makes ready for the next edge.
func (a *Attributes) Reset() {
	for r := range a {
		a[r].rank, a[r].Value = 0, a[r].Value[:0]
	}
}

// AttributeIndex remembers what each attribute name of a file stands for.
type AttributeIndex struct {
	names  []string // in order of appearance, for the advice in messages
	roles  map[string]AttributeRole
	chosen [schema.Roles]string
	begun  bool
	acts   bool // an attribute says whether to add or to remove
	Strict bool // the format itself defines "weight", so no other name stands in for it
}

// AttributeRole is what an attribute stands for. A rank of 0 means nothing.
type AttributeRole struct {
	name string
	Role schema.Role
	Rank int
}

// RoleOf finds what the attribute of this name stands for.
func (b *Builder) RoleOf(name []byte) AttributeRole {
	const remembered = 1000
	x := &b.Attributes
	found, known := x.roles[string(name)]
	if known {
		return found
	}
	found.name = string(name)
	for r := schema.Weight; r < schema.Roles; r++ {
		rank := schema.ValueRank(r, found.name)
		if r == schema.Weight && x.Strict && !strings.EqualFold(found.name, "weight") {
			rank = 0
		}
		if asked := b.Columns.Names[r]; strings.EqualFold(asked, found.name) && asked != "" {
			rank = math.MaxInt
		} else if asked != "" && b.Columns.Order == nil || b.Columns.LeavesOut(r) && (r > schema.Time || !b.Wants(r)) {
			rank = 0
		}
		if rank > found.Rank {
			found.Role, found.Rank = r, rank
		}
	}
	if x.roles == nil {
		x.roles = map[string]AttributeRole{}
	}
	if len(x.roles) < remembered {
		x.roles[found.name], x.names = found, append(x.names, found.name)
	}
	return found
}

// Wants says whether a role's values are to be read.
func (b *Builder) Wants(r schema.Role) bool {
	return r == schema.Weight && b.weighs || r == schema.Time && b.Timed ||
		r == schema.Until && b.Timed && b.Options.Changes || r == schema.Action
}

// Offer considers one attribute of an edge, and copies its value if it plays a role.
func (b *Builder) Offer(a *Attributes, name, value []byte) {
	found := b.RoleOf(name)
	if best := &a[found.Role]; found.Rank > best.rank {
		best.name, best.rank, best.Value = found.name, found.Rank, append(best.Value[:0], textio.Trim(value)...)
	}
}

// Accept settles an edge's values. Every edge must take them from the same attributes.
func (b *Builder) Accept(a *Attributes, line int) (Values, error) {
	if !b.Attributes.begun {
		b.begin(a)
	}
	b.HasUntil = b.HasUntil || a[schema.Until].rank > 0 && b.Wants(schema.Until)
	if !b.Attributes.acts {
		a[schema.Action].rank, a[schema.Action].Value = 0, a[schema.Action].Value[:0]
	}
	for r := schema.Weight; r < schema.Roles; r++ {
		chosen := &b.Attributes.chosen[r]
		switch {
		case a[r].rank == 0 || strings.EqualFold(a[r].name, *chosen):
		case *chosen == "":
			if *chosen = a[r].name; r == schema.Time {
				b.NameTimes(*chosen)
			}
			b.Decide(r.String(), "the attribute "+fault.Quote(*chosen)+b.UnusedSuffix(r))
		case b.Wants(r):
			return Values{}, fault.At(line, "this edge has %s where earlier ones have %s", fault.Quote(a[r].name), fault.Quote(*chosen)).
				Try(fault.Set(fault.Columns, r.String()+"=NAME", "to choose one"))
		}
	}
	return Values{a[schema.Weight].Value, a[schema.Time].Value, a[schema.Until].Value, a[schema.Action].Value}, nil
}

// begin settles from the first edge whether the file has times and actions.
func (b *Builder) begin(a *Attributes) {
	when, action := a[schema.Time], a[schema.Action]
	if b.Options.TimesIfNamed && when.rank > 0 && (!schema.NamesYears(when.name) || literal.IsYear(string(when.Value))) {
		b.Timed = true
	}
	b.Attributes.begun, b.Attributes.acts = true, action.rank == math.MaxInt || literal.IsPlainChange(string(action.Value))
}

// UnusedSuffix marks, in a decision, a role whose values are not read.
func (b *Builder) UnusedSuffix(r schema.Role) string {
	if r < schema.Weight || b.Wants(r) {
		return ""
	}
	return ", not used"
}

// NodeLabel keeps the best label offered for a node.
type NodeLabel struct {
	Text string
	rank int
}

// Offer keeps the text if it ranks above the label so far.
func (l *NodeLabel) Offer(rank int, text []byte) {
	if rank > l.rank && len(textio.Trim(text)) > 0 {
		l.Text, l.rank = string(text), rank
	}
}

// ChosenAttributes are the names of those that have given each role its values.
func (b *Builder) ChosenAttributes() [schema.Roles]string { return b.Attributes.chosen }

// Choose says which columns or keys are used, by the titles of those that have a role.
func (b *Builder) Choose(noun string, titles [schema.Roles]string) {
	b.Chosen = fmt.Sprintf("using %ss %s and %s as the ends", noun, titles[schema.Source], titles[schema.Target])
	for r, meaning := range [schema.Roles]string{schema.Weight: "the weight", schema.Time: "the time", schema.Until: "the end time", schema.Action: "add or remove"} {
		if titles[r] != "" && b.Wants(schema.Role(r)) {
			b.Chosen += ", " + titles[r] + " as " + meaning
		}
	}
}
