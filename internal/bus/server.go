package bus

import (
	"cmp"
	"context"
	"fmt"

	"github.com/nats-io/nats.go/jetstream"
)

// This file fits Linger to a server that someone else runs: its version, and its account's limits.

// hostVersionKey is metadata that a server, from 2.11 on, adds to a stream that it describes.
const hostVersionKey = "_nats.ver"

// unlimitedAccountBytes is taken from an account that demands caps but has no limit of its own.
const unlimitedAccountBytes = 4 << 30

// checkConnectedVersion passes a server that only relays, such as a leaf node.
func (b *Bus) checkConnectedVersion() error {
	if hasJetStream, _ := b.conn.ConnectedServerJetStream(); !hasJetStream || b.config.Domain != "" {
		return nil
	}
	return checkServerVersion(b.conn.ConnectedServerVersion())
}

// checkHostVersion judges the server that leads a stream, which need not be the connected one.
func checkHostVersion(config jetstream.StreamConfig) error {
	version, given := config.Metadata[hostVersionKey]
	if !given {
		return fmt.Errorf("the NATS server that holds %s is too old: Linger needs 2.11 or later", config.Name)
	}
	return checkServerVersion(version)
}

func checkServerVersion(version string) error {
	if olderThan(version, 11) {
		return fmt.Errorf("this NATS server is version %s, which is too old: Linger needs 2.11 or later, and `linger serve` has one built in", version)
	}
	return nil
}

// olderThan reports whether a version is below 2.minor.
func olderThan(version string, minor int) bool {
	var hasMajor, hasMinor int
	_, err := fmt.Sscanf(version, "%d.%d", &hasMajor, &hasMinor)
	return err == nil && (hasMajor < 2 || hasMajor == 2 && hasMinor < minor)
}

// wholeStreamGuard fails a write after any other to the stream. It is nil where a guard on a
// wildcard can be trusted. That takes two headers, of which one's name begins the other's, and
// a server before 2.12 may ignore both when the longer comes first. The client sends them in any order.
func (b *Bus) wholeStreamGuard(ctx context.Context, s Stream) (guard jetstream.PublishOpt, err error) {
	var version string
	err = b.with(ctx, s, func(_ context.Context, handle jetstream.Stream) error {
		version = handle.CachedInfo().Config.Metadata[hostVersionKey]
		return nil
	})
	if err != nil || !olderThan(version, 12) {
		return nil, err
	}
	info, err := b.Info(ctx, s)
	if err != nil {
		return nil, err
	}
	return jetstream.WithExpectLastSequence(info.State.LastSeq), nil
}

// share is a stream's weight when room is shared out. Graphs and their results take the most.
func share(s Stream) int64 {
	switch s {
	case Objects:
		return 16
	case Data, State, Input, Uploads, Changes:
		return 6
	case Events, Reports:
		return 3
	}
	return 1
}

// capped gives a stream its share of the room. When it is full it refuses
// messages, and drops none, unless it is one that drops the oldest anyway.
func capped(s Stream, config jetstream.StreamConfig, totalBytes int64) jetstream.StreamConfig {
	var shares int64
	for _, other := range Streams {
		shares += share(other)
	}
	config.MaxBytes = max(1, totalBytes/shares*share(s))
	if config.MaxMsgs <= 0 {
		config.Discard = jetstream.DiscardNew
	}
	return config
}

// create makes a stream. If the account demands a cap, the streams share half of the account's room.
func (b *Bus) create(ctx context.Context, s Stream, config jetstream.StreamConfig) error {
	_, err := b.js.CreateStream(ctx, config)
	if !hasCode(err, codeMaxBytesRequired) {
		return err
	}
	account, err := b.js.AccountInfo(ctx)
	if err != nil {
		return err
	}
	// A tier's limit is for one copy, and an account's for all the copies together.
	limits, copies := account.Limits, int64(config.Replicas)
	if tier, tiered := account.Tiers[fmt.Sprint("R", config.Replicas)]; tiered {
		limits, copies = tier.Limits, 1
	}
	config = capped(s, config, cmp.Or(max(0, limits.MaxStore)/copies/2, unlimitedAccountBytes))
	if limits.StoreMaxStreamBytes > 0 {
		config.MaxBytes = min(config.MaxBytes, limits.StoreMaxStreamBytes)
	}
	if _, err = b.js.CreateStream(ctx, config); err == nil {
		b.config.Log.Info("the account demands a cap on each stream, which --store-limit can change", "stream", config.Name, "bytes", config.MaxBytes)
	}
	return err
}
