package group

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/pipeline"
)

const (
	// rosterSubject carries each replica's heartbeat. It is not stored.
	rosterSubject = "replicas.group"
	// A replica beats beatsPerAckWait times in an --ack-wait, and is taken for dead when it has missed missedBeats.
	beatsPerAckWait = 8
	missedBeats     = 4
)

type heartbeat struct {
	Replica string        `msgpack:"replica"`
	Period  time.Duration `msgpack:"period"`
	// RollCall asks the others to beat at once.
	RollCall bool `msgpack:"roll_call,omitempty"`
	// Timed marks the beats that keep time, as against those that answer a roll call.
	Timed   bool `msgpack:"timed,omitempty"`
	Leaving bool `msgpack:"leaving,omitempty"`
}

// roster knows the living replicas, and which of them has each graph.
type roster struct {
	env     *pipeline.Env
	self    string
	period  time.Duration
	changed chan struct{}

	mu sync.Mutex
	// grace is how much longer each other replica may stay silent. It runs down only as this one
	// hears its own beats, so that being cut off or paused does not make the others look dead.
	grace map[string]time.Duration
}

func newRoster(env *pipeline.Env) *roster {
	return &roster{env: env, self: rand.Text(), period: env.AckWait / beatsPerAckWait, changed: make(chan struct{}, 1), grace: map[string]time.Duration{}}
}

// owns decides by rendezvous hashing, so a replica that comes or goes moves only its own share.
func (r *roster) owns(graph string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	own := sha256.Sum256([]byte(r.self + graph))
	for other := range r.grace {
		if theirs := sha256.Sum256([]byte(other + graph)); bytes.Compare(theirs[:], own[:]) > 0 {
			return false
		}
	}
	return true
}

func (r *roster) callRoll() { r.send(heartbeat{RollCall: true}) }

// beat goes on until ctx ends, and then lets the others take over at once.
func (r *roster) beat(ctx context.Context) error {
	for bus.Pause(ctx, r.period) == nil {
		r.send(heartbeat{Timed: true})
	}
	r.send(heartbeat{Leaving: true})
	return ctx.Err()
}

func (r *roster) send(beat heartbeat) {
	beat.Replica, beat.Period = r.self, r.period
	conn := r.env.Bus.Conn()
	// Beats that waited for a connection would arrive all at once.
	if data, err := codec.Encode(&beat); err == nil && conn.IsConnected() {
		_ = conn.Publish(r.env.Bus.Subject(rosterSubject), data) // the next one will do
	}
}

func (r *roster) hear(msg *nats.Msg) {
	beat, err := codec.Decode[heartbeat](msg.Data)
	if err != nil {
		return
	}
	if beat.RollCall && beat.Replica != r.self {
		r.send(heartbeat{})
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	before := len(r.grace)
	switch {
	case beat.Leaving:
		delete(r.grace, beat.Replica)
	case beat.Replica != r.self:
		r.grace[beat.Replica] = missedBeats * beat.Period
	case beat.Timed:
		for other := range r.grace {
			if r.grace[other] -= r.period; r.grace[other] <= 0 {
				delete(r.grace, other)
			}
		}
	}
	if len(r.grace) != before {
		r.env.Log.Info("the group replicas have changed", "replicas", len(r.grace)+1)
		raise(r.changed)
	}
}

// raise leaves one wake-up in a channel with room for one.
func raise(signal chan<- struct{}) {
	select {
	case signal <- struct{}{}:
	default:
	}
}
