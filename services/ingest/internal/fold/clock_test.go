package fold

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/lingergraph/linger/internal/limits"
	"github.com/lingergraph/linger/shared/wire"
)

func dated(pair string, at time.Time) wire.Edge {
	return wire.Edge{Source: pair[:1], Target: pair[1:], Time: at}
}

func TestAStrayTimeIsRejectedAndOtherJumpsAreNot(t *testing.T) {
	hour, year := seconds(3600), seconds(365*24*3600)
	past, future := epoch.AddDate(-20, 0, 0), epoch.AddDate(36, 0, 0)
	at := func(times ...time.Time) (u wire.Update) {
		for _, at := range times {
			u.Add = append(u.Add, dated("ab", at))
		}
		return u
	}
	for name, c := range map[string]struct {
		window   *wire.Duration
		before   []wire.Update
		update   wire.Update
		rejected bool
	}{
		"a stray edge":             {hour, []wire.Update{at(epoch)}, at(future), true},
		"in a historic feed":       {hour, []wire.Update{at(past)}, at(future), true},
		"in the first batch":       {hour, nil, at(epoch, future, epoch), true},
		"on arrival time":          {hour, []wire.Update{{Add: edges("cd")}}, at(future), true},
		"in a table":               {hour, []wire.Update{at(epoch)}, wire.Update{Table: &wire.Table{Labels: []string{"a", "b"}, Ends: []uint32{0, 1}, Times: []int64{future.UnixNano()}}}, true},
		"on a removal":             {hour, []wire.Update{at(epoch)}, wire.Update{Remove: at(future).Add}, true},
		"as the update's time":     {hour, []wire.Update{at(epoch)}, wire.Update{Time: future, Add: edges("ab")}, true},
		"among edges that end":     {seconds(0), []wire.Update{{Add: []wire.Edge{{Source: "c", Target: "d", Time: epoch, Until: second(60)}}}}, at(future), true},
		"a far end":                {hour, []wire.Update{at(epoch)}, wire.Update{Add: []wire.Edge{{Source: "c", Target: "d", Time: epoch, Until: future}}}, false},
		"history catching up":      {hour, []wire.Update{at(past)}, at(epoch), false},
		"a simulation's start":     {hour, nil, at(future, future.Add(time.Hour)), false},
		"a simulation's weekend":   {hour, []wire.Update{at(future)}, at(future.AddDate(0, 0, 3)), false},
		"a long batch with no gap": {hour, []wire.Update{at(future)}, at(future.AddDate(0, 0, 12), future.AddDate(0, 0, 6)), false},
		"a year a batch":           {year, []wire.Update{at(future)}, at(future.AddDate(1, 0, 1)), false},
		"a bare time":              {hour, []wire.Update{at(epoch)}, wire.Update{Time: future}, false},
		"after a bare time":        {hour, []wire.Update{at(epoch), {Time: future}}, at(future), false},
		"no window":                {seconds(0), []wire.Update{at(epoch)}, at(future), false},
	} {
		g := apply(t, apply(t, New(), epoch, wire.Update{Window: c.window}), epoch, c.before...)
		before := spell(g)
		err := g.Apply(&c.update, epoch, limits.Initial)
		if (err != nil) != c.rejected || c.rejected && (spell(g) != before || !strings.Contains(err.Error(), "2062-01-01T00:00:00Z")) {
			t.Errorf("%s: error %v, and the graph is %s", name, err, spell(g))
		}
	}
}

func TestTheClockCanBeSetBack(t *testing.T) {
	g := apply(t, New(), epoch, wire.Update{Window: seconds(10), Time: epoch.AddDate(36, 0, 0), Add: edges("ab")},
		wire.Update{Time: second(1), Add: edges("cd")}, wire.Update{Clock: second(0)}, wire.Update{Time: second(2), Add: edges("ef")})
	if got := spell(g); got != "abef: ab=1 ef=1" || g.Late() != 1 {
		t.Errorf("%s, with %d late", got, g.Late())
	}
	if got := spell(apply(t, g, epoch, wire.Update{Time: second(10)})); got != "ef: ef=1" {
		t.Errorf("the stray edge outlasts the window: %s", got)
	}
}

func TestACursorCountsEachStretchOfASourceOnce(t *testing.T) {
	rows := func(from, to uint64) wire.Update {
		return wire.Update{Options: weighted, Add: edges("ab"), Cursor: &wire.Cursor{Name: "file", From: from, To: to}}
	}
	g, err := Restore(apply(t, New(), epoch, rows(0, 5), rows(0, 5), rows(5, 9), rows(5, 9)).Checkpoint())
	if err != nil {
		t.Fatal(err)
	}
	for _, stale := range []wire.Update{rows(0, 5), rows(5, 12), rows(12, 20)} {
		if err := g.Apply(&stale, epoch, limits.Initial); !strings.Contains(fmt.Sprint(err), "stands at 9") {
			t.Errorf("%+v: error %v", stale.Cursor, err)
		}
	}
	if spell(g) != "ab: ab=2" || g.Cursors()["file"] != 9 || len(apply(t, g, epoch, rows(9, 0)).Cursors()) != 0 {
		t.Errorf("%s, with cursors %v", spell(g), g.Cursors())
	}
}
