package pipeline

import (
	"context"
	"encoding/binary"
	"strconv"
	"strings"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/shared/wire"
)

// This file reads what stored format 1 may have left: messages in the queues, and the track service's records.

// OfFormat1 reports whether a release without the group service began this version.
func (a *Analysis) OfFormat1() bool { return a.Ref.Version != 0 && a.Format == 0 }

// Legacy is the part of a track record of format 1 that the group service takes over.
type Legacy struct {
	Lineage *Lineage `msgpack:"lineage,omitempty"`
	// Events are those of the record's version, and may not have been published yet.
	Events    []wire.Event `msgpack:"events,omitempty"`
	LastEvent uint64       `msgpack:"last_event,omitempty"`
}

// Legacy reads a graph's, which is empty unless format 1 tracked it, and the version that its track record is of.
func (e *Env) Legacy(ctx context.Context, graph string) (*Legacy, *Analysis, error) {
	record, _, err := bus.Get[struct {
		Legacy   `msgpack:",inline"`
		Analysis Analysis `msgpack:"analysis"`
	}](ctx, e.Bus, bus.StateOf(TrackRecord, graph))
	if err != nil {
		return nil, nil, err
	}
	return &record.Legacy, &record.Analysis, nil
}

// Lineage is the communities that format 1 had given ids.
type Lineage struct {
	LastID int `msgpack:"last_id"`
	// Scope ends in "true" if the sizes were fixed.
	Scope    string      `msgpack:"scope"`
	Labels   []string    `msgpack:"labels"`
	Followed []packedSet `msgpack:"followed"`
	Picks    []packedSet `msgpack:"picks"`
	Ended    []struct {
		ID      int      `msgpack:"id"`
		Members []string `msgpack:"members"`
	} `msgpack:"ended"`
}

type packedSet struct {
	ID int `msgpack:"id"`
	// Members are rising indexes into the lineage's labels, each a varint of the step from the one before.
	Members []byte `msgpack:"members"`
}

// Fixed reports whether the followed communities were picks of fixed sizes, rather than groups.
func (l *Lineage) Fixed() bool { return strings.HasSuffix(l.Scope, "true") }

// FollowedSets are the communities that subscribers knew.
func (l *Lineage) FollowedSets() []NamedSet { return l.unpack(l.Followed) }

// PickSets are the recent picks that had an id but no events.
func (l *Lineage) PickSets() []NamedSet { return l.unpack(l.Picks) }

// EndedSets are the communities that could have come back, the latest first.
func (l *Lineage) EndedSets() (sets []NamedSet) {
	for _, ended := range l.Ended {
		sets = append(sets, NamedSet{ID: "c" + strconv.Itoa(ended.ID), Members: ended.Members})
	}
	return sets
}

func (l *Lineage) unpack(packed []packedSet) (sets []NamedSet) {
	for _, p := range packed {
		set := NamedSet{ID: "c" + strconv.Itoa(p.ID)}
		for index, rest := uint64(0), p.Members; len(rest) > 0; {
			step, width := binary.Uvarint(rest)
			if index += step; width <= 0 || index >= uint64(len(l.Labels)) {
				break
			}
			set.Members, rest = append(set.Members, l.Labels[index]), rest[width:]
		}
		sets = append(sets, set)
	}
	return sets
}

// DecodeMsgpack also reads a result of format 1, whose kind shows in its numbers:
// a proof is one of no parts, and the plan is part 0.
func (r *Result) DecodeMsgpack(d *msgpack.Decoder) error {
	type Fields Result
	var stored struct {
		Fields    `msgpack:",inline"`
		Parts     *int   `msgpack:"parts"`
		Part      int    `msgpack:"part"`
		Candidate int    `msgpack:"candidate"`
		Found     *Found `msgpack:"found"`
	}
	if err := d.Decode(&stored); err != nil {
		return err
	}
	*r = Result(stored.Fields)
	switch {
	case stored.Parts == nil:
	case *stored.Parts == 0:
		r.Proofs = &Proofs{Job: stored.Candidate}
		if stored.Found != nil {
			r.Proofs.Outcomes = []Candidate{{stored.Candidate, *stored.Found}}
		}
	case stored.Part > 0:
		r.Improvement = &Improvement{Part: stored.Part, Candidate: stored.Candidate, Better: stored.Found}
	}
	return nil
}

// DecodeMsgpack also reads a job of format 1, which has one candidate.
func (j *ExactJob) DecodeMsgpack(d *msgpack.Decoder) error {
	type Fields ExactJob
	var stored struct {
		Fields    `msgpack:",inline"`
		Candidate int    `msgpack:"candidate"`
		Start     *Found `msgpack:"start"`
	}
	if err := d.Decode(&stored); err != nil {
		return err
	}
	*j = ExactJob(stored.Fields)
	if stored.Start != nil {
		j.Number, j.Candidates = stored.Candidate, []Candidate{{stored.Candidate, *stored.Start}}
	}
	return nil
}
