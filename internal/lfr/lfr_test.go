package lfr

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/testing/testgraph"
)

type measured struct {
	degrees, leaving, sizes []int
	degree, mixing          float64
}

// measure also checks what must hold exactly of every network.
func measure(t rapid.TB, p Params, network *Network) measured {
	t.Helper()
	m := measured{degrees: make([]int, p.Nodes), leaving: make([]int, p.Nodes), sizes: make([]int, slices.Max(network.Community)+1)}
	previous, between := graph.Edge{}, 0
	for _, e := range network.Edges {
		if e.U >= e.V || e.U < previous.U || e.U == previous.U && e.V <= previous.V {
			t.Fatalf("%+v: edge %v after %v is a loop, a repeat or out of order", p, e, previous)
		}
		previous = e
		m.degrees[e.U]++
		m.degrees[e.V]++
		if network.Community[e.U] != network.Community[e.V] {
			m.leaving[e.U]++
			m.leaving[e.V]++
			between++
		}
	}
	for _, c := range network.Community {
		m.sizes[c]++
	}
	if len(network.Community) != p.Nodes || slices.Min(m.sizes) < p.MinSize || slices.Max(m.sizes) > p.MaxSize {
		t.Fatalf("%+v: sizes %v", p, m.sizes)
	}
	if most := slices.Max(m.degrees); most > p.MaxDegree {
		t.Fatalf("%+v: a degree of %d", p, most)
	}
	m.degree = 2 * float64(len(network.Edges)) / float64(p.Nodes)
	m.mixing = float64(between) / float64(len(network.Edges))
	return m
}

func generate(t *testing.T, p Params) measured {
	t.Helper()
	network, err := Generate(t.Context(), p)
	if err != nil {
		t.Fatalf("%+v: %v", p, err)
	}
	return measure(t, p, network)
}

func near(t *testing.T, what string, got, want, margin float64) {
	t.Helper()
	if !(math.Abs(got-want) <= margin) {
		t.Errorf("%s is %.4f, want %.4f within %.4f", what, got, want, margin)
	}
}

// exponent is the maximum-likelihood exponent of the values from low to high.
func exponent(values []int, low, high int) float64 {
	count, logs := 0.0, 0.0
	for _, x := range values {
		if x >= low && x <= high {
			count, logs = count+1, logs+math.Log(float64(x))
		}
	}
	best, highest := math.NaN(), math.Inf(-1)
	for e := 0.0; e < 5; e += 0.01 {
		sum := 0.0
		for x := low; x <= high; x++ {
			sum += math.Pow(float64(x), -e)
		}
		if likelihood := -e*logs - count*math.Log(sum); likelihood > highest {
			best, highest = e, likelihood
		}
	}
	return best
}

func TestSparseNetworksComeOutAsAsked(t *testing.T) {
	for _, c := range []struct{ mixing, degreeExponent, sizeExponent float64 }{{0.2, 2, 1}, {0.5, 3, 2}, {0, 2.5, 1.5}} {
		p := Defaults(40_000)
		p.AverageDegree, p.MaxDegree, p.MinSize, p.MaxSize = 8, 40, 20, 150
		p.Mixing, p.DegreeExponent, p.SizeExponent = c.mixing, c.degreeExponent, c.sizeExponent
		m := generate(t, p)
		near(t, "average degree", m.degree, 8, 0.03)
		near(t, "maximum degree", float64(slices.Max(m.degrees)), 40, 1)
		near(t, "mixing", m.mixing, p.Mixing, 0.005)
		near(t, "degree exponent", exponent(m.degrees, 7, 39), p.DegreeExponent, 0.05)
		near(t, "size exponent", exponent(m.sizes, 20, 150), p.SizeExponent, 0.2)
		astray := 0
		for v, degree := range m.degrees {
			if math.Abs(float64(m.leaving[v])-p.Mixing*float64(degree)) > 1 {
				astray++
			}
		}
		near(t, "share of nodes over an edge from their own mixing", float64(astray)/float64(p.Nodes), 0, 0.01)
	}
}

func TestThePapersFamilyComesOutAsAsked(t *testing.T) {
	const seeds = 10
	for _, n := range []int{20, 25, 30, 40, 50, 100, 150, 200} {
		t.Run(fmt.Sprint(n), func(t *testing.T) {
			p := Paper(n)
			var degrees []int
			mixing := 0.0
			for p.Seed = range seeds {
				m := generate(t, p)
				near(t, "average degree", m.degree, 0.3*float64(n), 0.3)
				near(t, "mixing", m.mixing, 0.1, 0.003+16/float64(n*n))
				degrees, mixing = append(degrees, m.degrees...), mixing+m.mixing/seeds
			}
			near(t, "mean mixing", mixing, 0.1, 0.015)
			near(t, "maximum degree", float64(slices.Max(degrees)), float64(n/2), 0)
			if n >= 100 {
				near(t, "degree exponent", exponent(degrees, n/5+1, n/2-1), 2, 0.15)
			}
		})
	}
}

func TestBothFamiliesFitEverySize(t *testing.T) {
	for n := 8; n < 3000; n += 1 + n/25 {
		p := Defaults(n)
		m := generate(t, p)
		near(t, fmt.Sprint("average degree at ", n), m.degree, p.AverageDegree, 0.05+4/float64(n))
		near(t, fmt.Sprint("mixing at ", n), m.mixing, p.Mixing, 0.01+1.5/float64(n))
		if n < 100 {
			generate(t, Paper(n))
		}
	}
}

func TestTheSeedDecides(t *testing.T) {
	p := Defaults(500)
	first, _ := Generate(t.Context(), p)
	again, _ := Generate(t.Context(), p)
	p.Seed++
	other, _ := Generate(t.Context(), p)
	if !reflect.DeepEqual(first, again) || reflect.DeepEqual(first, other) {
		t.Error("want the same network from the same seed, and another from another")
	}
}

func TestImpossibleParametersNameTheirCause(t *testing.T) {
	for cause, change := range map[string]func(*Params){
		"at least 4 nodes":           func(p *Params) { *p = Defaults(-1) },
		"maximum degree must":        func(p *Params) { p.MaxDegree = 1000 },
		"average degree must":        func(p *Params) { p.AverageDegree = math.NaN() },
		"average degree is at least": func(p *Params) { p.AverageDegree = 2 },
		"make more than":             func(p *Params) { p.Nodes = math.MaxInt32 },
		"mixing must":                func(p *Params) { p.Mixing = 1.5 },
		"degree exponent":            func(p *Params) { p.DegreeExponent = -2 },
		"size exponent":              func(p *Params) { p.SizeExponent = math.Inf(1) },
		"the smaller first":          func(p *Params) { p.MinSize = 300 },
		"add up to 1000":             func(p *Params) { p.MinSize, p.MaxSize = 400, 450 },
		"needs two communities":      func(p *Params) { p.MinSize, p.MaxSize = 600, 1000 },
		"lower the degrees":          func(p *Params) { p.MinSize, p.MaxSize = 5, 10 },
	} {
		p := Defaults(1000)
		change(&p)
		if _, err := Generate(t.Context(), p); !errors.Is(err, ErrImpossible) || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestAnyParametersEndInASimpleGraphOrAnError(t *testing.T) {
	testgraph.Property(t, func(t *rapid.T) {
		p := Params{Nodes: rapid.IntRange(4, 80).Draw(t, "nodes"), Seed: rapid.Uint64().Draw(t, "seed")}
		p.MaxDegree = rapid.IntRange(1, p.Nodes-1).Draw(t, "max degree")
		p.AverageDegree = max(1, float64(p.MaxDegree)*rapid.Float64Range(0.5, 1).Draw(t, "average"))
		p.Mixing = rapid.Float64Range(0, 1).Draw(t, "mixing")
		p.DegreeExponent = rapid.Float64Range(0, 10).Draw(t, "degree exponent")
		p.SizeExponent = rapid.Float64Range(0, 10).Draw(t, "size exponent")
		p.MinSize = rapid.IntRange(2, p.Nodes).Draw(t, "min size")
		p.MaxSize = rapid.IntRange(p.MinSize, p.Nodes).Draw(t, "max size")
		if network, err := Generate(t.Context(), p); err == nil {
			measure(t, p, network)
		} else if !errors.Is(err, ErrImpossible) {
			t.Fatal(err)
		}
	})
}

func TestCancellationStopsIt(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Generate(ctx, Defaults(1000)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkGenerate(b *testing.B) {
	for _, nodes := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint(10*nodes, "edges"), func(b *testing.B) {
			for b.Loop() {
				if _, err := Generate(b.Context(), Defaults(nodes)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
