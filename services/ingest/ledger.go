package ingest

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/limits"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/ingest/internal/fold"
	"github.com/lingergraph/linger/shared/wire"
)

// ledger is the fold of the log up to one sequence: every graph, and the limits.
type ledger struct {
	env         *pipeline.Env
	checkpoints *checkpointer
	// backlogEnd is where the log ended at the start. Nothing is analysed before it is read.
	backlogEnd uint64
	rules      rules
	// supervise starts the dispatcher of a new entry.
	supervise func(*ledger, *entry)
	syncSlots chan struct{}
	// opened is closed once the store is known to be sound. Nothing is published before that.
	opened       chan struct{}
	isReplicated bool
	lossAccepted signal
	queues       queueWatch

	// folding is held while the log's position moves, and for a checkpoint of it.
	folding sync.Mutex
	// liveGraphs leaves out the entries of deleted graphs.
	liveGraphs int64
	lastRead   pipeline.Witness
	allowance  allowance
	ceiling    ceiling

	mu         sync.Mutex
	sequence   uint64
	advanced   chan struct{} // closed and replaced when sequence moves
	limits     limits.Limits
	entries    map[string]*entry
	rejections []wire.Rejection // the latest few
}

// entry is one graph in the ledger.
type entry struct {
	id string
	// updated and reported wake the dispatcher, and changed the lane.
	updated, reported, changed signal
	// heard is when a service last said that it was at work on the graph.
	heard atomic.Pointer[time.Time]

	mu      sync.Mutex
	graph   *fold.Graph // nil once deleted
	version uint64
	// waiting is the oldest update that no draft has covered, and latest the newest.
	waiting, latest arrival
	// journalSince is the version after which the graph's journal has every change.
	journalSince uint64
	// awaited is a version whose report someone waits for, so that report_every does not hold it back.
	awaited uint64
}

// nextExpiry gives the version, and a timer for when an edge of it expires, but not before a time. It is nil if none will.
func (e *entry) nextExpiry(notBefore time.Time) (version uint64, expiry <-chan time.Time) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if at, due := e.graphOrEmpty().NextExpiry(); due {
		expiry = time.After(max(time.Until(at), time.Until(notBefore)))
	}
	return e.version, expiry
}

// graphOrEmpty stands in for a deleted graph. The caller holds e.mu.
func (e *entry) graphOrEmpty() *fold.Graph {
	if e.graph == nil {
		return fold.New()
	}
	return e.graph
}

// witness needs e.mu.
func (e *entry) witness() pipeline.Witness {
	return pipeline.Witness{Sequence: e.latest.version, Time: e.latest.at}
}

type arrival struct {
	version uint64
	at      time.Time
}

// signal remembers one wake-up that nobody was waiting for.
type signal chan struct{}

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}

func newLedger(env *pipeline.Env, backlogEnd uint64, supervise func(*ledger, *entry)) *ledger {
	return &ledger{
		env: env, backlogEnd: backlogEnd, supervise: supervise, syncSlots: make(chan struct{}, maxSyncs),
		opened: make(chan struct{}), lossAccepted: make(signal, 1),
		advanced: make(chan struct{}), limits: limits.Initial, entries: map[string]*entry{},
	}
}

func (l *ledger) find(id string) *entry {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.entries[id]
}

// change runs on a graph, or on nil if there is none, and stores what it
// returns as a new version unless it fails. The caller holds l.folding.
func (l *ledger) change(id string, version arrival, change func(*fold.Graph) (*fold.Graph, error)) error {
	e := l.find(id)
	isNew := e == nil
	if isNew {
		e = &entry{id: id, updated: make(signal, 1), reported: make(signal, 1), changed: make(signal, 1)}
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	changed, err := change(e.graph)
	if err != nil {
		return err
	}
	if e.graph != nil {
		l.liveGraphs--
	}
	if changed != nil {
		l.liveGraphs++
	}
	if e.graph, e.version, e.latest = changed, version.version, version; e.waiting.version == 0 {
		e.waiting = version
	}
	if changed == nil || !changed.KeepChanges() {
		e.journalSince = version.version
	}
	e.updated.raise()
	e.changed.raise()
	if isNew {
		l.mu.Lock()
		l.entries[id] = e
		l.mu.Unlock()
		l.supervise(l, e)
	}
	return nil
}

// retire forgets a deleted graph, unless it has changed since version.
func (l *ledger) retire(e *entry, version uint64) bool {
	l.folding.Lock()
	defer l.folding.Unlock()
	if e.version != version {
		return false
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.entries, e.id)
	return true
}

func (l *ledger) reported(id string) {
	if e := l.find(id); e != nil {
		e.reported.raise()
	}
}

// hurry has a graph reported as soon as may be, as far as it has come.
func (l *ledger) hurry(id string) {
	if e := l.find(id); e != nil {
		e.mu.Lock()
		defer e.mu.Unlock()
		e.awaited = e.version
		e.updated.raise()
	}
}

func (l *ledger) position() uint64 {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.sequence
}

func (l *ledger) moveTo(sequence uint64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.sequence = sequence
	close(l.advanced)
	l.advanced = make(chan struct{})
}

// await returns once the log has been read through a sequence.
func (l *ledger) await(ctx context.Context, sequence uint64) error {
	for {
		l.mu.Lock()
		reached, advanced := l.sequence >= sequence, l.advanced
		l.mu.Unlock()
		if reached {
			return nil
		}
		select {
		case <-advanced:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (l *ledger) unread(ctx context.Context) (int, error) {
	log, err := l.env.Bus.Info(ctx, bus.Input)
	if err != nil {
		return 0, err
	}
	return int(log.State.LastSeq - min(l.position(), log.State.LastSeq)), nil
}
