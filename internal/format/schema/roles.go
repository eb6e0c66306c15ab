// Package schema finds which columns, keys or attributes play which part in an edge.
package schema

import (
	"slices"
	"strings"

	"github.com/lingergraph/linger/internal/format/fault"
	"github.com/lingergraph/linger/internal/format/items"
	"github.com/lingergraph/linger/internal/format/literal"
)

// Role is what a column or an attribute gives to an edge.
type Role int

// The roles, and their number.
const (
	Source Role = iota
	Target
	Weight
	Time
	Until  // when the edge ends
	Action // whether the row adds the edge or removes it
	Roles
)

// RoleNames are the roles as users write them.
var RoleNames = []string{"source", "target", "weight", "time", "until", "action"}

func (r Role) String() string { return RoleNames[r] }

// RoleNamed finds the role that a word stands for.
func RoleNamed(name string) (Role, bool) {
	switch name = strings.ToLower(name); name {
	case "start":
		return Time, true
	case "end":
		return Until, true
	}
	i := slices.Index(RoleNames, name)
	return Role(i), i >= 0
}

// Absent is the place of a role that no column has.
const Absent = -1

// Places holds the column of each role.
type Places [Roles]int

// EndsAt gives places to the source and the target alone.
func EndsAt(source, target int) Places {
	return Places{source, target, Absent, Absent, Absent, Absent}
}

// String is the list of columns that gives these places.
func (p Places) String() string {
	entries := slices.Repeat([]string{"_"}, slices.Max(p[:])+1)
	for r, c := range p {
		if c != Absent {
			entries[c] = Role(r).String()
		}
	}
	return strings.Join(entries, ",")
}

// Columns is what the user says of the columns.
type Columns struct {
	Names   [Roles]string // the header name or column number given for each role
	Order   []string      // the entries, if all are roles or _
	skipped [Roles]bool   // roles passed over with _ in a list of names
}

// ParseColumns reads the option that gives columns their roles.
func ParseColumns(entries []string) (Columns, error) {
	var spec Columns
	var plain []string
	positional := areRoles(entries)
	for _, entry := range entries {
		entry = strings.TrimSpace(entry)
		left, name, assigned := strings.Cut(entry, "=")
		r, isRole := RoleNamed(left)
		// Among names, as in user,action or start,end, such a word is a name too.
		isRole = isRole && (assigned || positional || isBasicRole(left))
		switch {
		case entry == "" || isRole && assigned && name == "":
			return spec, fault.BadOption(fault.Columns, "an entry is empty; use _ to skip a column")
		case isRole && spec.Names[r] != "" && (r != Target || !positional): // an adjacency list has several targets
			return spec, fault.BadOption(fault.Columns, "%s is given twice", r)
		case isRole && assigned:
			spec.Names[r] = name
		case isRole:
			spec.Names[r] = entry
		default:
			plain = append(plain, entry)
		}
		spec.Order = append(spec.Order, strings.ToLower(entry))
	}
	if positional && len(entries) > 0 {
		if spec.Names[Source] == "" || spec.Names[Target] == "" {
			return spec, fault.BadOption(fault.Columns, "a list of roles needs source and target, as in source,target,weight; to name one column, write weight=NAME")
		}
		return spec, nil
	}
	spec.Order = nil
	err := spec.fill(plain)
	return spec, err
}

// areRoles tells a list of roles from a list of names, some of which may be spelled as roles are.
func areRoles(entries []string) bool {
	basic, further := false, false
	for _, entry := range entries {
		entry = strings.TrimSpace(entry)
		switch _, isRole := RoleNamed(entry); {
		case isBasicRole(entry):
			basic = true
		case isRole:
			further = true
		case entry != "_":
			return false
		}
	}
	return basic || !further
}

func isBasicRole(word string) bool { return slices.Contains(RoleNames[:Until], strings.ToLower(word)) }

// fill gives plain names to the roles that are still open, in order.
func (s *Columns) fill(names []string) error {
	for r := range Roles {
		if s.Names[r] != "" || len(names) == 0 {
			continue
		}
		if s.skipped[r] = names[0] == "_"; !s.skipped[r] {
			s.Names[r] = names[0]
		}
		names = names[1:]
	}
	if slices.ContainsFunc(names, func(name string) bool { return name != "_" }) {
		return fault.BadOption(fault.Columns, "names stand for source, target, weight, time, until and action, so there are at most six")
	}
	if (s.Names[Source] == "") != (s.Names[Target] == "") {
		return fault.BadOption(fault.Columns, "name both the source and the target, or neither")
	}
	return nil
}

// GivesEnds says whether the user chose the source and the target.
func (s *Columns) GivesEnds() bool { return s.Names[Source] != "" }

// LeavesOut says whether the user listed the columns and gave none this role.
func (s *Columns) LeavesOut(r Role) bool {
	return s.Names[r] == "" && (s.Order != nil || s.skipped[r])
}

// IsSatisfiedBy says whether a header has every name that the user gave.
func (s *Columns) IsSatisfiedBy(names []string) bool {
	words := slices.DeleteFunc(slices.Clone(s.Names[:]), func(name string) bool { return name == "" || literal.IsDigits(name) })
	return len(words) > 0 && items.All(words, func(name string) bool { return FindName(names, name) >= 0 })
}

// FindName finds a name as it is spelled, or else by its letters and digits. It gives -1 for none.
func FindName(names []string, name string) int {
	if i := slices.Index(names, name); i >= 0 {
		return i
	}
	return slices.IndexFunc(names, func(other string) bool { return Squash(other) == Squash(name) && Squash(name) != "" })
}
