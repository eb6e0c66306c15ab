package track

import (
	"cmp"
	"hash/fnv"
	"slices"
	"strconv"

	"github.com/lingergraph/linger/internal/graph"
)

const (
	// kinship is the Jaccard similarity from which a pick is an earlier one, changed.
	kinship = 0.3
	// A pick that drops out keeps its id for nameMemory versions, if it is among the last mostDormant to do so.
	nameMemory  = 20
	mostDormant = 10
	// rivals is how many earlier picks, the nearest in size, a pick is compared
	// with. It keeps the cost linear when thousands of peaks are picked.
	rivals = 32
	// sketchSize makes a similarity exact for sets up to this size, and good to about 0.04 for others.
	sketchSize = 128
)

// names gives picks ids that last. They are numbered apart from the groups, which the group service names.
type names struct {
	Last int `msgpack:"last"`
	// Recent has the last version's picks, and then the dormant ones, the latest first.
	Recent []name `msgpack:"recent"`
}

type name struct {
	ID     string `msgpack:"id"`
	Sketch sketch `msgpack:"sketch"`
	// Absent counts the versions since it was a pick.
	Absent int `msgpack:"absent,omitempty"`
}

// assign gives each set the id of the earlier pick most like it, one to one, or else a new one.
func (n *names) assign(sets []sketch) (ids []string) {
	earlier := n.Recent
	ids, taken := make([]string, len(sets)), make([]bool, len(earlier))
	for _, m := range matches(sets, earlier) {
		if ids[m.set] == "" && !taken[m.earlier] {
			ids[m.set], taken[m.earlier] = earlier[m.earlier].ID, true
		}
	}
	n.Recent = nil
	for i, set := range sets {
		if ids[i] == "" {
			n.Last++
			ids[i] = "p" + strconv.Itoa(n.Last)
		}
		n.Recent = append(n.Recent, name{ID: ids[i], Sketch: set})
	}
	for i, old := range earlier {
		if old.Absent++; !taken[i] && old.Absent <= nameMemory && len(n.Recent) < len(sets)+mostDormant {
			n.Recent = append(n.Recent, old)
		}
	}
	return ids
}

type match struct {
	set, earlier int
	similarity   float64
}

// matches lists the pairs that are kin, the most alike first.
func matches(sets []sketch, earlier []name) (found []match) {
	bySize := graph.Identity(len(earlier))
	slices.SortStableFunc(bySize, func(a, b int32) int { return cmp.Compare(earlier[a].Sketch.Size, earlier[b].Sketch.Size) })
	for i, set := range sets {
		nearest, _ := slices.BinarySearchFunc(bySize, set.Size, func(e int32, size int) int { return cmp.Compare(earlier[e].Sketch.Size, size) })
		first := max(0, min(nearest-rivals/2, len(bySize)-rivals))
		for _, e := range bySize[first:min(first+rivals, len(bySize))] {
			if similarity := set.jaccard(earlier[e].Sketch); similarity >= kinship {
				found = append(found, match{i, int(e), similarity})
			}
		}
	}
	slices.SortFunc(found, func(a, b match) int {
		return cmp.Or(cmp.Compare(b.similarity, a.similarity), cmp.Compare(a.earlier, b.earlier), cmp.Compare(a.set, b.set))
	})
	return found
}

// sketch stands for a set of labels by their smallest hashes (Broder's MinHash),
// so that the record does not grow with the picks.
type sketch struct {
	Size   int      `msgpack:"size"`
	Lowest []uint32 `msgpack:"lowest"`
}

func sketchOf(labels []string) sketch {
	s := sketch{Size: len(labels)}
	for _, label := range labels {
		hash := hashOf(label)
		if len(s.Lowest) == sketchSize && hash >= s.Lowest[sketchSize-1] {
			continue
		}
		place, _ := slices.BinarySearch(s.Lowest, hash)
		s.Lowest = slices.Insert(s.Lowest[:min(len(s.Lowest), sketchSize-1)], place, hash)
	}
	return s
}

// hashOf must not change, since sketches are stored. The multiplication spreads labels that differ only at the end.
func hashOf(label string) uint32 {
	h := fnv.New64a()
	h.Write([]byte(label))
	return uint32(h.Sum64() * 0x9e3779b97f4a7c15 >> 32)
}

// jaccard is the share of the union's smallest hashes that both sets have, within what their sizes allow.
func (s sketch) jaccard(other sketch) float64 {
	shared, union := 0, 0
	for a, b := s.Lowest, other.Lowest; union < sketchSize && len(a)+len(b) > 0; union++ {
		switch {
		case len(b) == 0 || len(a) > 0 && a[0] < b[0]:
			a = a[1:]
		case len(a) == 0 || b[0] < a[0]:
			b = b[1:]
		default:
			a, b, shared = a[1:], b[1:], shared+1
		}
	}
	return min(float64(shared)/float64(max(union, 1)), float64(min(s.Size, other.Size))/float64(max(s.Size, other.Size, 1)))
}
