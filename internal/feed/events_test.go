package feed

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/lingergraph/linger/internal/format"
)

func readerFor(t testing.TB, columns string) *EventReader {
	reader, err := NewEventReader(format.Options{Weighted: true, Columns: strings.FieldsFunc(columns, func(r rune) bool { return r == ',' })})
	if err != nil {
		t.Fatal(err)
	}
	return reader
}

func packed(t testing.TB, event map[string]any) string {
	data, err := msgpack.Marshal(event)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestEventsAreReadOrTheirFaultIsNamed(t *testing.T) {
	monday := time.Date(2026, 1, 5, 10, 0, 0, 0, time.UTC)
	for _, c := range []struct{ columns, message, want string }{
		{"", `{"source": "a", "target": 9007199254740993}`, `"a", "9007199254740993", 1.`},
		{"", `{"source": "e\u0301", "target": " b ", "weight": "2.5", "time": "2026-01-05 10:00"}`, `"é", "b", 2.5, 2026-01-05T10:00:00Z.`},
		{"from,to,_,ts", `{"from": "a", "to": "b", "weight": 7, "ts": 1767607200000}`, `source "from", target "to", time "ts", as in line 1: "a", "b", 2026-01-05T10:00:00Z.`},
		{"time=year", `{"source": "a", "target": "b", "year": 2003}`, "2003-01-01T00:00:00Z"},
		{"u.id,v.id", `{"u": {"id": 1}, "v.id": 2}`, `"1", "2".`},
		{"a,b,w,t,e,op", `{"a": 1, "b": 2, "t": 0, "e": null, "op": "unfollow"}`, "open, remove."},
		{"a,b,_,t,e", `{"a": 1, "b": 2, "t": 0, "e": 60}`, "1970-01-01T00:01:00Z."},
		{"u.id,v,w,t", packed(t, map[string]any{"u": map[string]any{"id": uint64(1 << 63)}, "v": []byte("b"), "w": float32(0.1), "t": monday, "x": nil}),
			`"9223372036854775808", "b", 0.1, 2026-01-05T10:00:00Z.`},

		{"", `{"from": "a", "to": "b"}`, `no field "source" for the source, but only "from", "to": name the fields with --columns`},
		{"from,to,_,ts", `{"from": "a", "to": "b"}`, `no field "ts" for the time`},
		{"from,to", `{"from": "a", "to": null}`, `the field "to": it is empty`},
		{"from,to", packed(t, map[string]any{"from": "a", "to": nil}), `the field "to": it is empty`},
		{"from,to", `{"from": "a", "to": {"id": 1}}`, "as in user.id"},
		{"from,to", packed(t, map[string]any{"from": []int{1}, "to": "a"}), "neither a string"},
		{"from,to", packed(t, map[string]any{"from": "a", "to": []any{1, nil}}), "entry 2: it is empty"},
		{"from,to", packed(t, map[string]any{"from": "a", "to": "\xff"}), "not UTF-8"},
		{"from,to", `{"from": "a", "to": "b", "to": "c"}`, "twice"},
		{"from,to,n", `{"from": "a", "to": "b", "n": -1}`, "negative"},
		{"from,to,_,ts", `{"from": "a", "to": "b", "ts": "soon"}`, `the field "ts": "soon" is not a time`},
		{"a,b,_,t,e", `{"a": 1, "b": 2, "t": 60, "e": 0}`, "ends before it starts"},
		{"source=a,target=b,action=op", `{"a": 1, "b": 2, "op": "poke"}`, "neither to add"},
		{"from,to", `{"from": "a", "to"`, "invalid JSON"},
		{"from,to", "a,b", "neither a JSON object nor a MessagePack map"},
		{"from,to", "", "the message is empty"},
	} {
		reader := readerFor(t, c.columns)
		row := reader.read([]byte(c.message))
		row.Line = 1
		got := fmt.Sprint(row.fault)
		if row.fault == nil {
			got = reader.describe(&row)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q with %s:\n got %s\nwant %s", c.message, c.columns, got, c.want)
		}
	}
}

func FuzzEvents(f *testing.F) {
	f.Add([]byte(`{"u": {"id": "a"}, "v": 2, "w": 0.5, "t": 1767607200, "e": null, "op": "+"}`))
	f.Add([]byte(packed(f, map[string]any{"u": map[string]any{"id": 1}, "v": "b", "w": 2.5, "t": time.Unix(5, 0), "e": 9, "op": "add"})))
	f.Add([]byte(`{"u.id": 1, "v": ["b", 2], "w": 1, "t": "2026-01-05", "op": "remove"}`))
	f.Fuzz(func(t *testing.T, message []byte) {
		row := readerFor(t, "u.id,v,w,t,e,op").read(message)
		if row.fault != nil || row.void {
			return
		}
		// The readers take a few more years than a graph does.
		update := UpdateOf([]Row{row}, Add)
		if err := update.Validate(); changesIn(&update) != 1+len(row.moreTargets) || len(update.AddNodes) > 0 || err != nil && !strings.Contains(err.Error(), "time") {
			t.Errorf("%+v: %v", update, err)
		}
	})
}
