// Package web is the service that shows results: a dashboard, and an HTTP API.
// It only reads, and while nobody is looking it does not even do that.
package web

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/render/page"
	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

const (
	// mostRequests bounds memory: the streams that are open, and the answers on their way.
	mostRequests = 1000
	// readPatience is how long an answer waits for NATS, and writePatience for its reader.
	readPatience  = 15 * time.Second
	writePatience = 30 * time.Second
)

type server struct {
	env      *pipeline.Env
	linger   *client.Client
	hub      *hub
	reports  *lru.Cache[stamp, *encodedReport]
	requests chan struct{}
	// decoding lets one report be worked on at a time, which leaves the other cores to the pipeline.
	decoding turn
}

// Run adds the service's routes, and serves until ctx ends.
func Run(ctx context.Context, env *pipeline.Env, routes *http.ServeMux) (err error) {
	s := &server{env: env, hub: newHub(ctx, env), requests: make(chan struct{}, mostRequests), decoding: newTurn()}
	if s.linger, err = client.New(env.Bus.Conn(), client.Config{Prefix: env.Bus.Prefix(), Domain: env.Bus.Domain()}); err != nil {
		return err
	}
	if s.reports, err = lru.New[stamp, *encodedReport](reportsKept); err != nil {
		return err
	}
	for pattern, handler := range map[string]handler{
		"GET /{$}":                               dashboard(),
		"GET /api/graphs":                        s.serveGraphs,
		"GET /api/graphs/{graph}/report":         s.serveReport,
		"GET /api/graphs/{graph}/events":         s.serveEvents,
		"GET /api/graphs/{graph}/lookup":         s.serveLookup,
		"GET /api/graphs/{graph}/groups/{group}": s.serveGroup,
		"GET /api/":                              serveUnknown,
		// These are the dashboard's own, and change with it.
		"GET /ui/graphs":                         s.serveLiveList,
		"GET /ui/graphs/{graph}":                 s.serveLiveGraph,
		"GET /ui/graphs/{graph}/close-ups/{set}": s.serveCloseUp,
		"GET /ui/graphs/{graph}/matches":         s.serveMatches,
	} {
		routes.Handle(pattern, s.admit(handler))
	}
	env.Started("web")
	<-ctx.Done()
	s.hub.wait()
	return nil
}

// handler returns an error only if it has not begun to answer.
type handler func(http.ResponseWriter, *http.Request) error

// refusal is an error with an HTTP status of its own.
type refusal struct {
	status int
	error
}

func (s *server) admit(next handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		w.Header().Set("Cache-Control", "no-cache")
		err := s.attempt(w, r, next)
		if err == nil || r.Context().Err() != nil {
			return
		}
		refused, known := errors.AsType[refusal](err)
		if !known {
			s.env.Log.Warn("cannot answer a request", slog.String("path", r.URL.Path), slog.Any("error", err))
			refused.status = http.StatusServiceUnavailable
		}
		if refused.status == http.StatusServiceUnavailable && isEventSource(r) {
			askToRetry(w)
			return
		}
		body, _ := encode(map[string]string{"error": err.Error()}) // strings always encode
		respond(w, refused.status, jsonType, body)
	}
}

func (s *server) attempt(w http.ResponseWriter, r *http.Request, next handler) error {
	if graph := r.PathValue("graph"); graph != "" {
		if err := wire.ValidateGraphID(graph); err != nil {
			return refusal{http.StatusNotFound, err}
		}
	}
	if r.URL.Path != "/" && !s.env.Bus.Conn().IsConnected() {
		return refusal{http.StatusServiceUnavailable, errors.New("not connected to NATS")}
	}
	select {
	case s.requests <- struct{}{}:
		defer func() { <-s.requests }()
		return next(w, r)
	default:
		return refusal{http.StatusServiceUnavailable, errors.New("too many requests are open")}
	}
}

func serveUnknown(http.ResponseWriter, *http.Request) error {
	return refusal{http.StatusNotFound, errors.New("the routes are /api/graphs, /api/graphs/ID/report, /api/graphs/ID/events, /api/graphs/ID/lookup and /api/graphs/ID/groups/ID")}
}

func dashboard() handler {
	build := sync.OnceValues(page.Dashboard)
	return func(w http.ResponseWriter, _ *http.Request) error {
		body, policy := build()
		w.Header().Set("Content-Security-Policy", policy)
		respond(w, http.StatusOK, "text/html; charset=utf-8", body)
		return nil
	}
}

// turn is a lock that a context can give up on.
type turn chan struct{}

func newTurn() turn { return make(turn, 1) }

func (t turn) take(ctx context.Context) error {
	select {
	case t <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (t turn) release() { <-t }
