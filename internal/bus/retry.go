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
	// attemptTimeout is about how long a cluster takes to elect a new leader.
	attemptTimeout = 4 * time.Second
	firstPause     = 20 * time.Millisecond
	longestPause   = time.Second
)

// Errors that callers match with errors.Is.
var (
	ErrNotFound    = errors.New("not found")
	ErrConflict    = errors.New("another writer came first")
	ErrFull        = errors.New("the store is full")
	ErrNotDeployed = errors.New("no Linger service has run on this NATS server")
	ErrNoJetStream = errors.New("this NATS server lacks JetStream, which Linger needs: start it with --jetstream")
)

// JetStream's error codes that the client library has no name for.
const (
	codeAccountResources   jetstream.ErrorCode = 10002
	codeNoPeers            jetstream.ErrorCode = 10005
	codeResources          jetstream.ErrorCode = 10023
	codeCannotReserve      jetstream.ErrorCode = 10047
	codeStoreFailed        jetstream.ErrorCode = 10077
	codeStreamOffline      jetstream.ErrorCode = 10118
	codeDuplicateInProcess jetstream.ErrorCode = 10158
	codeWriteInProcess     jetstream.ErrorCode = 10164
)

func (b *Bus) retry(ctx context.Context, call func(context.Context) error) error {
	began := time.Now()
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		earlier := b.conn.LastError()
		attempt, cancel := context.WithTimeout(ctx, attemptTimeout)
		err := classify(call(attempt))
		cancel()

		forever := b.config.Patience == 0
		switch latest := b.conn.LastError(); {
		case err == nil:
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case !transient(err) && (!forever || !errors.Is(err, ErrFull)):
			return err
		case latest != earlier && errors.Is(latest, nats.ErrPermissionViolation): //nolint:errorlint // a new value is a new refusal
			return latest // the server drops a forbidden request, which looks like a timeout
		case !forever && time.Since(began) > b.config.Patience:
			return fmt.Errorf("NATS did not answer for %s: %w", b.config.Patience, err)
		}
		if pause == longestPause {
			b.config.Log.Warn("waiting for NATS", "error", err, "waited", time.Since(began).Round(time.Second))
		}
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

func classify(err error) error {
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
		return fmt.Errorf("%w (%s): wait for ingest to catch up, or raise --log-limit or --store-limit", ErrFull, api.Description)
	case code == codeCannotReserve:
		return fmt.Errorf("the store's limit is below twice the --log-limit that is or was in force, at first a quarter of --store-limit: raise it (%w)", err)
	case code == jetstream.JSErrCodeJetStreamNotEnabledForAccount:
		return ErrNoJetStream
	}
	return err
}

// transient reports whether the same call may well succeed later.
func transient(err error) bool {
	if api, is := errors.AsType[*jetstream.APIError](err); is {
		return api.Code == http.StatusServiceUnavailable || api.Code == http.StatusTooManyRequests ||
			api.ErrorCode == codeDuplicateInProcess || api.ErrorCode == codeNoPeers || api.ErrorCode == codeStreamOffline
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
	if hasJetStream, _ := b.conn.ConnectedServerJetStream(); errors.Is(err, nats.ErrNoResponders) &&
		b.conn.IsConnected() && !hasJetStream && ctx.Err() == nil {
		return ErrNoJetStream
	}
	return err
}
