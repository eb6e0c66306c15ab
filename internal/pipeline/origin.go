package pipeline

import (
	"context"
	"fmt"

	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/bus"
)

// originHeader repeats what a job is for, so that its version can finish even if the job cannot be read.
const originHeader = "Linger-Origin"

// firstReport stands in an origin for all the work that is not a proof.
const firstReport = -1

// origin is what waits for a job: a version's first report, or the revision of one of its exact jobs.
type origin struct {
	ref   Ref
	proof int
}

func (o origin) letter(to bus.Address) bus.Letter {
	return bus.Letter{To: to, Owner: o.ref.Owner(), Header: nats.Header{originHeader: {fmt.Sprint(o.ref.Graph, " ", o.ref.Version, " ", o.proof)}}}
}

func originOf(m *bus.Message) (o origin, known bool) {
	_, err := fmt.Sscan(m.Header.Get(originHeader), &o.ref.Graph, &o.ref.Version, &o.proof)
	return o, err == nil
}

// writeOff lets what waits for an unreadable job go on without it.
func (e *Env) writeOff(ctx context.Context, o origin, note string) error {
	if o.proof != firstReport {
		return e.Deliver(ctx, &Result{Ref: o.ref, Proofs: &Proofs{Job: o.proof}, Note: note})
	}
	head, _, err := e.Head(ctx, o.ref.Graph)
	if err != nil || head.Analysis.Ref != o.ref {
		return err
	}
	return e.Abandon(ctx, &head.Analysis, note)
}
