// Package embedded runs a whole Linger deployment, NATS included, inside a Go program.
package embedded

import (
	"context"
	"errors"
	"log/slog"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/host"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/shared/client"
)

// Config is how a deployment runs. The zero value keeps everything in memory and opens no port.
type Config struct {
	// StoreDir makes the deployment durable. `linger serve --store` opens the same folder.
	StoreDir string
	// Listen is a loopback host and port for other NATS clients; port 0 takes any.
	Listen string
	// HiGHS names the solver's archive, highs-1.15.4.tgz from `npm pack highs@1.15.4`.
	// Without it, a program not built from a clone by `make` proves by branch and bound alone.
	HiGHS string
	// Log may be nil.
	Log *slog.Logger
}

// Deployment is NATS and every service that an analysis needs.
type Deployment struct {
	host   *host.Host
	client *client.Client
}

// Start returns once the deployment takes updates. ctx bounds only the start.
func Start(ctx context.Context, config Config) (*Deployment, error) {
	h, err := host.Embed(ctx, broker.Config{StoreDir: config.StoreDir, Listen: config.Listen},
		host.Config{Services: host.Analysts, Settings: pipeline.Settings{HiGHS: config.HiGHS}, Log: config.Log})
	if err != nil {
		return nil, err
	}
	c, err := client.New(h.Env.Bus.Conn(), client.Config{})
	if err != nil {
		return nil, errors.Join(err, h.Close())
	}
	return &Deployment{h, c}, nil
}

// Client is connected until the deployment is closed.
func (d *Deployment) Client() *client.Client { return d.client }

// URL is where other NATS clients connect, or "" without [Config.Listen].
func (d *Deployment) URL() string { return d.host.NATSURL }

// Close stops the deployment. With a store, unfinished work resumes at the next start.
func (d *Deployment) Close() error { return d.host.Close() }
