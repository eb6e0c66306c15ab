package bus

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	// An attempt is first given little time, since a request to a lost leader is
	// never answered. Later ones get more, in case the server is only slow.
	shortestAttempt = 2 * time.Second
	longestAttempt  = 8 * time.Second
	firstPause      = 20 * time.Millisecond
	longestPause    = 500 * time.Millisecond
)

// Errors that callers match with errors.Is.
var (
	ErrNotFound    = errors.New("not found")
	ErrConflict    = errors.New("another writer came first")
	ErrFull        = errors.New("the store is full")
	ErrNotDeployed = errors.New("no Linger service has run on this NATS server")
	ErrNoJetStream = errors.New("this NATS server lacks JetStream, which Linger needs: start it with --jetstream, or name a hub's with --js-domain")
)

// JetStream's error codes that the client library has no name for.
const (
	codeAccountResources   jetstream.ErrorCode = 10002
	codeNoPeers            jetstream.ErrorCode = 10005
	codeResources          jetstream.ErrorCode = 10023
	codeTooManyConsumers   jetstream.ErrorCode = 10026
	codeTooManyStreams     jetstream.ErrorCode = 10027
	codeCannotReserve      jetstream.ErrorCode = 10047
	codeStoreFailed        jetstream.ErrorCode = 10077
	codePurgeFailed        jetstream.ErrorCode = 10110
	codeMaxBytesRequired   jetstream.ErrorCode = 10113
	codeStreamOffline      jetstream.ErrorCode = 10118
	codeTooManyPending     jetstream.ErrorCode = 10121
	codeDuplicateInProcess jetstream.ErrorCode = 10158
	codeWriteInProcess     jetstream.ErrorCode = 10164
)

func hasCode(err error, code jetstream.ErrorCode) bool {
	api, is := errors.AsType[*jetstream.APIError](err)
	return is && api.ErrorCode == code
}

func (b *Bus) retry(ctx context.Context, call func(context.Context) error) error {
	wait := b.newWait()
	defer wait.end()
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		earlier := b.conn.LastError()
		attempt, cancel := context.WithTimeout(ctx, min(max(shortestAttempt, wait.duration()/6), longestAttempt))
		err := b.classify(call(attempt))
		cancel()

		forever := b.config.Patience == 0
		switch latest := b.conn.LastError(); {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case !b.transient(err) && (!forever || !errors.Is(err, ErrFull)):
			return err
		case latest != earlier && errors.Is(latest, nats.ErrPermissionViolation): //nolint:errorlint // a new value is a new refusal
			return latest // the server drops a forbidden request, which looks like a timeout
		case !forever && wait.duration() > b.config.Patience:
			return fmt.Errorf("NATS did not answer for %s: %w", b.config.Patience, err)
		}
		wait.failed(err)
		if err := Pause(ctx, pause); err != nil {
			return err
		}
	}
}

// Pause waits for d, or until ctx ends.
func Pause(ctx context.Context, d time.Duration) error {
	select {
	case <-time.After(d):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (b *Bus) classify(err error) error {
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return ErrNotFound
	}
	if errors.Is(err, nats.ErrBadHeaderMsg) {
		return ErrDamaged
	}
	api, is := errors.AsType[*jetstream.APIError](err)
	if !is {
		return err
	}
	switch code := api.ErrorCode; {
	case code == jetstream.JSErrCodeStreamWrongLastSequence, code == codeWriteInProcess:
		return ErrConflict
	case code == codeResources, code == codeAccountResources,
		code == codeStoreFailed && (strings.Contains(api.Description, "maximum bytes") || strings.Contains(api.Description, "no space")):
		return fmt.Errorf("%w (%s): wait for ingest to catch up, delete a graph, or make room; see --log-limit and --store-limit", ErrFull, api.Description)
	case code == codeStoreFailed && strings.Contains(api.Description, "large"):
		return fmt.Errorf("NATS cannot store a message of this size: %s", api.Description) // its status says to try again
	case code == codeCannotReserve:
		return fmt.Errorf("NATS cannot set aside the room that the streams ask for: it needs twice the --log-limit that is or was in force, "+
			"at first a quarter of --store-limit (%w)", err)
	case code == codeTooManyStreams:
		return fmt.Errorf("this NATS account allows too few streams: Linger needs %d (%w)", len(Streams), err)
	case code == codeTooManyConsumers:
		return fmt.Errorf("this NATS account allows too few consumers: Linger needs one for each queue, and one for each replica or client that follows a stream (%w)", err)
	case code == jetstream.JSErrCodeJetStreamNotEnabledForAccount && !b.sawJetStream.Load():
		return ErrNoJetStream
	}
	return err
}

// transient reports whether the same call may well succeed later.
func (b *Bus) transient(err error) bool {
	if errors.Is(err, nats.ErrConnectionClosed) {
		return !b.conn.IsClosed() // a move to another server ends the open requests with this
	}
	if api, is := errors.AsType[*jetstream.APIError](err); is {
		return api.Code == http.StatusServiceUnavailable || api.Code == http.StatusTooManyRequests ||
			api.ErrorCode == codeDuplicateInProcess || api.ErrorCode == codeNoPeers || api.ErrorCode == codeStreamOffline ||
			api.ErrorCode == codePurgeFailed
	}
	for _, cause := range []error{
		context.DeadlineExceeded, nats.ErrTimeout, nats.ErrNoResponders, nats.ErrDisconnected,
		nats.ErrConnectionReconnecting, nats.ErrReconnectBufExceeded, jetstream.ErrNoStreamResponse,
	} {
		if errors.Is(err, cause) {
			return true
		}
	}
	return false
}

// explainMissing tells a server without Linger, or without JetStream, from one that is only busy.
func (b *Bus) explainMissing(ctx context.Context, err error) error {
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return fmt.Errorf("%w with the prefix %q: start `linger serve` or `linger service`", ErrNotDeployed, b.config.Prefix)
	}
	hasJetStream, _ := b.conn.ConnectedServerJetStream()
	if !errors.Is(err, nats.ErrNoResponders) || !b.conn.IsConnected() || ctx.Err() != nil {
		return err
	}
	// A leaf node, or a node of a cluster, may pass requests to a server that is away just now.
	mayRelay := b.sawJetStream.Load() || b.conn.ConnectedClusterName() != ""
	switch {
	case b.config.Domain != "":
		return fmt.Errorf("no server answers for the JetStream domain %q: %w", b.config.Domain, err)
	case hasJetStream:
		return err
	case mayRelay:
		return fmt.Errorf("this server lacks JetStream, and no other answers for it; a hub with a domain needs --js-domain: %w", err)
	}
	return ErrNoJetStream
}
