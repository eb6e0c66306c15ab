package group

import (
	"context"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// lookupWait is how long a lookup may take before it is answered as pending. It is less than a client waits.
	lookupWait = 1500 * time.Millisecond
	// laneWait is how long a lane is waited for before ingest is asked whether there is anything to wait for.
	laneWait = 200 * time.Millisecond
)

func (s *lanes) answerLookup(ctx context.Context, graph string, msg *nats.Msg) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, lookupWait)
	defer cancel()
	question, err := codec.Decode[wire.Lookup](msg.Data)
	var answer *wire.LookupAnswer
	if err != nil {
		answer = &wire.LookupAnswer{Error: "reading the lookup: " + err.Error()}
	} else if answer = s.lookUp(ctx, graph, question); answer == nil {
		answer = &wire.LookupAnswer{Pending: true}
	}
	s.env.Metrics.Lookups.Inc()
	return codec.EncodeAs(codec.EncodingOf(msg.Data), answer)
}

// lookUp returns nil if there is no answer in time.
func (s *lanes) lookUp(ctx context.Context, graph string, question *wire.Lookup) *wire.LookupAnswer {
	if l := s.find(graph); l != nil {
		soon, cancel := context.WithTimeout(ctx, laneWait)
		defer cancel()
		if answer := l.answer(soon, question, question.Version); answer != nil {
			return answer
		}
	}
	// The graph may be unknown, and the update may be another graph's or may have been rejected.
	known, err := s.env.Bus.Sync(ctx, bus.SyncRequest{Graph: graph, From: question.Version, Through: question.Version})
	if err != nil {
		return nil
	}
	if reason := whyNoGroups(graph, known.Version == 0, known.Options); reason != "" {
		return &wire.LookupAnswer{Version: question.Version, Missing: true, Error: reason}
	}
	needed := known.Version
	if question.Version != 0 {
		needed = min(needed, question.Version)
	}
	l := s.wake(graph)
	if l == nil {
		return nil
	}
	answer := l.answer(ctx, question, needed)
	if answer != nil {
		answer.Version = max(answer.Version, question.Version)
	}
	return answer
}

func whyNoGroups(graph string, absent bool, o wire.Options) string {
	switch {
	case absent:
		return fmt.Sprintf("there is no graph %.200q", graph)
	case o.NoTracking:
		return fmt.Sprintf("graph %q has no_tracking set, so only its reports have groups", graph)
	case o.Grouping == "off":
		return fmt.Sprintf("graph %q has its grouping off", graph)
	}
	return ""
}

// answer waits until the groups cover a version, and returns nil if ctx ends first.
func (l *lane) answer(ctx context.Context, question *wire.Lookup, version uint64) *wire.LookupAnswer {
	for {
		answer, moved := l.read(ctx, question, version)
		if answer != nil {
			if question.Group != "" && !answer.Missing && l.placeInLevels(ctx, question.Group, answer) != nil {
				return nil
			}
			return answer
		}
		select {
		case <-moved:
		case <-ctx.Done():
			return nil
		}
	}
}

// read gives an answer, or else a channel that is closed when there may be one.
func (l *lane) read(ctx context.Context, question *wire.Lookup, version uint64) (*wire.LookupAnswer, <-chan struct{}) {
	if l.access.Acquire(ctx, 1) != nil {
		return nil, nil
	}
	defer l.access.Release(1)
	g := l.groups
	if g != nil && g.Shortage != "" && g.Version >= version {
		return &wire.LookupAnswer{Version: g.Version, Missing: true, Error: g.Shortage}, nil
	}
	if g == nil || g.Lost || g.Version < max(version, 1) {
		return nil, l.moved
	}
	answer, options := &wire.LookupAnswer{Version: g.Version}, g.Options
	options.NoTracking = g.Untracked
	if answer.Error = whyNoGroups(l.graph, g.Deleted, options); answer.Error != "" {
		answer.Missing = true
		return answer, nil
	}
	answer.Nodes = make(map[string]*string, len(question.Nodes))
	for _, node := range question.Nodes {
		answer.Nodes[string(node)] = nil
		if id, found := g.tracker.GroupOf(string(node)); found {
			answer.Nodes[string(node)] = &id
		}
	}
	if group, found := g.tracker.Group(question.Group); found {
		answer.Group = &wire.Group{
			ID: question.Group, K: len(group.Members), Members: group.Members, Hubs: group.Hubs, Internal: group.Internal, Cut: group.Cut,
			Alpha: group.Score.Alpha(), Stay: group.Score.Stay(), Conductance: group.Score.Conductance(group.Total), NAP: group.Score.NAP(group.Total),
			Significant: group.Significant,
		}
	}
	return answer, nil
}
