package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/lingergraph/linger/internal/format/build"
	"github.com/lingergraph/linger/internal/format/fault"
)

func spell(r Record) string {
	text := fmt.Sprintf("%d %s>%s:%v", r.Line, r.Source, r.Target, r.Weight)
	if !r.Time.IsZero() {
		text += "@" + stamp(r.Time.UnixNano())
	}
	return text
}

// Each step writes some text, and names the record that must have come of it before any more is written.
func TestFollowHandsOverEachLineAtOnce(t *testing.T) {
	for name, c := range map[string]struct {
		options Options
		steps   []string
	}{
		"spaces":      {Options{}, []string{"a b\n", "1 a>b:1", "b ", "", "c\n", "2 b>c:1"}},
		"numbers":     {weighted, []string{"# log\n", "", "3 2 1\n", "2 3>2:1", "1 2 0.5\n", "3 1>2:0.5"}},
		"header":      {Options{TimesIfNamed: true}, []string{"ts,from,to\r", "", "\n5,a,b\r", "2 a>b:1@5", "\n6,b,c\r\n", "3 b>c:1@6"}},
		"like a mark": {Options{}, []string{"P K\n", "1 P>K:1"}},
		"like GML":    {Options{}, []string{"graph theory\n", "1 graph>theory:1"}},
		"like DIMACS": {Options{}, []string{"c d 1\n", "1 c>d:1"}},
		"numbered":    {Options{}, []string{"user1 user2\n", "1 user1>user2:1"}},
		"node1,node2": {Options{}, []string{"node1,node2\n", "", "a,b\n", "2 a>b:1"}},
		"hashtags":    {Options{}, []string{"#go #zig\n", "1 #go>#zig:1"}},
		"accents":     {Options{}, []string{"é\xc3", "", "\xa9 b\n", "1 éé>b:1"}},
		"JSON Lines":  {weighted, []string{`{"from":1,"to":"b","weight":2}` + "\n", "1 1>b:2", `["b","c",3]` + "\n", "2 b>c:3"}},
	} {
		t.Run(name, func(t *testing.T) { checkSteps(t, c.options, c.steps) })
	}
}

func checkSteps(t *testing.T, options Options, steps []string) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r, w := io.Pipe()
		records, done := make(chan string, 10), make(chan error)
		go func() {
			done <- Follow(t.Context(), r, options, func(r Record) error { records <- spell(r); return nil })
		}()
		for step := range slices.Chunk(steps, 2) {
			_, _ = w.Write([]byte(step[0]))
			synctest.Wait()
			got := ""
			for len(records) > 0 {
				got += <-records
			}
			if got != step[1] {
				t.Errorf("after %q got %q, want %q", step[0], got, step[1])
			}
		}
		w.Close()
		if err := <-done; err != nil {
			t.Error(err)
		}
	})
}

func TestFollowEndsWithItsContextOrItsCaller(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	r, w := io.Pipe()
	defer w.Close()
	go func() { _, _ = w.Write([]byte("a b\n")) }()
	if err := Follow(ctx, r, Options{}, func(Record) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	full := errors.New("full")
	if err := Follow(t.Context(), strings.NewReader("a b\n"), Options{}, func(Record) error { return full }); !errors.Is(err, full) {
		t.Errorf("refused: %v", err)
	}
}

func TestFollowStopsAtABadLine(t *testing.T) {
	var got, heard []string
	o := Options{Notify: func(note fault.Note) { heard = append(heard, note.Text) }}
	err := Follow(t.Context(), strings.NewReader("a b 2\nb\nc d 3\n"), o, func(r Record) error { got = append(got, spell(r)); return nil })
	if err == nil || !strings.Contains(err.Error(), "line 2") || !slices.Equal(got, []string{"1 a>b:1"}) || !slices.Contains(heard, build.IgnoredWeights) {
		t.Fatalf("records %q, notes %q, error %v", got, heard, err)
	}
}

func TestFollowGivesWhatReadGives(t *testing.T) {
	for name, text := range everyFormat(t) {
		want, err := Read(t.Context(), strings.NewReader(text), "-", Options{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		var got build.Builder
		err = Follow(t.Context(), strings.NewReader(text), Options{}, func(r Record) error {
			if source := got.Node([]byte(r.Source)); r.Target != "" {
				got.Ends = append(got.Ends, source, got.Node([]byte(r.Target)))
			}
			return nil
		})
		if err != nil || outline(&got.Network) != outline(want) {
			t.Errorf("%s: got %s, %v", name, outline(&got.Network), err)
		}
	}
}

func TestFollowHandsOverIsolatedNodes(t *testing.T) {
	var got []string
	err := Follow(t.Context(), strings.NewReader("graph { a -- b; c }"), Options{}, func(r Record) error { got = append(got, spell(r)); return nil })
	if err != nil || !slices.Equal(got, []string{"0 a>b:1", "0 c>:1"}) {
		t.Fatalf("got %q, %v", got, err)
	}
}
