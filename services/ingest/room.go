package ingest

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/ingest/internal/fold"
	"github.com/lingergraph/linger/shared/wire"
)

// This file rejects the updates that would not fit in memory. Replicas differ in what they have free, but
// must fold alike. So the first to come to an update stores its verdict, and the others follow it.
// To spare most updates that write, a verdict also grants credit: bytes of updates that need none.

const (
	// Folding an update takes this much for each of its values, for each byte of a table's columns, and for each byte.
	bytesPerValue, bytesPerBinary, bytesPerByte = 100, 12, 3
	// A snapshot or a checkpoint takes this much while it is made.
	copyPerNode, copyPerEdge, copyPerLabelByte = 100, 48, 4
	// grownPerCredit is the most that the graphs grow for each byte of updates.
	grownPerCredit = 64
	// firstCredit is part of the stored format. mostCredit is what a replica
	// with less memory may be bound to; less means more verdicts.
	firstCredit, mostCredit = 1 << 20, 4 << 20
	// smallUpdate can be decoded to see what it is, whatever memory is left.
	smallUpdate = 32 << 10
	// refusalHolds spares a graph that has filled the memory a collection for each of its updates.
	refusalHolds = 5 * time.Second
)

type verdict struct {
	// Refusal is empty for an update that is to be folded.
	Refusal string `msgpack:"refusal"`
	Credit  int64  `msgpack:"credit"`
}

// allowance is the ledger's place in the series of verdicts.
type allowance struct {
	// Credit is counted from firstCredit, so that a manifest without it has that much.
	Credit int64 `msgpack:"credit"`
	// LastVerdict is a sequence in the state stream.
	LastVerdict uint64 `msgpack:"last_verdict"`
}

// ceiling is the graph that was last refused even a small update.
type ceiling struct {
	graph, refusal string
	until          time.Time
}

func verdictAddress(token string) bus.Address { return bus.StateOf("verdict", token) }

func copyBytes(size pipeline.Size) int64 {
	return copyPerNode*size.Nodes + copyPerEdge*size.Edges + copyPerLabelByte*size.LabelBytes
}

func sizeOf(g *fold.Graph) pipeline.Size {
	return pipeline.Size{Nodes: int64(g.Nodes()), Edges: int64(g.Edges()), LabelBytes: g.LabelBytes()}
}

// copyNeed is for work that copies a graph.
func (e *entry) copyNeed(work string) pipeline.Need {
	e.mu.Lock()
	defer e.mu.Unlock()
	return pipeline.Need{Service: service, Graph: e.id, Work: work, Bytes: copyBytes(sizeOf(e.graphOrEmpty()))}
}

// fetch is [bus.Bus.PayloadWithin], unless the payload alone would not fit in memory.
func (l *ledger) fetch(ctx context.Context, m *bus.Message, limit int64) (data []byte, err error) {
	size, err := l.env.Bus.PayloadSize(ctx, m)
	if err != nil {
		return nil, err
	}
	need := pipeline.Need{Service: service, Graph: graphOf(m), Work: "reading this update"}
	if size <= limit && l.isJudged(m) {
		need.Bytes = 2 * size // its chunks, and then the whole
	}
	err = l.env.Memory.Within(ctx, need, func(ctx context.Context) error {
		data, err = l.env.Bus.PayloadWithin(ctx, m, limit)
		return err
	})
	return data, err
}

// isJudged leaves out what format 1 stored, which must fold as it did.
func (l *ledger) isJudged(m *bus.Message) bool {
	return l.rules.holdAt(m.Sequence) && m.Address != bus.LimitsLog
}

// admit settles an update once there is memory for it, or rejects it.
func (l *ledger) admit(ctx context.Context, m *bus.Message, data []byte, refusal error) error {
	unread, isUnread := errors.AsType[*pipeline.MemoryError](refusal)
	if refusal != nil && !isUnread || !l.isJudged(m) || l.spendCredit(m) {
		return l.settle(ctx, m, data, refusal)
	}
	if isUnread {
		return l.follow(ctx, m, nil, verdict{Refusal: unread.Error()})
	}
	need, adds := l.needOf(m, data)
	isSmall := len(data) <= smallUpdate
	if c := l.ceiling; adds && isSmall && c.graph == need.Graph && time.Now().Before(c.until) {
		return l.follow(ctx, m, data, verdict{Refusal: c.refusal})
	}
	err := l.env.Memory.Within(ctx, need, func(ctx context.Context) error {
		spare := l.env.Memory.Spare() - need.Bytes - l.env.Memory.Usable()/4
		return l.follow(ctx, m, data, verdict{Credit: min(max(0, spare/grownPerCredit), mostCredit)})
	})
	short, isShort := errors.AsType[*pipeline.MemoryError](err)
	if !isShort {
		return err
	}
	if isSmall {
		l.ceiling = ceiling{need.Graph, short.Error(), time.Now().Add(refusalHolds)}
	}
	return l.follow(ctx, m, data, verdict{Refusal: short.Error()})
}

// spendCredit reports whether an update can do without a verdict. One that came as an object never can.
func (l *ledger) spendCredit(m *bus.Message) bool {
	cost := int64(len(m.Body))
	if m.Header.Get(bus.ObjectHeader) != "" || cost > firstCredit+l.allowance.Credit {
		return false
	}
	l.allowance.Credit -= cost
	return true
}

// needOf leaves room for a copy of the graph that an update adds to, or it could
// be neither checkpointed nor analysed. So the largest graphs are the first to stop growing.
func (l *ledger) needOf(m *bus.Message, data []byte) (need pipeline.Need, adds bool) {
	need = pipeline.Need{Service: service, Graph: graphOf(m), Work: "adding this update to its graph"}
	adds, replaces := true, false
	if len(data) <= smallUpdate {
		u, err := codec.DecodeWithin[wire.Update](data, int(l.limits.Depth))
		adds = err == nil && (u.Table != nil || len(u.Add)+len(u.Set)+len(u.AddNodes) > 0)
		replaces = err == nil && u.Replace
	}
	census := codec.Count(data, int(l.limits.Depth))
	need.Bytes = bytesPerValue*census.Values + bytesPerBinary*census.Binary + bytesPerByte*int64(len(data))
	if e := l.find(need.Graph); e != nil && adds && !replaces {
		need.Bytes += e.copyNeed("").Bytes
	}
	return need, adds && !replaces
}

// follow settles an update by the first verdict on it, which may be this replica's own.
// The data is nil if it could not be read.
func (l *ledger) follow(ctx context.Context, m *bus.Message, data []byte, own verdict) error {
	address := verdictAddress(strconv.FormatUint(m.Sequence, 10))
	agreed := &own
	sequence, err := bus.Put(ctx, l.env.Bus, bus.Letter{To: address, IfLast: new(uint64)}, agreed)
	if errors.Is(err, bus.ErrConflict) {
		agreed, sequence, err = bus.Get[verdict](ctx, l.env.Bus, address)
	}
	if err != nil {
		return err
	}
	// The real first verdict may have been collected, after a checkpoint.
	if err := l.checkpoints.catchUp(ctx); err != nil || l.sequence >= m.Sequence {
		return err
	}
	l.allowance.LastVerdict = sequence
	if m.Header.Get(bus.ObjectHeader) == "" {
		l.allowance.Credit = agreed.Credit - firstCredit
	}
	switch {
	case agreed.Refusal != "":
		return l.settle(ctx, m, nil, errors.New(agreed.Refusal))
	case own.Refusal != "" && data == nil:
		return fmt.Errorf("update %d has been taken, but %s", m.Sequence, own.Refusal)
	case own.Refusal != "":
		l.env.Log.Error("trying to fold an update that was taken with more memory free", "sequence", m.Sequence, "reason", own.Refusal)
	}
	return l.settle(ctx, m, data, nil)
}
