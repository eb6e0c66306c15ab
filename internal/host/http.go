package host

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/internal/words"
)

const healthPath = "/healthz"

// HTTPConfig is where /healthz, /metrics and the web service are served.
type HTTPConfig struct {
	// Listen is a host and port. Empty serves nothing.
	Listen string
	// Password, if set, is asked for by basic authentication, with any user name.
	Password string
	// Anonymous allows listening beyond loopback without one.
	Anonymous bool
}

func (c HTTPConfig) listen() (net.Listener, error) {
	if c.Listen == "" {
		return nil, nil
	}
	host, _, err := net.SplitHostPort(c.Listen)
	if err != nil {
		return nil, fmt.Errorf("%q is no host and port, such as 127.0.0.1:8080", c.Listen)
	}
	if !broker.IsLoopback(host) && c.Password == "" && !c.Anonymous {
		return nil, fmt.Errorf("serving HTTP on %s, beyond loopback, needs --http-password or --allow-anonymous", c.Listen)
	}
	listener, err := net.Listen("tcp", c.Listen)
	if err != nil {
		return nil, fmt.Errorf("%w: choose another address with --http", err)
	}
	return listener, nil
}

func (c HTTPConfig) serve(ctx context.Context, listener net.Listener, routes *http.ServeMux, health *health) error {
	health.access = c
	routes.Handle("GET "+healthPath, health)
	routes.Handle("GET /metrics", promhttp.HandlerFor(health.env.Metrics.Registry, promhttp.HandlerOpts{}))
	server := &http.Server{
		Handler: c.guard(routes), ReadHeaderTimeout: 10 * time.Second, IdleTimeout: time.Minute, MaxHeaderBytes: 32 << 10,
		BaseContext: func(net.Listener) context.Context { return ctx },
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })()
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func (c HTTPConfig) guard(next http.Handler) http.Handler {
	listenHost, _, _ := net.SplitHostPort(c.Listen)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case broker.IsLoopback(listenHost) && !broker.IsLoopback(hostName(r.Host)):
			// Or a web page could read this server by pointing its own name at loopback.
			http.Error(w, "this server answers only to localhost and loopback addresses", http.StatusForbidden)
		case r.URL.Path != healthPath && !c.admits(r):
			w.Header().Set("WWW-Authenticate", `Basic realm="Linger"`)
			http.Error(w, "a password is needed", http.StatusUnauthorized)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// admits reports whether a request has the password, if one is needed.
func (c HTTPConfig) admits(r *http.Request) bool {
	_, password, _ := r.BasicAuth()
	wanted, given := sha256.Sum256([]byte(c.Password)), sha256.Sum256([]byte(password))
	return c.Password == "" || subtle.ConstantTimeCompare(given[:], wanted[:]) == 1
}

func hostName(hostAndPort string) string {
	host, _, err := net.SplitHostPort(hostAndPort)
	if err != nil {
		host = strings.Trim(hostAndPort, "[]")
	}
	return strings.ToLower(host)
}

type health struct {
	env     *pipeline.Env
	running context.Context
	ready   atomic.Bool
	access  HTTPConfig
}

// mostStallsListed keeps the answer short. The metrics have them all.
const mostStallsListed = 20

// ServeHTTP gives a line for each thing that is wrong. With ?graphs=ignore it
// speaks of the process alone, for a probe that would restart it.
func (h *health) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var lines []string
	if !h.env.Bus.Conn().IsConnected() {
		lines = append(lines, "not connected to NATS")
	}
	if !h.ready.Load() || h.running.Err() != nil {
		lines = append(lines, "starting or stopping")
	}
	for _, trouble := range h.env.Health.Troubles() {
		lines = append(lines, trouble.Error())
	}
	if stalls := h.env.Health.Stalls(); len(stalls) > 0 && r.URL.Query().Get("graphs") != "ignore" {
		lines = append(lines, h.describe(stalls, r)...)
	}
	if len(lines) > 0 {
		http.Error(w, strings.Join(lines, "\n"), http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ok")
}

// describe names the graphs only to a reader who may see them, since /healthz needs no password.
func (h *health) describe(stalls []pipeline.Stall, r *http.Request) []string {
	lines := []string{words.Count(len(stalls), "graph") + " stalled"}
	if h.access.admits(r) {
		for _, stall := range stalls[:min(len(stalls), mostStallsListed)] {
			lines = append(lines, stall.String())
		}
	}
	return lines
}
