package bus

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// probePeriod is how often a server is asked, and how long it has to answer.
	probePeriod = time.Second
	// silentPeer is three of a cluster's heartbeats.
	silentPeer = 3 * time.Second
	// A server is left after it has had no quorum for shortestStay. While no server
	// has one, stays grow to longestStay, since each move costs the open requests.
	shortestStay = 2 * time.Second
	longestStay  = 30 * time.Second
)

var errNoQuorum = errors.New("the log's leader hears from too few of its peers")

// StayWithQuorum moves the connection to its next server whenever this one
// cannot reach a quorum, until ctx ends. A node that is cut off from its cluster
// keeps its clients, and NATS tells them nothing. Only the connection's owner may call this.
func (b *Bus) StayWithQuorum(ctx context.Context) {
	lastWell, arrived := time.Now(), time.Now()
	for pause := probePeriod; Pause(ctx, pause) == nil; {
		if len(b.conn.Servers()) < 2 || !b.conn.IsConnected() {
			arrived = time.Now()
			continue
		}
		began := time.Now()
		err := b.probeQuorum(ctx)
		pause = max(firstPause, probePeriod-time.Since(began))
		switch stay := min(max(shortestStay, time.Since(lastWell)/8), longestStay); {
		case err == nil:
			lastWell, arrived = time.Now(), time.Now()
		case ctx.Err() != nil, errors.Is(b.conn.LastError(), nats.ErrPermissionViolation):
			return
		case time.Since(arrived) >= stay:
			b.config.Log.Warn("leaving a NATS server that reaches no quorum", "server", b.conn.ConnectedAddr(), "error", err)
			_ = b.conn.ForceReconnect() // fails only on a closed connection
			arrived, pause = time.Now(), 5*firstPause
		}
	}
}

// probeQuorum asks about the log, which every user of Linger may do.
func (b *Bus) probeQuorum(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, probePeriod)
	defer cancel()
	log, err := b.js.Stream(ctx, b.StreamName(Input))
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil // only a cluster with a leader says so
	} else if err != nil {
		return err
	}
	cluster := log.CachedInfo().Cluster
	if cluster == nil || len(cluster.Replicas) == 0 {
		return nil
	}
	// A leader that is cut off goes on answering for ten seconds or more.
	heard := 1
	for _, peer := range cluster.Replicas {
		if peer.Active > 0 && peer.Active < silentPeer {
			heard++
		}
	}
	if cluster.Leader == "" || 2*heard <= len(cluster.Replicas)+1 {
		return errNoQuorum
	}
	return nil
}
