package pipeline

import (
	"context"
	"errors"
	"log/slog"
	"runtime"
	"testing"
	"testing/synctest"
	"time"
)

const mib = 1 << 20

// memoryOf400MiB has 300 MiB to give, less the little that the test itself holds.
func memoryOf400MiB(dropCaches func()) *Memory {
	return newMemory(400*mib, &Health{log: slog.New(slog.DiscardHandler), stalls: map[stallKey]Stall{}}, dropCaches)
}

func needOf(graph string, bytes int64) Need {
	return Need{Service: "test", Graph: graph, Work: "working", Bytes: bytes}
}

func nothing(context.Context) error { return nil }

func TestAJobWaitsForRoomAndSmallOnesPassIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m, finish, second := memoryOf400MiB(func() {}), make(chan error), make(chan error, 1)
		go m.Within(t.Context(), needOf("first", 200*mib), func(context.Context) error { return <-finish }) //nolint:errcheck // it is what the test sends
		synctest.Wait()
		go func() { second <- m.Within(t.Context(), needOf("second", 200*mib), nothing) }()
		time.Sleep(memoryPatience + time.Second)

		if stalls := m.health.Stalls(); len(second) > 0 || len(stalls) != 1 || stalls[0].Graph != "second" {
			t.Errorf("the second job did not wait in plain sight: %v", stalls)
		}
		if err := m.Within(t.Context(), needOf("small", mib), nothing); err != nil {
			t.Error(err)
		}
		finish <- nil
		if err := <-second; err != nil || len(m.health.Stalls()) > 0 {
			t.Errorf("once there was room: %v, %v", err, m.health.Stalls())
		}
	})
}

func TestWhatTheProcessHoldsCountsButCachesGiveWay(t *testing.T) {
	held, cached := make([]byte, 100*mib), make([]byte, 100*mib)
	m := memoryOf400MiB(func() { cached = nil })
	if err := m.Within(t.Context(), needOf("g", 150*mib), nothing); err != nil || cached != nil {
		t.Errorf("a job that fits without the cache: %v", err)
	}
	err := m.Within(t.Context(), needOf("g", 250*mib), nothing)
	if short, is := errors.AsType[*MemoryError](err); !is || short.Free > 200*mib {
		t.Errorf("a job that does not fit beside what is held: %v", err)
	}
	runtime.KeepAlive(held)
}

func TestWorkDoesNotWaitForItself(t *testing.T) {
	m := memoryOf400MiB(func() {})
	err := m.Within(t.Context(), needOf("g", 200*mib), func(ctx context.Context) error {
		return m.Within(ctx, needOf("g", 200*mib), nothing)
	})
	if err != nil {
		t.Error(err)
	}
}
