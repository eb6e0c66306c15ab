package follow

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"testing"

	"github.com/lingergraph/linger/internal/graph"
)

// history is a checkpoint that uses most fields, a change to its graph, and the decision on that.
type history struct {
	checkpoint []byte
	change     *graph.Delta
	decision   Decision
}

func newHistory(tb testing.TB) history {
	weighed := func(edges [][2]string) *graph.Graph {
		return weigh(build(edges), 1, func(u, v int32) int64 { return 10 + int64(u+v)%3 })
	}
	s := subscribe(tb)
	s.options.MinK = 3
	s.advance(weighed(chain(a[:5], b[:4], c[:4], d[:4])))
	s.advance(weighed(chain(a[:5], b[:4], d[:4])))
	h := history{checkpoint: s.checkpoint(s.tracker)}
	h.change = difference(s.graph, weighed(chain(slices.Concat(a[:4], b[:4]), c[:4], d[:5])))
	s.tracker.Apply(h.change)
	var err error
	h.decision, _, err = s.tracker.Decide(tb.Context(), s.options)
	s.must(err)
	return h
}

// replay goes on to a decision of its own, which trips over any state that is unsound.
func (h history) replay(tb testing.TB) error {
	tracker := New()
	if err := tracker.UnmarshalBinary(h.checkpoint); err != nil {
		return err
	}
	tracker.Apply(h.change)
	if _, err := tracker.Adopt(h.decision); err != nil {
		return err
	}
	tracker.Load(build(chain(a, b, c)))
	if _, _, err := tracker.Decide(tb.Context(), Options{}); err != nil {
		return err
	}
	stored, err := tracker.MarshalBinary()
	if err == nil {
		err = New().UnmarshalBinary(stored)
	}
	if err != nil {
		tb.Fatalf("what was accepted cannot be stored again: %v", err)
	}
	return nil
}

// resealed mends the checksum, so that damage reaches what lies behind it.
func resealed(data []byte) []byte {
	body := slices.Clone(data[:max(0, len(data)-crc32.Size)])
	return binary.LittleEndian.AppendUint32(body, crc32.ChecksumIEEE(body))
}

func TestDamagedBytesAreRefused(t *testing.T) {
	h := newHistory(t)
	if err := h.replay(t); err != nil {
		t.Fatal(err)
	}
	for _, part := range []*[]byte{&h.checkpoint, (*[]byte)(&h.decision)} {
		whole := *part
		for i := range whole {
			flipped := slices.Clone(whole)
			flipped[i] ^= 1 << (i % 8)
			for _, *part = range [][]byte{flipped, whole[:i], resealed(whole[:i])} {
				if err := h.replay(t); err == nil {
					t.Fatalf("damage at byte %d of %d was accepted", i, len(whole))
				}
			}
			*part = resealed(flipped)
			_ = h.replay(t) // it may be another sound state
		}
		*part = resealed(append([]byte{storedVersion + 1}, whole[1:]...))
		if err := h.replay(t); !errors.Is(err, errNewer) {
			t.Errorf("a later version gave %v", err)
		}
		*part = whole
	}
}

func FuzzStored(f *testing.F) {
	h := newHistory(f)
	f.Add(h.checkpoint, []byte(h.decision))
	f.Fuzz(func(t *testing.T, checkpoint, decision []byte) {
		_ = history{resealed(checkpoint), h.change, resealed(decision)}.replay(t)
	})
}

func TestADecisionFitsOnlyItsOwnStep(t *testing.T) {
	h, tracker := newHistory(t), New()
	if err := tracker.UnmarshalBinary(h.checkpoint); err != nil {
		t.Fatal(err)
	}
	if _, err := tracker.Adopt(h.decision); !errors.Is(err, errMisfit) {
		t.Errorf("without its change: %v", err)
	}
	tracker.Apply(h.change)
	if _, err := tracker.MarshalBinary(); err == nil {
		t.Error("an undecided change was stored")
	}
	if _, err := tracker.Adopt(h.decision); err != nil {
		t.Fatal(err)
	}
	if _, err := tracker.Adopt(h.decision); !errors.Is(err, errMisfit) {
		t.Errorf("a second time: %v", err)
	}
}

func TestARefusedCheckpointLeavesTheTrackerAsItWas(t *testing.T) {
	s := subscribe(t)
	s.advance(build(chain(a, b)))
	before := s.checkpoint(s.tracker)
	if err := s.tracker.UnmarshalBinary(before[1:]); err == nil || !bytes.Equal(s.checkpoint(s.tracker), before) {
		t.Errorf("got %v, or another state", err)
	}
}

func TestTheStateStaysBoundedWhileNewGroupsComeForEver(t *testing.T) {
	s := subscribe(t)
	s.alone = true
	var largest [2]int
	for version := range 240 {
		s.advance(build(chain(nodes(fmt.Sprint("g", 1000+version), 20), a)))
		largest[version/120] = max(largest[version/120], len(s.checkpoint(s.tracker)))
	}
	if len(s.known) != 241 || largest[1] > largest[0]*11/10 {
		t.Errorf("%d groups took states of %v bytes", len(s.known), largest)
	}
}
