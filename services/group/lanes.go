package group

import (
	"context"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/pipeline"
)

// mostRequests bounds the lookups and pins that wait in one replica. Further ones wait in the connection.
const mostRequests = 4096

// lanes runs a lane for each graph that falls to this replica.
type lanes struct {
	// ctx is the service's, since a lane outlives whatever started it.
	ctx    context.Context
	env    *pipeline.Env
	roster *roster
	// requests and restoring each have a place for one that is under way.
	requests, restoring chan struct{}
	running             sync.WaitGroup

	mu      sync.Mutex
	byGraph map[string]*lane
}

func newLanes(ctx context.Context, env *pipeline.Env) *lanes {
	return &lanes{
		ctx: ctx, env: env, roster: newRoster(env), byGraph: map[string]*lane{},
		requests: make(chan struct{}, mostRequests), restoring: make(chan struct{}, env.Workers+pipeline.GroupQueue.Spare),
	}
}

// share takes up and lets go of graphs, at the start and whenever the replicas change.
func (s *lanes) share(ctx context.Context) error {
	for {
		s.mu.Lock()
		for graph, l := range s.byGraph {
			if !s.roster.owns(graph) {
				s.drop(l)
			}
		}
		s.mu.Unlock()
		tracked, err := s.env.Bus.List(ctx, bus.ChangeOf(bus.AnyToken))
		if err != nil {
			return err
		}
		for _, address := range tracked {
			s.wake(bus.LastToken(address.Subject))
		}
		select {
		case <-s.roster.changed:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

func (s *lanes) find(graph string) *lane {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byGraph[graph]
}

// wake has a graph's lane look for edits, and starts it if need be. It returns nil for another replica's graph.
func (s *lanes) wake(graph string) *lane {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.roster.owns(graph) || s.ctx.Err() != nil {
		return nil
	}
	l := s.byGraph[graph]
	if l == nil {
		ctx, stop := context.WithCancel(s.ctx)
		l = newLane(s, graph, stop)
		s.byGraph[graph] = l
		s.env.Metrics.FollowedGraphs.Inc()
		s.running.Go(func() { l.run(ctx) })
	}
	raise(l.edited)
	return l
}

// retire stops the lane of a deleted graph, unless it has been woken since it last looked.
func (s *lanes) retire(l *lane) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(l.edited) == 0 && s.byGraph[l.graph] == l {
		s.drop(l)
	}
}

// wait returns when the lanes have stopped, once the service's context has ended.
func (s *lanes) wait() {
	s.mu.Lock()
	for _, l := range s.byGraph {
		s.drop(l)
	}
	s.mu.Unlock()
	s.running.Wait()
}

// drop needs s.mu.
func (s *lanes) drop(l *lane) {
	l.stop()
	delete(s.byGraph, l.graph)
	s.env.Metrics.FollowedGraphs.Dec()
}

// serve answers the requests about this replica's graphs. Where answer gives nil, the asker is left to ask again.
func (s *lanes) serve(answer func(ctx context.Context, graph string, request *nats.Msg) ([]byte, error)) nats.MsgHandler {
	return func(request *nats.Msg) {
		graph := bus.LastToken(request.Subject)
		if !s.env.Bus.Answerable(request) || !s.roster.owns(graph) {
			return
		}
		s.requests <- struct{}{}
		go func() {
			defer func() { <-s.requests }()
			err := s.env.Guard(service, func() error {
				data, err := answer(s.ctx, graph, request)
				if data == nil || err != nil {
					return err
				}
				return s.env.Bus.Answer(s.ctx, request, data)
			})
			if err != nil && s.ctx.Err() == nil {
				s.env.Log.Warn("cannot answer a request", "subject", request.Subject, "error", err)
			}
		}()
	}
}
