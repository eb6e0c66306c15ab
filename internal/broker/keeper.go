package broker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/lingergraph/linger/internal/bus"
)

const (
	// keeperPeriod is how soon a full disk, or room on it, is noticed.
	keeperPeriod = 250 * time.Millisecond
	// Updates are refused when less than this share of the store is free, so that those
	// that were taken can be analysed. A large store needs no more than mostHeadroom.
	headroomShare = 8
	mostHeadroom  = 1 << 30
	// diskSpare is left on the disk for what NATS writes without counting it.
	// A deletion may use all but lastSpare of it.
	diskSpare = 4 << 20
	lastSpare = 64 << 10
	// mostBallast is held in a file, and given up when something else fills the disk.
	mostBallast = 4 << 20
	// deletionTime is how long the store may exceed its limit to see a deletion through.
	deletionTime = time.Minute
	// restartPause keeps a disk that is broken, not just full, from causing a storm of restarts.
	restartPause = 5 * time.Second
)

// keeper holds a store within its limit and its disk. It has NATS refuse writes
// before the disk does, since NATS writes nothing more after one has failed.
// If that happens all the same, it restarts NATS once there is room.
type keeper struct {
	broker *Broker
	// trouble is why updates are refused, or nil.
	trouble atomic.Pointer[error]

	mu            sync.Mutex
	usedAtStart   int64
	hasBallast    bool
	deletingUntil time.Time
	restarted     time.Time
}

func newKeeper(b *Broker) *keeper {
	k := &keeper{broker: b, usedAtStart: b.usedBytes()}
	k.check()
	return k
}

func (k *keeper) run(ctx context.Context) {
	for bus.Pause(ctx, keeperPeriod) == nil {
		k.check()
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	k.dropBallast()
}

func (k *keeper) refusal() error {
	if trouble := k.trouble.Load(); trouble != nil {
		return *trouble
	}
	return nil
}

// makeWayForDeletion lets the services finish what they are writing, without which they cannot get to a deletion.
func (k *keeper) makeWayForDeletion() {
	k.mu.Lock()
	k.deletingUntil = time.Now().Add(deletionTime)
	k.mu.Unlock()
	k.check()
}

func (k *keeper) check() {
	k.mu.Lock()
	defer k.mu.Unlock()
	trouble, log := k.findTrouble(), k.broker.config.Log
	switch was := k.refusal(); {
	case trouble != nil && was == nil:
		log.Error("refusing all updates but deletions", "reason", trouble)
	case trouble == nil && was != nil:
		log.Info("taking updates again")
		k.deletingUntil = time.Time{}
	}
	k.trouble.Store(&trouble)
}

func (k *keeper) findTrouble() error {
	free, err := k.adjustBallast()
	if err != nil {
		return fmt.Errorf("the store's disk cannot be read: %w", err)
	}
	if failure := k.broker.writeFailure(); failure != nil {
		// NATS writes as it opens a store, so a restart must wait until that can succeed.
		if err := tryWriting(k.broker.config.StoreDir); err != nil {
			return fmt.Errorf("the disk takes no more: %w", err)
		}
		if time.Since(k.restarted) < restartPause {
			return failure
		}
		k.broker.config.Log.Warn("restarting NATS, which has stopped writing", "reason", failure)
		k.restarted = time.Now()
		if err := k.broker.restart(); err != nil {
			return err
		}
	}

	used := k.broker.usedBytes()
	limit, onDisk := k.limit(used, free), used+free-diskSpare
	capacity := max(0, min(limit, onDisk))
	allowed := capacity
	if time.Now().Before(k.deletingUntil) {
		allowed = max(0, used+free-lastSpare)
	}
	if err := k.broker.limitStore(allowed); err != nil {
		return err
	}
	switch isFull := capacity-used <= min(capacity/headroomShare, mostHeadroom); {
	case isFull && limit <= onDisk && k.broker.config.StoreBytes > 0:
		return fmt.Errorf("the store holds %.1f of the %.1f MB that --store-limit allows", megabytes(used), megabytes(limit))
	case isFull:
		return fmt.Errorf("the disk is nearly full: the store holds %.1f MB, and %.1f MB are free", megabytes(used), megabytes(free))
	}
	return nil
}

// tryWriting also finds what the count of free bytes does not show, such as a quota.
func tryWriting(dir string) error {
	path := filepath.Join(dir, "linger.trial")
	defer os.Remove(path)
	return writeNoise(path, 2*lastSpare)
}

// writeNoise really takes room, which zeros would not on a disk that compresses.
func writeNoise(path string, size int64) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = io.CopyN(file, rand.Reader, size)
	return errors.Join(err, file.Close())
}

func megabytes(bytes int64) float64 { return float64(bytes) / 1e6 }

// limit is by default what the store held at the start, and three quarters of the room that it has had since.
func (k *keeper) limit(used, free int64) int64 {
	if given := k.broker.config.StoreBytes; given > 0 {
		return given
	}
	return k.usedAtStart + (free+used-k.usedAtStart)/4*3
}

// adjustBallast returns the free bytes that it leaves.
func (k *keeper) adjustBallast() (int64, error) {
	config := k.broker.config
	size := int64(mostBallast)
	if config.StoreBytes > 0 {
		size = min(size, config.StoreBytes/16)
	}
	free, err := freeBytes(config.StoreDir)
	switch {
	case err != nil:
		return 0, err
	case k.hasBallast && free < diskSpare/2:
		k.dropBallast()
	case !k.hasBallast && free > 2*(diskSpare+size):
		k.hasBallast = true
		if writeNoise(ballastPath(config.StoreDir), size) != nil {
			k.dropBallast()
		}
	default:
		return free, nil
	}
	return freeBytes(config.StoreDir)
}

func ballastPath(dir string) string { return filepath.Join(dir, "linger.ballast") }

func (k *keeper) dropBallast() {
	_ = os.Remove(ballastPath(k.broker.config.StoreDir)) // it may not be there
	k.hasBallast = false
}

func (b *Broker) usedBytes() int64 {
	return int64(b.server.Load().GlobalAccount().JetStreamUsage().Store)
}

// limitStore sets the account's limit, which unlike the server's can change while it runs. -1 is none.
func (b *Broker) limitStore(bytes int64) error {
	return b.server.Load().GlobalAccount().UpdateJetStreamLimits(map[string]server.JetStreamAccountLimits{"": {
		MaxStore: bytes, MaxMemory: -1, MaxStreams: -1, MaxConsumers: -1, MaxAckPending: -1, MemoryMaxStreamBytes: -1, StoreMaxStreamBytes: -1,
	}})
}

// writeFailure is why NATS has stopped writing to some stream, or nil.
func (b *Broker) writeFailure() error {
	nats := b.server.Load()
	if !nats.JetStreamEnabled() {
		return errors.New("JetStream has shut down")
	}
	if health := nats.Healthz(nil); strings.Contains(health.Error, "write error") {
		return errors.New(health.Error)
	}
	return nil
}
