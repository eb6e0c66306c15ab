package pipeline

import "github.com/vmihailenco/msgpack/v5"

// This file reads the messages that stored format 1 may have left in the queues.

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
