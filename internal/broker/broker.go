// Package broker runs a NATS server with JetStream inside this process.
package broker

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/bus"
)

// startTimeout allows for recovering a large store.
const startTimeout = 5 * time.Minute

// noStoreLimit leaves the limit to the keeper.
const noStoreLimit = 1 << 60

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
	config  Config
	options *server.Options
	// server is replaced by a restart.
	server  atomic.Pointer[server.Server]
	login   nats.Option
	release func()
}

// Start returns once the server takes connections.
func Start(config Config) (b *Broker, err error) {
	options := &server.Options{
		ServerName: bus.BuiltInServer, JetStream: true, NoSigs: true, SyncAlways: true, DontListen: config.Listen == "",
		JetStreamMaxMemory: -1, JetStreamMaxStore: noStoreLimit, DisableJetStreamBanner: true,
	}
	b = &Broker{config: config, options: options}
	if b.login, err = config.Access.applyTo(options); err != nil {
		return nil, err
	}
	if err := listenOn(options, config); err != nil {
		return nil, err
	}
	if options.StoreDir, b.release, err = openStore(config.StoreDir); err != nil {
		return nil, err
	}
	if err := b.startServer(); err != nil {
		b.release()
		return nil, err
	}
	if address, listens := b.server.Load().Addr().(*net.TCPAddr); listens {
		options.Port = address.Port // a restart must come back on the same one
	}
	if config.StoreDir == "" {
		b.release() // the server needs its folder only to start, so not even a kill leaves it behind
	} else if config.StoreBytes > 0 {
		if err := b.limitStore(config.StoreBytes); err != nil {
			b.Close()
			return nil, err
		}
	}
	return b, nil
}

func (b *Broker) startServer() error {
	nats, err := server.NewServer(b.options.Clone())
	if err != nil {
		return err
	}
	log := &serverLog{log: b.config.Log, fatal: make(chan error, 1)}
	nats.SetLogger(log, false, false)
	nats.Start()
	if err := awaitReady(nats, log.fatal); err != nil {
		shutDown(nats)
		return fmt.Errorf("starting NATS: %w", err)
	}
	b.server.Store(nats)
	return nil
}

// restart opens the store afresh. Clients reconnect by themselves.
func (b *Broker) restart() error {
	shutDown(b.server.Load())
	return b.startServer()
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

func awaitReady(nats *server.Server, fatal <-chan error) error {
	for deadline := time.Now().Add(startTimeout); time.Now().Before(deadline); {
		select {
		case err := <-fatal:
			return err
		case <-time.After(time.Millisecond):
		}
		if nats.ReadyForConnections(time.Millisecond) {
			return nil
		}
	}
	return errors.New("it was not ready in time")
}

// Connect opens a connection that needs no port and may do anything.
func (b *Broker) Connect() (*nats.Conn, error) {
	return nats.Connect("", nats.InProcessServer(b), b.login, nats.Name("linger"), nats.MaxReconnects(-1),
		nats.ReconnectWait(20*time.Millisecond), nats.ReconnectJitter(0, 0),
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
}

// InProcessConn is how [Broker.Connect] reaches the server, before and after a restart.
func (b *Broker) InProcessConn() (net.Conn, error) { return b.server.Load().InProcessConn() }

// URL is where other processes connect, or "" if no port is open.
func (b *Broker) URL() string {
	if b.server.Load().Addr() == nil {
		return ""
	}
	return b.server.Load().ClientURL()
}

// Close stops the server and frees its store for another process.
func (b *Broker) Close() {
	shutDown(b.server.Load())
	b.release()
}

func shutDown(nats *server.Server) {
	if nats.Addr() == nil {
		// Shutdown would pause to tell waiting consumers, and without a port they have all gone.
		_ = nats.ShutdownJetStream() // never fails outside a cluster
	}
	nats.Shutdown()
	nats.WaitForShutdown()
}
