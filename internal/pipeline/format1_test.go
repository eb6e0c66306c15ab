package pipeline

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lingergraph/linger/internal/codec"
)

func decodeAs[T any](t *testing.T, fields map[string]any) *T {
	data, err := codec.Encode(&fields)
	if err != nil {
		t.Fatal(err)
	}
	message, err := codec.Decode[T](data)
	if err != nil {
		t.Fatal(err)
	}
	return message
}

func TestMessagesOfFormat1SayWhatTheyAre(t *testing.T) {
	ref, found := Ref{"g", 7}, Found{Members: NodeList{2, 5}, Method: "vns"}
	result := func(parts, part int, plan *Plan, found *Found) *Result {
		return decodeAs[Result](t, map[string]any{"ref": ref, "parts": parts, "part": part, "plan": plan, "candidate": 3, "found": found, "note": "n"})
	}
	for name, c := range map[string]struct{ got, want any }{
		"plan":         {result(9, 0, &Plan{Failed: true}, nil).Plan.Failed, true},
		"improvement":  {result(9, 4, nil, &found), &Result{Ref: ref, Improvement: &Improvement{4, 3, &found}, Note: "n"}},
		"proof":        {result(0, 0, nil, &found), &Result{Ref: ref, Proofs: &Proofs{3, []Candidate{{3, found}}}, Note: "n"}},
		"failed proof": {result(0, 0, nil, nil), &Result{Ref: ref, Proofs: &Proofs{Job: 3}, Note: "n"}},
		"exact job": {
			decodeAs[ExactJob](t, map[string]any{"ref": ref, "candidate": 3, "start": found, "model": "p1", "time_limit": 5}),
			&ExactJob{Ref: ref, Number: 3, Candidates: []Candidate{{3, found}}, Model: "p1", TimeLimit: 5},
		},
	} {
		if diff := cmp.Diff(c.want, c.got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}
