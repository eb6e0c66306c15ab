// Package bus is Linger's use of NATS JetStream: its streams and subjects,
// messages of any size, guarded writes, and patience with a broker in trouble.
package bus

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// DefaultPrefix begins every subject unless a deployment chooses another.
const DefaultPrefix = "linger"

var validPrefix = regexp.MustCompile(`^[a-z0-9_-]+(\.[a-z0-9_-]+)*$`)

// Config is how one connection uses the bus.
type Config struct {
	// Prefix begins every subject and, in capitals, every stream's name.
	Prefix string
	// Domain is the JetStream domain that holds the streams, if it is not the connected server's own.
	Domain string
	// Patience is how long a call is retried while the broker is away. Zero,
	// for services, is for ever, and also waits for room in a full store.
	Patience time.Duration
	Log      *slog.Logger
}

// Bus is safe for concurrent use. It does not own its connection.
type Bus struct {
	conn   *nats.Conn
	js     jetstream.JetStream
	config Config

	// sawJetStream tells JetStream that has gone away from JetStream that never was there.
	sawJetStream atomic.Bool
	waits        waits

	mu      sync.Mutex
	handles map[Stream]jetstream.Stream
}

// New sends nothing yet.
func New(conn *nats.Conn, config Config) (*Bus, error) {
	config.Prefix = cmp.Or(config.Prefix, DefaultPrefix)
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	if !validPrefix.MatchString(config.Prefix) {
		return nil, fmt.Errorf("prefix %q must be words of lower-case letters, digits, '_' or '-', joined by dots", config.Prefix)
	}
	if strings.ContainsAny(config.Domain, ".*> \t\r\n") {
		return nil, fmt.Errorf("JetStream domain %q must be one word", config.Domain)
	}
	js, err := jetstream.NewWithAPIPrefix(conn, apiPrefix(config.Domain))
	if err != nil {
		return nil, err
	}
	return &Bus{conn: conn, js: js, config: config, handles: map[Stream]jetstream.Stream{}}, nil
}

func apiPrefix(domain string) string {
	if domain == "" {
		return jetstream.DefaultAPIPrefix
	}
	return "$JS." + domain + ".API."
}

// Domain is the JetStream domain, or "" for the connected server's own.
func (b *Bus) Domain() string { return b.config.Domain }

// Conn is the connection underneath, for messages that are not stored.
func (b *Bus) Conn() *nats.Conn { return b.conn }

// Prefix begins every subject.
func (b *Bus) Prefix() string { return b.config.Prefix }

// Subject puts the deployment's prefix before a subject.
func (b *Bus) Subject(subject string) string {
	if strings.HasPrefix(subject, objectRoot) {
		return subject
	}
	return b.config.Prefix + "." + subject
}

// StreamName is the name that JetStream knows a stream by.
func (b *Bus) StreamName(s Stream) string {
	if s.holdsObjects() {
		return "OBJ_" + b.bucket(s)
	}
	return b.bucket(s)
}

func (b *Bus) bucket(s Stream) string {
	return strings.ToUpper(strings.ReplaceAll(b.config.Prefix, ".", "_")) + "_" + string(s)
}

// with runs a call on a stream, with retries. Handles are looked up on first
// use, so that a client needs permissions only for the streams that it touches.
func (b *Bus) with(ctx context.Context, s Stream, call func(context.Context, jetstream.Stream) error) error {
	return b.retry(ctx, func(ctx context.Context) error {
		b.mu.Lock()
		handle := b.handles[s]
		b.mu.Unlock()
		if handle == nil {
			var err error
			if handle, err = b.lookUp(ctx, s); err != nil {
				return err
			}
		}
		err := call(ctx, handle)
		if b.transient(err) {
			handle = nil // its settings may have changed under it
		}
		b.mu.Lock()
		b.handles[s] = handle
		b.mu.Unlock()
		return err
	})
}

func (b *Bus) lookUp(ctx context.Context, s Stream) (jetstream.Stream, error) {
	handle, err := b.js.Stream(ctx, b.StreamName(s))
	if err != nil {
		return nil, b.explainMissing(ctx, err)
	}
	b.sawJetStream.Store(true)
	config := handle.CachedInfo().Config
	return handle, cmp.Or(checkFormat(config), checkHostVersion(config))
}
