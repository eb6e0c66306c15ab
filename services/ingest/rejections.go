package ingest

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// keptRejections are those that a sync request can still be told of.
	keptRejections = 1024
	// syncWait is shorter than a client waits for an answer.
	syncWait = 2 * time.Second
	maxSyncs = 4096
	// invalidGraph stands in a rejection's subject for an id that is not one.
	invalidGraph = "invalid.id"
)

func (l *ledger) reject(ctx context.Context, r wire.Rejection) error {
	r.Graph, r.ID, r.Reason = fmt.Sprintf("%.200s", r.Graph), fmt.Sprintf("%.256s", r.ID), fmt.Sprintf("%.400s", r.Reason)
	to, encoding := bus.RejectedOf(r.Graph), codec.MessagePack
	if wire.ValidateGraphID(r.Graph) != nil {
		to = bus.RejectedOf(invalidGraph)
	} else {
		encoding = l.options(r.Graph).Encoding
	}
	data, err := codec.EncodeAs(encoding, &r)
	if err != nil {
		return err
	}
	stored, err := l.env.Bus.Append(ctx, to, bus.Position{Major: r.Sequence}, bus.Letter{To: to, Data: data})
	if stored {
		l.env.Metrics.Rejects.Inc()
		l.env.Log.Warn("update rejected", "graph", r.Graph, "sequence", r.Sequence, "reason", r.Reason)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.rejections = append(l.rejections[max(0, len(l.rejections)+1-keptRejections):], r)
	return err
}

// wasRejected reports whether some replica has published the rejection of an update.
func (l *ledger) wasRejected(ctx context.Context, graph string, sequence uint64) (bool, error) {
	m, err := l.env.Bus.Last(ctx, bus.RejectedOf(graph))
	if err == nil && m.Position().Major > sequence {
		for m, err = l.env.Bus.Next(ctx, m.Address, 1); err == nil && m.Position().Major < sequence; {
			m, err = l.env.Bus.Next(ctx, m.Address, m.Sequence+1)
		}
	}
	if errors.Is(err, bus.ErrNotFound) {
		return false, nil
	}
	return err == nil && m.Position().Major == sequence, err
}

func (l *ledger) options(graph string) wire.Options {
	if e := l.find(graph); e != nil {
		e.mu.Lock()
		defer e.mu.Unlock()
		if e.graph != nil {
			return e.graph.Options()
		}
	}
	return wire.Options{}.WithDefaults()
}

// describeGraph fills in what a reply says of a graph as it is now.
func (l *ledger) describeGraph(request *bus.SyncRequest, reply *bus.SyncReply) {
	reply.Options = wire.Options{}.WithDefaults()
	e := l.find(request.Graph)
	if e == nil {
		return
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.graph == nil {
		return
	}
	reply.Version, reply.Options, reply.Clock, reply.Late = e.version, e.graph.Options(), e.graph.Clock(), e.graph.Late()
	if request.Cursors {
		reply.Cursors = e.graph.Cursors()
	}
}

// answerSync tells a producer, once its updates have been read, which were rejected.
func (l *ledger) answerSync(ctx context.Context, msg *nats.Msg) {
	if !l.env.Bus.Answerable(msg) {
		return
	}
	request, err := codec.Decode[bus.SyncRequest](msg.Data)
	if err != nil {
		l.respond(msg, &bus.SyncReply{Rejections: []wire.Rejection{}, Error: err.Error()})
		return
	}
	l.syncSlots <- struct{}{}
	go func() {
		defer func() { <-l.syncSlots }()
		ctx, cancel := context.WithTimeout(ctx, syncWait)
		defer cancel()
		reply := bus.SyncReply{Read: l.await(ctx, max(request.Through, l.backlogEnd)) == nil, Rejections: []wire.Rejection{}}
		if request.Report {
			l.hurry(request.Graph)
		}
		l.describeGraph(request, &reply)
		l.mu.Lock()
		for _, r := range l.rejections {
			if r.Graph == request.Graph && r.Sequence >= request.From && r.Sequence <= request.Through {
				reply.Rejections = append(reply.Rejections, r)
			}
		}
		l.mu.Unlock()
		l.respond(msg, &reply)
	}()
}

func (l *ledger) respond(request *nats.Msg, reply *bus.SyncReply) {
	data, err := encodeWithin(codec.EncodingOf(request.Data), reply, int(l.env.Bus.Conn().MaxPayload()))
	if err == nil {
		err = request.Respond(data)
	}
	if err != nil {
		l.env.Log.Warn("cannot answer a sync request", "error", err) // the producer asks again
	}
}

// encodeWithin shortens a reply until it fits a message. That an update was
// rejected matters more than why, which the stream of rejections also tells.
func encodeWithin(encoding string, reply *bus.SyncReply, limit int) ([]byte, error) {
	data, err := codec.EncodeAs(encoding, reply)
	if err != nil || len(data) <= limit {
		return data, err
	}
	for i, r := range reply.Rejections {
		reply.Rejections[i] = wire.Rejection{Graph: r.Graph, Sequence: r.Sequence, StrayTime: r.StrayTime, Reason: "see the stream of rejections"}
	}
	if data, err = codec.EncodeAs(encoding, reply); err != nil || len(data) <= limit {
		return data, err
	}
	return codec.EncodeAs(encoding, &bus.SyncReply{
		Rejections: []wire.Rejection{}, Error: "the answer exceeds the server's max_payload: ask about fewer updates, or raise that",
	})
}
