// Package broker runs a NATS server with JetStream inside this process.
package broker

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// startTimeout allows for recovering a large store.
const startTimeout = 5 * time.Minute

// Config is how the server keeps data and who may reach it.
type Config struct {
	// StoreDir holds the streams, and every write is synced before it is
	// acknowledged. Empty, for streams in memory, leaves nothing on disk.
	StoreDir string
	// StoreBytes caps the store. Zero is three quarters of the free disk.
	StoreBytes int64
	// Listen is a host and port; port 0 takes any. Empty opens no port.
	Listen string
	Access Access
	Log    *slog.Logger
}

// Broker is a running server.
type Broker struct {
	server  *server.Server
	login   nats.Option
	release func()
}

// Start returns once the server takes connections.
func Start(config Config) (b *Broker, err error) {
	options := &server.Options{
		ServerName: "linger", JetStream: true, NoSigs: true, SyncAlways: true, DontListen: config.Listen == "",
		JetStreamMaxMemory: -1, JetStreamMaxStore: -1, DisableJetStreamBanner: true,
	}
	if config.StoreBytes > 0 {
		options.JetStreamMaxStore = config.StoreBytes
	}
	b = &Broker{}
	if b.login, err = config.Access.applyTo(options); err != nil {
		return nil, err
	}
	if err := listenOn(options, config); err != nil {
		return nil, err
	}
	if options.StoreDir, b.release, err = openStore(config.StoreDir); err != nil {
		return nil, err
	}
	if b.server, err = server.NewServer(options); err != nil {
		b.release()
		return nil, err
	}

	log := &serverLog{log: config.Log, fatal: make(chan error, 1)}
	b.server.SetLogger(log, false, false)
	b.server.Start()
	if err := b.awaitReady(log.fatal); err != nil {
		b.Close()
		return nil, fmt.Errorf("starting NATS: %w", err)
	}
	if config.StoreDir == "" {
		b.release() // the server needs its folder only to start, so not even a kill leaves it behind
	}
	return b, nil
}

func listenOn(options *server.Options, config Config) error {
	if config.Listen == "" {
		return nil
	}
	host, port, err := net.SplitHostPort(config.Listen)
	if err == nil {
		options.Port, err = strconv.Atoi(port)
	}
	if err != nil {
		return fmt.Errorf("%q is no host and port, such as 127.0.0.1:4222", config.Listen)
	}
	if options.Host = host; options.Port == 0 {
		options.Port = server.RANDOM_PORT
	}
	if guarded := options.Authorization != "" || len(options.Users) > 0; !IsLoopback(host) && !guarded && !config.Access.Anonymous {
		return fmt.Errorf("listening on %s, beyond loopback, needs credentials (--token, --user and --password, or --auth) or --allow-anonymous", config.Listen)
	}
	return nil
}

// IsLoopback reports whether only this machine can reach a host.
func IsLoopback(host string) bool { return host == "localhost" || net.ParseIP(host).IsLoopback() }

func (b *Broker) awaitReady(fatal <-chan error) error {
	for deadline := time.Now().Add(startTimeout); time.Now().Before(deadline); {
		select {
		case err := <-fatal:
			return err
		case <-time.After(time.Millisecond):
		}
		if b.server.ReadyForConnections(time.Millisecond) {
			return nil
		}
	}
	return errors.New("it was not ready in time")
}

// Connect opens a connection that needs no port and may do anything.
func (b *Broker) Connect() (*nats.Conn, error) {
	return nats.Connect("", nats.InProcessServer(b.server), b.login, nats.Name("linger"), nats.MaxReconnects(-1),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
}

// URL is where other processes connect, or "" if no port is open.
func (b *Broker) URL() string {
	if b.server.Addr() == nil {
		return ""
	}
	return b.server.ClientURL()
}

// Close stops the server and frees its store for another process.
func (b *Broker) Close() {
	if b.server.Addr() == nil {
		// Shutdown would pause to tell waiting consumers, and without a port they have all gone.
		_ = b.server.ShutdownJetStream() // never fails outside a cluster
	}
	b.server.Shutdown()
	b.server.WaitForShutdown()
	b.release()
}
