// Package client feeds graphs to a Linger deployment and reads its results.
//
// It hides what a plain NATS client would have to do itself: messages above
// the payload limit, retries that count once, and both encodings.
package client

import (
	"cmp"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/bus"
)

const defaultPatience = 30 * time.Second

// Errors that callers can match with errors.Is.
var (
	// ErrFull means that the deployment refused an update for lack of room. It lost none that it took.
	ErrFull = bus.ErrFull
	// ErrNotDeployed means that NATS is there, but no Linger service has run on it with this prefix.
	ErrNotDeployed = bus.ErrNotDeployed
	// ErrNoIngest means that updates are stored, but nothing is applying them yet.
	ErrNoIngest = bus.ErrNoIngest
)

// Config is how a client reaches its deployment. The zero value has the defaults.
type Config struct {
	// Prefix is the deployment's subject prefix. The default is "linger".
	Prefix string
	// Patience is how long a call is retried while NATS is away or electing a
	// leader. The default is 30 seconds.
	Patience time.Duration
	// Domain is the JetStream domain that holds the deployment, for a client of a
	// leaf node. The default is the connected server's own.
	Domain string
}

// Client is safe for concurrent use.
type Client struct{ bus *bus.Bus }

// New makes a client on a connection, which stays the caller's to close.
func New(conn *nats.Conn, config Config) (*Client, error) {
	b, err := bus.New(conn, bus.Config{Prefix: config.Prefix, Domain: config.Domain, Patience: cmp.Or(config.Patience, defaultPatience)})
	if err != nil {
		return nil, err
	}
	return &Client{b}, nil
}
