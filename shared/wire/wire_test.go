package wire_test

import (
	"bytes"
	"encoding/json"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/vmihailenco/msgpack/v5"

	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/shared/wire"
)

var (
	monday     = time.Date(2026, 1, 5, 10, 0, 0, 0, time.UTC)
	everything = wire.Update{
		ID: "batch 1", Replace: true, Time: monday, Window: new(wire.Duration(36 * time.Hour)),
		Remove: []wire.Edge{{Source: "a", Target: "b"}}, RemoveNodes: []string{"c"}, AddNodes: []string{"007"},
		Set:     []wire.Edge{{Source: "a", Target: "\"é\"", Weight: new(0.0)}},
		Add:     []wire.Edge{{Source: "a", Target: "b", Weight: new(2.5)}, {Source: "b", Target: "c", Time: monday.Add(time.Nanosecond), Until: wire.OpenEnd()}},
		Table:   &wire.Table{Labels: []string{"x", "y"}, Ends: []uint32{0, 1}, Weights: []float64{0.1}, Times: []int64{-5}},
		Options: &wire.Options{K: []int{3}, Containing: "a", RandomSteps: new(0), ExactTime: wire.Duration(time.Minute), Effort: 2},
	}
)

func decode(data []byte) (*wire.Update, error) {
	update, err := codec.Decode[wire.Update](data)
	if err == nil {
		err = update.Validate()
	}
	return update, err
}

// asMessagePack is what a stock library in another language makes of the same value.
func asMessagePack(t testing.TB, text string) []byte {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var value any
	if err := decoder.Decode(&value); err != nil {
		t.Fatal(err)
	}
	var plain func(any) any
	plain = func(value any) any {
		switch v := value.(type) {
		case json.Number:
			if whole, err := v.Int64(); err == nil {
				return whole
			}
			fraction, _ := v.Float64()
			return fraction
		case []any:
			for i := range v {
				v[i] = plain(v[i])
			}
		case map[string]any:
			for key := range v {
				v[key] = plain(v[key])
			}
		}
		return value
	}
	data, err := msgpack.Marshal(plain(value))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestUpdatesSurviveBothEncodings(t *testing.T) {
	for _, encoding := range []string{codec.JSON, codec.MessagePack} {
		data, err := codec.EncodeAs(encoding, &everything)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := decode(data); err != nil || !cmp.Equal(got, &everything) {
			t.Errorf("%s: %v\n%s", encoding, err, cmp.Diff(&everything, got))
		}
	}
}

func TestUpdatesAsOthersWriteThem(t *testing.T) {
	for text, want := range map[string]wire.Update{
		`{}`: {},
		`{"add": [["ann", "bo"], ["bo", "cy", 2.5]], "remove": [["cy", "di"]], "remove_nodes": ["ed"], "replace": false, "time": "2026-01-05T10:00:00Z"}`: {
			Add:    []wire.Edge{{Source: "ann", Target: "bo"}, {Source: "bo", Target: "cy", Weight: new(2.5)}},
			Remove: []wire.Edge{{Source: "cy", Target: "di"}}, RemoveNodes: []string{"ed"}, Time: monday,
		},
		`{"add": [[9007199254740993, -2, null, 1767607200]], "remove_nodes": [7], "id": 12}`: {
			Add: []wire.Edge{{Source: "9007199254740993", Target: "-2", Time: monday}}, RemoveNodes: []string{"7"}, ID: "12",
		},
		`{"time": "2026-01-05T11:00:00+01:00", "window": "1w"}`:        {Time: monday, Window: new(wire.Duration(7 * 24 * time.Hour))},
		`{"time": "2026-01-05 10:00:00", "window": 1.5}`:               {Time: monday, Window: new(wire.Duration(1500 * time.Millisecond))},
		`{"add": null, "time": null, "options": null, "window": null}`: {},
		`{"options": {"containing": 5, "effort": 2}}`:                  {Options: &wire.Options{Containing: "5", Effort: 2}},
	} {
		for _, data := range [][]byte{[]byte(text), asMessagePack(t, text)} {
			if got, err := decode(data); err != nil || !cmp.Equal(got, &want, cmpopts.EquateEmpty()) {
				t.Errorf("%s as %s: %v\n%s", text, codec.EncodingOf(data), err, cmp.Diff(&want, got))
			}
		}
	}
}

func TestMalformedUpdatesNameTheirFault(t *testing.T) {
	for text, want := range map[string]string{
		`{"add": [["a"]]}`:                                   "add[0]: an edge must be",
		`{"add": [["a", "b"], "cd"]}`:                        "add[1]",
		`{"add": [null]}`:                                    "an edge must be",
		`{"add": "a b"}`:                                     "add must be a list",
		`{"add_nodes": ["a", 1.5]}`:                          "add_nodes[1]: a label must be",
		`{"add": [["a", 1.5]]}`:                              "a label must be a string or an integer",
		`{"add": [["a", null]]}`:                             "a label must be",
		`{"add": [["a", ""]]}`:                               "add[0]: a label is empty",
		`{"add": [["a", "b", "heavy"]]}`:                     `weight "heavy" is not a number`,
		`{"add": [["a", "b", -1]]}`:                          "weight -1 is negative",
		`{"add": [["a", "b", 1e300]]}`:                       "above the limit",
		`{"remove_nodes": [null]}`:                           "remove_nodes[0]: a label is empty",
		`{"add": [["a", "b", 1, 20, 10]]}`:                   "not after that end",
		`{"add": [["a", "b", 1, null, 10]]}`:                 "needs a time of its own",
		`{"ad": []}`:                                         `unknown field "ad"`,
		`{"options": {"efort": 2}}`:                          `unknown field "efort"`,
		`{"options": {"method": "magic"}}`:                   `method is "magic"`,
		`{"time": "yesterday"}`:                              "neither RFC 3339 nor Unix seconds",
		`{"time": 1767607200000}`:                            "must be Unix seconds",
		`{"window": "-1h"}`:                                  "window is negative",
		`{"window": "soon"}`:                                 "not a duration",
		`{"delete": true, "add": [["a", "b"]]}`:              "delete must come alone",
		`[["a", "b"]]`:                                       "neither a JSON object nor a MessagePack map",
		`{"add": [[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]}`: "nesting is deeper than the limit of 16",
	} {
		for _, data := range [][]byte{[]byte(text), asMessagePack(t, text)} {
			if _, err := decode(data); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s as %s: error %v, want %q", text, codec.EncodingOf(data), err, want)
			}
		}
	}
	for data, want := range map[string]string{
		"":                                 "empty",
		`{"add": [["a", "b"]`:              "invalid JSON at byte 19",
		`{"add": [["a", "b"]], "add": []}`: "add is given twice",
		"\x82\xa3set\x90\xa3set\x90":       "set is given twice",
		`{} {}`:                            "invalid JSON",
		`{"replace": "yes"}`:               `field "replace" cannot be a JSON string`,
		"{\"add_nodes\": [\"\xff\"]}":      "not UTF-8",
		"\x81\xa9add_nodes\x91\xa1\xff":    "not UTF-8",
		"\x80\x80":                         "1 bytes follow",
		`{"table": {"labels": ["a"], "ends": [0, 1]}}`: "ends[1] is 1, but there are 1 labels",
	} {
		if _, err := decode([]byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %q", data, err, want)
		}
	}
}

var hostile = []string{
	"\x81\xa3add\xdd\xff\xff\xff\xff",
	"\x81\xacremove_nodes\xdd\x7f\xff\xff\xff",
	"\x81\xa2id\xdb\x7f\xff\xff\xff",
	"\x81\xa5table\x81\xa4ends\xc6\x7f\xff\xff\xff",
	"\x81\xa7options\x81\xa1k\xdd\x7f\xff\xff\xff",
	"\xdf\x7f\xff\xff\xff",
	"\x81\xa3add" + strings.Repeat("\x91", 100_000),
}

func allocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestHostileBytesAreRefusedCheaply(t *testing.T) {
	for _, data := range hostile {
		var err error
		if allocated := allocatedBy(func() { _, err = decode([]byte(data)) }); err == nil || allocated > 1<<20 {
			t.Errorf("%.30q: error %v after allocating %d bytes", data, err, allocated)
		}
	}
}

func FuzzDecodeUpdate(f *testing.F) {
	for _, encoding := range []string{codec.JSON, codec.MessagePack} {
		data, _ := codec.EncodeAs(encoding, &everything)
		f.Add(data)
	}
	for _, data := range hostile[:len(hostile)-1] {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var update *wire.Update
		var err error
		if allocated := allocatedBy(func() { update, err = decode(data) }); allocated > 4<<20+1000*uint64(len(data)) {
			t.Fatalf("%d bytes allocated for %d", allocated, len(data))
		}
		if err != nil {
			return
		}
		first, _ := codec.Encode(update)
		again, err := decode(first)
		if err != nil {
			t.Fatalf("an accepted update does not read back: %v", err)
		}
		if second, _ := codec.Encode(again); !bytes.Equal(first, second) {
			t.Fatalf("an accepted update changes on the wire:\n%s", cmp.Diff(update, again))
		}
	})
}

func TestDurations(t *testing.T) {
	for text, want := range map[string]string{"7d": "7d", "2w": "14d", "1d12h": "36h", "0.5d": "12h", "90": "1m30s", "0": "0s", "1h30m": "1h30m", "10s": "10s"} {
		if got, err := wire.ParseDuration(text); err != nil || got.String() != want {
			t.Errorf("%s reads as %v, %v; want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", "d", "7days", "1d2", "NaN", "99999999w"} {
		if got, err := wire.ParseDuration(text); err == nil {
			t.Errorf("%q reads as %v", text, got)
		}
	}
}
