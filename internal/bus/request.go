package bus

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/nats-io/nats.go"
)

// Ask sends a request of any size to a service, and returns its answer. It asks
// again while there is none; if that is because nobody listens, the error wraps absent.
func (b *Bus) Ask(ctx context.Context, subject string, question []byte, absent error) ([]byte, error) {
	msg, err := b.envelop(ctx, passing(subject, question))
	if err != nil {
		return nil, err
	}
	var answer *nats.Msg
	err = b.retry(ctx, func(ctx context.Context) (err error) {
		answer, err = b.conn.RequestMsgWithContext(ctx, msg)
		if errors.Is(err, nats.ErrNoResponders) {
			return fmt.Errorf("%w: %w", absent, err)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return b.Unwrap(ctx, answer)
}

// Answer replies to a request with data of any size.
func (b *Bus) Answer(ctx context.Context, request *nats.Msg, data []byte) error {
	msg, err := b.envelop(ctx, passing("", data))
	if err != nil {
		return err
	}
	return request.RespondMsg(msg)
}

// Unwrap is the data of a message that [Bus.Ask] or [Bus.Answer] sent.
func (b *Bus) Unwrap(ctx context.Context, msg *nats.Msg) ([]byte, error) {
	return b.Payload(ctx, &Message{Header: msg.Header, Body: msg.Data})
}

// Answerable reports whether a request has a reply subject that is safe to answer.
// NATS does not check them, so one could aim a service's answer at its own records.
func (b *Bus) Answerable(request *nats.Msg) bool {
	return request.Reply != "" && !strings.HasPrefix(request.Reply, b.Subject("")) && !strings.HasPrefix(request.Reply, "$")
}

// Fits reports whether data can be sent without the object store.
func (b *Bus) Fits(data []byte) bool { return len(data) <= b.room() }

// passing is a letter that no stream stores.
func passing(subject string, data []byte) Letter {
	return Letter{To: Address{Subject: subject}, Data: data, Owner: Owner{Lifetime: ForRequest, Graph: "_"}}
}
