package ingest

import (
	"context"
	"errors"
	"math"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/limits"
)

var rulesAddress = bus.StateOf("rules", "_")

// rules says from which update on the log is held to the rules that format 1
// lacked: no jump in time, no field given twice, and no more than fits in memory.
// What was stored before that must fold as it did.
type rules struct {
	From uint64 `msgpack:"time_jump_from"`
}

func (r rules) holdAt(sequence uint64) bool { return sequence >= r.From }

// agreeOnRules returns the deployment's rules, which the first replica to start sets.
func (l *ledger) agreeOnRules(ctx context.Context) (rules, error) {
	if l.env.TrustTimes {
		return rules{From: math.MaxUint64}, nil
	}
	for {
		agreed, sequence, err := bus.Get[rules](ctx, l.env.Bus, rulesAddress)
		if err != nil {
			return rules{}, err
		} else if sequence != 0 {
			return *agreed, nil
		}
		_, err = bus.Put(ctx, l.env.Bus, bus.Letter{To: rulesAddress, IfLast: &sequence}, &rules{From: l.backlogEnd + 1})
		if err != nil && !errors.Is(err, bus.ErrConflict) {
			return rules{}, err
		}
	}
}

// limitsAt are those that the update with this sequence is held to.
func (l *ledger) limitsAt(sequence uint64) limits.Limits {
	within := l.limits
	if !l.rules.holdAt(sequence) {
		within.TimeJump = 0
	}
	return within
}
