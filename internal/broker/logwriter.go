package broker

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/lingergraph/linger/internal/bus"
)

const (
	// An atomic batch costs about ten syncs, so fewer updates are better synced one by one.
	smallestBatch = 12
	// largestBatch is the server's limit.
	largestBatch = 1000
	batchBytes   = 1 << 20
	// answerTime is how long the log may be silent, as it is after a failed write.
	answerTime = 5 * time.Second
)

// JetStream's error codes for a lack of room.
const (
	codeAccountFull jetstream.ErrorCode = 10002
	codeServerFull  jetstream.ErrorCode = 10023
	codeStreamFull  jetstream.ErrorCode = 10077
)

// answer is JetStream's answer to a publish. Without a body, what became of the update is not known.
type answer struct {
	Stream   string              `json:"stream"`
	Sequence uint64              `json:"seq"`
	Error    *jetstream.APIError `json:"error,omitempty"`
	body     []byte
}

func (a answer) encoded() answer {
	a.body, _ = json.Marshal(a) // never fails
	return a
}

func (a answer) isStored() bool { return a.Error == nil && a.Sequence > 0 }

func (a answer) isFull() bool {
	return a.Error != nil && slices.Contains([]jetstream.ErrorCode{codeAccountFull, codeServerFull, codeStreamFull}, a.Error.ErrorCode)
}

// logWriter stores updates in order, with one sync for as many as it can (group commit).
type logWriter struct {
	bus     *bus.Bus
	inbox   string
	answers chan *nats.Msg
	// requests numbers them, so that a late answer is not taken for another's.
	requests int

	// mark holds the last version given out, so that a log which has lost its end can be told from a short
	// one. It is not synced: after a power cut it may be behind the log, but never ahead.
	mark                              *os.File
	acknowledged, acknowledgedAtStart uint64
}

func newLogWriter(b *bus.Bus, storeDir string) (w *logWriter, err error) {
	w = &logWriter{bus: b, inbox: b.Conn().NewInbox() + ".", answers: make(chan *nats.Msg, 4*largestBatch)}
	if _, err := b.Conn().ChanSubscribe(w.inbox+"*", w.answers); err != nil {
		return nil, err
	}
	if w.mark, err = os.OpenFile(filepath.Join(storeDir, b.Prefix()+".acknowledged"), os.O_RDWR|os.O_CREATE, 0o600); err != nil {
		return nil, err
	}
	text, err := io.ReadAll(w.mark)
	if err != nil {
		return nil, errors.Join(err, w.close())
	}
	w.acknowledgedAtStart, _ = strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64) // 0 if new or damaged
	w.acknowledged = w.acknowledgedAtStart
	return w, nil
}

func (w *logWriter) close() error { return w.mark.Close() }

// refuse answers as a full server does. For a nil reason it returns no answer.
func (w *logWriter) refuse(reason error) answer {
	if reason == nil {
		return answer{}
	}
	full := &jetstream.APIError{Code: http.StatusServiceUnavailable, ErrorCode: codeServerFull, Description: reason.Error()}
	return answer{Stream: w.bus.StreamName(bus.Input), Error: full}.encoded()
}

// write returns an answer for each update, once it is synced.
func (w *logWriter) write(ctx context.Context, updates []*nats.Msg) (answers []answer) {
	if len(updates) >= smallestBatch && !slices.ContainsFunc(updates, needsOwnWrite) {
		answers = w.writeBatch(ctx, updates)
	}
	if answers == nil {
		answers = w.writeEach(ctx, updates)
	}
	before := w.acknowledged
	for _, a := range answers {
		w.acknowledged = max(w.acknowledged, a.Sequence)
	}
	if w.acknowledged > before {
		_, _ = w.mark.WriteAt(fmt.Appendf(nil, "%20d\n", w.acknowledged), 0) // a mark that lags does no harm
	}
	return answers
}

// needsOwnWrite is true of an update that sets conditions, or that a batch's headers might make too large.
func needsOwnWrite(update *nats.Msg) bool {
	for name := range update.Header {
		if strings.HasPrefix(name, "Nats-") && name != jetstream.MsgIDHeader {
			return true
		}
	}
	return update.Size() > batchBytes/2
}

func (w *logWriter) writeEach(ctx context.Context, updates []*nats.Msg) []answer {
	first := w.requests
	for _, update := range updates {
		w.send(update, update.Header, w.nextReply())
	}
	return w.await(ctx, first)
}

// writeBatch returns nil if the log stored none of the updates, as it does when one is a repeat.
func (w *logWriter) writeBatch(ctx context.Context, updates []*nats.Msg) []answer {
	first, id := w.requests, strconv.FormatInt(time.Now().UnixNano(), 36)
	for i, update := range updates {
		header, reply := nats.Header{}, ""
		maps.Copy(header, update.Header)
		header.Set("Nats-Batch-Id", id)
		header.Set("Nats-Batch-Sequence", strconv.Itoa(i+1))
		if i == len(updates)-1 {
			header.Set("Nats-Batch-Commit", "1")
			reply = w.nextReply()
		}
		w.send(update, header, reply)
	}
	commit := w.await(ctx, first)[0]
	if commit.Error != nil {
		return nil
	}
	answers := make([]answer, len(updates))
	if commit.isStored() {
		for i := range answers {
			answers[i] = answer{Stream: commit.Stream, Sequence: commit.Sequence - uint64(len(updates)-1-i)}.encoded()
		}
	}
	return answers
}

func (w *logWriter) nextReply() string {
	w.requests++
	return w.inbox + strconv.Itoa(w.requests-1)
}

func (w *logWriter) send(update *nats.Msg, header nats.Header, reply string) {
	msg := &nats.Msg{Subject: w.bus.Relayed(update.Subject), Reply: reply, Header: header, Data: update.Data}
	if err := w.bus.Conn().PublishMsg(msg); err != nil && reply != "" {
		_ = w.bus.Conn().Publish(reply, nil) // so that nobody waits for its answer
	}
}

// await collects the answers to the requests from first on.
func (w *logWriter) await(ctx context.Context, first int) []answer {
	answers := make([]answer, w.requests-first)
	silence := time.NewTimer(answerTime)
	defer silence.Stop()
	for missing := len(answers); missing > 0; {
		select {
		case msg := <-w.answers:
			request, err := strconv.Atoi(bus.LastToken(msg.Subject))
			if err != nil || request < first || request >= w.requests {
				continue
			}
			if a := &answers[request-first]; json.Unmarshal(msg.Data, a) == nil {
				a.body = msg.Data
			}
			missing--
			silence.Reset(answerTime)
		case <-silence.C:
			return answers
		case <-ctx.Done():
			return answers
		}
	}
	return answers
}
