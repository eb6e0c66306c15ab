//go:build unix

package processes_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

func TestAStrayTimeCostsNoOtherEdgeAndRealJumpsPass(t *testing.T) {
	server := serveOnOnePort(t)
	url := server.Ready("nats")
	admin, env := testproc.Connect(t, url), []string{"NATS_URL=" + url}
	now := time.Now().UTC().Truncate(time.Second)
	past, future := now.AddDate(-20, 0, 0), now.AddDate(36, 0, 0)
	stamp := func(at time.Time) string { return at.Format(time.RFC3339) }

	edges := 0
	// fileOf has one new edge at each time.
	fileOf := func(times ...time.Time) string {
		text := "source,target,time\n"
		for _, at := range times {
			edges++
			text += fmt.Sprintf("hub,n%d,%s\n", edges, stamp(at))
		}
		return writeFile(t, "edges.csv", text)
	}
	feed := func(graph string, status int, says string, edgesAfter int, args ...string) {
		t.Helper()
		expect(t, status, says, env, append([]string{"feed", "--graph", graph, "--window", "1h", "--exact", "off"}, args...)...)
		if got := admin.Analyze(graph, wire.Update{}).Graph.Edges; got != edgesAfter {
			t.Errorf("%s has %d edges after %v, want %d", graph, got, args, edgesAfter)
		}
	}

	feed("live", 0, "after 2 changes", 2, fileOf(now, now))
	feed("live", 1, "1 edge rejected for a stray time", 4, fileOf(now, future, now))
	feed("live", 0, "skipped 1 bad row", 5, fileOf(future, now), "--skip-bad-rows")
	feed("live", 1, "1 update rejected", 5, fileOf(now, future), "--replace")
	stops := fileOf(now, future)
	feed("live", 1, "or with --clock "+stamp(future), 6, stops, "--resume")

	server.Kill()
	server.Restart()
	server.Ready("nats")
	feed("live", 0, "after 1 change", 7, fileOf(now))
	feed("live", 0, "after 1 change", 1, stops, "--resume", "--clock", stamp(future))
	feed("live", 0, "the graph's clock, "+stamp(future), 1, fileOf(now, now))
	feed("live", 0, `"late":1`, 1, fileOf(now), "--json")
	feed("live", 0, "after 2 changes", 3, fileOf(now, now), "--clock", "now")
	feed("live", 0, "skipped 1 bad row", 1, fileOf(now, future), "--replace", "--skip-bad-rows")

	feed("history", 0, "after 2 changes", 2, fileOf(past, past))
	feed("history", 0, "after 3 changes", 1, fileOf(past.AddDate(5, 0, 0), past.AddDate(15, 0, 0), now), "--batch", "1")

	feed("simulation", 0, "after 2 changes", 2, fileOf(future, future.Add(time.Minute)))
	feed("simulation", 0, "after 1 change", 1, fileOf(future.Add(14*time.Hour)))
	feed("simulation", 0, "after 1 change", 1, fileOf(future.AddDate(0, 0, 4)))
	later := future.AddDate(1, 0, 0)
	feed("simulation", 0, "after 0 changes", 0, writeFile(t, "jump.jsonl", fmt.Sprintf(`{"time": %q}`, stamp(later))))
	feed("simulation", 0, "after 1 change", 1, fileOf(later))

	// Any other producer is told which time it was.
	_, err := admin.Client.Apply(admin.Ctx, "history", wire.Update{Add: []wire.Edge{{Source: "a", Target: "b", Time: future}}})
	rejection, is := errors.AsType[*wire.Rejection](err)
	if !is || !rejection.StrayTime.Equal(future) || !strings.Contains(rejection.Reason, "--max-time-jump") {
		t.Errorf("the stray edge gave %v", err)
	}
}
