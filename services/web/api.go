package web

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"net/http"
	"strings"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/shared/client"
)

// reportsKept is how many encoded reports are shared between requests.
const reportsKept = 8

// stamp tells a stored report from every other without decoding it.
type stamp struct {
	sequence uint64
	stored   int64
}

type encodedReport struct {
	body []byte
	etag string
}

func (s *server) serveGraphs(w http.ResponseWriter, r *http.Request) error {
	ctx, cancel := context.WithTimeout(r.Context(), readPatience)
	defer cancel()
	body, err := s.encodeGraphs(ctx)
	if err == nil {
		respond(w, http.StatusOK, jsonType, body)
	}
	return err
}

func (s *server) encodeGraphs(ctx context.Context) ([]byte, error) {
	if err := s.decoding.take(ctx); err != nil {
		return nil, err
	}
	defer s.decoding.release()
	graphs, err := s.linger.Graphs(ctx)
	if err != nil {
		return nil, err
	}
	return encode(graphs)
}

func (s *server) serveReport(w http.ResponseWriter, r *http.Request) error {
	ctx, cancel := context.WithTimeout(r.Context(), readPatience)
	defer cancel()
	report, err := s.encodeReport(ctx, r.PathValue("graph"))
	if errors.Is(err, client.ErrNoReport) {
		return refusal{http.StatusNotFound, err}
	} else if err != nil {
		return err
	}
	if w.Header().Set("ETag", report.etag); strings.Contains(r.Header.Get("If-None-Match"), report.etag) {
		w.WriteHeader(http.StatusNotModified)
	} else {
		respond(w, http.StatusOK, jsonType, report.body)
	}
	return nil
}

func (s *server) encodeReport(ctx context.Context, graph string) (*encodedReport, error) {
	if err := s.decoding.take(ctx); err != nil {
		return nil, err
	}
	defer s.decoding.release()
	latest, err := s.stampOf(ctx, graph)
	if err != nil {
		return nil, err
	}
	if known, is := s.reports.Get(latest); is {
		return known, nil
	}
	report, err := s.linger.Report(ctx, graph)
	if err != nil {
		return nil, err
	}
	body, err := encode(report)
	if err != nil {
		return nil, err
	}
	encoded := &encodedReport{body, fmt.Sprintf(`"%d.%d-%08x"`, report.Graph.Version, report.Revision, crc32.ChecksumIEEE(body))}
	if latest != (stamp{}) {
		s.reports.Add(latest, encoded)
	}
	return encoded, nil
}

// stampOf is zero for a graph that has never had a report.
func (s *server) stampOf(ctx context.Context, graph string) (stamp, error) {
	m, err := s.env.Bus.Last(ctx, bus.ReportOf(graph))
	if errors.Is(err, bus.ErrNotFound) {
		return stamp{}, nil
	} else if err != nil {
		return stamp{}, err
	}
	return stamp{m.Sequence, m.Time.UnixNano()}, nil
}
