package search

import (
	"encoding/binary"
	"hash/crc32"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/community"
	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/lfr"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

// edited is the largest component of g without some edges and with some more.
func edited(g *graph.Graph, remove func(u, v int32) bool, add ...[2]string) *graph.Graph {
	for v := range int32(g.Nodes()) {
		for _, u := range g.Neighbors(v) {
			if u < v && !remove(u, v) {
				add = append(add, [2]string{g.Label(u), g.Label(v)})
			}
		}
	}
	return largestComponent(testgraph.FromLabels(add))
}

func after(r *Result) Previous { return Previous{Graph: r.g, Memory: r.Memory()} }

func noEdge(_, _ int32) bool { return false }

// rewired replaces about count edges with random ones.
func rewired(g *graph.Graph, count int, random *rand.Rand) *graph.Graph {
	add := make([][2]string, count)
	for i := range add {
		add[i] = [2]string{g.Label(random.Int32N(int32(g.Nodes()))), g.Label(random.Int32N(int32(g.Nodes())))}
	}
	return edited(g, func(_, _ int32) bool { return random.IntN(g.Edges()) < count }, add...)
}

func TestAnUnchangedGraphKeepsItsSets(t *testing.T) {
	// The near-tree has many sets of equal score.
	for _, g := range []*graph.Graph{planted(t, sparseLFR(150)), hubs(300, 1), planted(t, sparseLFR(1500))} {
		cold := draw(t, g, atEffort(0.04), Previous{})
		warm := draw(t, g, atEffort(0.04), after(cold))
		if cold.Warm() || !warm.Warm() || warm.Method(40) != "carried" {
			t.Errorf("warm: %v then %v, by %s", cold.Warm(), warm.Warm(), warm.Method(40))
		}
		for k := 2; k < min(300, g.Nodes()); k++ {
			if cold.Curve()[k].Better(warm.Curve()[k]) {
				t.Errorf("%d nodes: size %d got worse", g.Nodes(), k)
			}
		}
		for _, k := range cold.Pick("top", 10, 0, 0) {
			// Sweeping a carried order can meet a better set.
			if !slices.Equal(cold.Set(k).Members, warm.Set(k).Members) && !warm.Curve()[k].Better(cold.Curve()[k]) {
				t.Errorf("%d nodes: the peak at %d changed", g.Nodes(), k)
			}
		}
	}
}

func TestRemovalsAreRepaired(t *testing.T) {
	g := hubs(1200, 1)
	for _, anchorLabel := range []string{"none", "1"} {
		p := atEffort(0.03)
		p.Anchor = g.Find(anchorLabel)
		cold := draw(t, g, p, Previous{})
		// Taking nodes out of the best sets splits them, and renumbers the rest.
		gone := []int32{cold.Set(20).Members[10], cold.Set(300).Members[150], cold.Set(900).Members[450]}
		next := edited(g, func(u, v int32) bool { return slices.Contains(gone, u) || slices.Contains(gone, v) }, [2]string{"new", "1"})
		p.Anchor = next.Find(anchorLabel)
		warm := draw(t, next, p, after(cold))
		if warm.history.drift == 0 {
			t.Fatal("a small change got a full search")
		}
		verifySizes(t, next, warm, p.Anchor, 1)
	}
}

func TestABrokenSetLeavesNoDipInTheCurve(t *testing.T) {
	shape := sparseLFR(6000)
	shape.AverageDegree = 4
	g, p, random := planted(t, shape), atEffort(0.1), rand.New(rand.NewPCG(3, 4))
	result := draw(t, g, p, Previous{})
	for range 4 {
		g = rewired(g, 40, random)
		result = draw(t, g, p, after(result))
		wantNoDip(t, result.Curve())
	}
}

func TestANewCommunityIsFoundAtOnce(t *testing.T) {
	g := planted(t, sparseLFR(3000))
	cold := draw(t, g, atEffort(0.04), Previous{})
	for _, size := range []int{6, 45} {
		add := [][2]string{{"new0", g.Label(0)}}
		for v := range size {
			for u := range v {
				add = append(add, [2]string{"new" + strconv.Itoa(u), "new" + strconv.Itoa(v)})
			}
		}
		warm := draw(t, edited(g, noEdge, add...), atEffort(0.04), after(cold))
		if want := (community.Score{Internal: int64(len(add) - 1), Cut: 1}); warm.Curve()[size] != want || warm.history.drift == 0 {
			t.Errorf("size %d scores %+v, want %+v without a full search", size, warm.Curve()[size], want)
		}
	}
}

func TestSetsFromDownstreamWinTies(t *testing.T) {
	g := testgraph.Path(20)
	memory := draw(t, g, atEffort(0.04), Previous{}).Memory()
	for _, members := range [][]int32{{0, 1, 2}, {17, 18, 19}} {
		previous := Previous{Graph: g, Memory: memory, Sets: []community.Set{{Members: members}, {Members: []int32{-4, 5, 5, 99}}}}
		if got := draw(t, g, atEffort(0.04), previous).Set(3).Members; !slices.Equal(got, members) {
			t.Errorf("got %v, want %v", got, members)
		}
	}
}

func TestQualityAndMemoryHoldOverManyVersions(t *testing.T) {
	g, p, random := planted(t, sparseLFR(600)), atEffort(0.025), rand.New(rand.NewPCG(5, 6))
	result := draw(t, g, p, Previous{})
	fullSearches := 0
	for range 50 {
		g = rewired(g, 11, random)
		if result = draw(t, g, p, after(result)); result.history.drift == 0 {
			fullSearches++
		}
	}
	verifySizes(t, g, result, graph.NoNode, 7)
	if fullSearches != 1 {
		t.Errorf("%d full searches, want one for the accumulated change", fullSearches)
	}
	if warm, cold := meanAlpha(result), meanAlpha(draw(t, g, p, Previous{})); warm < 0.99*cold {
		t.Errorf("mean alpha drifted to %v against a cold %v", warm, cold)
	}
	remembered := 0
	for _, order := range result.keptOrders() {
		remembered += len(order)
	}
	if most := keptSmallNodes + (keptPeaks+12)*g.Nodes(); remembered > most {
		t.Errorf("the memory lists %d nodes, want at most %d", remembered, most)
	}
	if largeChange := draw(t, rewired(g, 200, random), p, after(result)); largeChange.history.drift != 0 {
		t.Error("a large change got no full search")
	}
}

func TestThreadsDoNotChangeAWarmResult(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	g, p := hubs(1500, 1), atEffort(0.025)
	previous := after(draw(t, g, p, Previous{}))
	g = rewired(g, 10, rand.New(rand.NewPCG(7, 8)))
	one := draw(t, g, p, previous)
	runtime.GOMAXPROCS(7)
	sameSets(t, one, draw(t, g, p, previous))
}

func TestMemoryRoundTrips(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		n := rapid.IntRange(1, 300).Draw(t, "nodes")
		want := memory{nodes: n, history: history{
			epoch: rapid.Uint64().Draw(t, "epoch"), drift: rapid.Uint64().Draw(t, "drift"),
		}}
		want.orders = rapid.SliceOf(rapid.SliceOf(rapid.Int32Range(0, int32(n-1)))).Draw(t, "orders")
		got, ok := decodeMemory(want.encode(), n)
		if !ok || got.epoch != want.epoch || got.drift != want.drift || !slices.EqualFunc(got.orders, want.orders, slices.Equal) {
			t.Fatalf("got %+v, %v", got, ok)
		}
	})
}

func TestDamagedMemoryIsHarmless(t *testing.T) {
	g, p := testgraph.Karate(t), atEffort(0.01)
	sound := draw(t, g, p, Previous{}).Memory()
	for at := range sound {
		damaged := slices.Clone(sound)
		damaged[at] ^= 0x81 >> (at % 3)
		if _, ok := decodeMemory(damaged, g.Nodes()); ok {
			t.Fatalf("damage at byte %d went unseen", at)
		}
		// With a right checksum, whatever is accepted must still give sound sets.
		for _, body := range [][]byte{damaged[:len(damaged)-crc32.Size], damaged[:at]} {
			sealed := binary.LittleEndian.AppendUint32(slices.Clone(body), crc32.ChecksumIEEE(body))
			if _, ok := decodeMemory(sealed, g.Nodes()); ok && at%4 == 0 {
				verifySizes(t, g, draw(t, g, p, Previous{Graph: g, Memory: sealed}), graph.NoNode, 1)
			}
		}
	}
	if draw(t, g, p, Previous{Graph: g, Memory: []byte("not a memory")}).Warm() {
		t.Error("nonsense was taken for a memory")
	}
	if draw(t, g, p, Previous{Graph: testgraph.Path(35), Memory: sound}).Warm() {
		t.Error("the memory of another graph was used")
	}
}

// BenchmarkWarm is one version of 100 edge changes. Compare it with BenchmarkPlanted/nodes=10000.
func BenchmarkWarm(b *testing.B) {
	g, p := planted(b, lfr.Defaults(10_000)), atEffort(1)
	previous := after(draw(b, g, p, Previous{}))
	g = rewired(g, 50, rand.New(rand.NewPCG(1, 1)))
	for b.Loop() {
		result := draw(b, g, p, previous)
		result.Pick("top", 10, 0, 0)
		b.ReportMetric(float64(len(result.Memory())), "memory-bytes")
	}
}
