package web

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/lingergraph/linger/shared/client"
	"github.com/lingergraph/linger/shared/wire"
)

// lookupPatience is how long a lookup waits for its version. The first groups of a very large graph take a while.
const lookupPatience = 50 * time.Second

func (s *server) serveLookup(w http.ResponseWriter, r *http.Request) error {
	var question wire.Lookup
	for _, node := range r.URL.Query()["node"] {
		question.Nodes = append(question.Nodes, wire.Label(node))
	}
	if len(question.Nodes) == 0 {
		return refusal{http.StatusBadRequest, errors.New("name a node, as in lookup?node=ann&node=zed")}
	}
	answer, err := s.lookUp(r, question)
	if err != nil {
		return err
	}
	return respondJSON(w, answer)
}

func (s *server) serveGroup(w http.ResponseWriter, r *http.Request) error {
	id := r.PathValue("group")
	answer, err := s.lookUp(r, wire.Lookup{Group: id})
	if err != nil {
		return err
	}
	if answer.Group == nil {
		return refusal{http.StatusNotFound, fmt.Errorf("graph %q has no group %.40q at version %d", r.PathValue("graph"), id, answer.Version)}
	}
	return respondJSON(w, struct {
		Version uint64 `json:"version"`
		*wire.Group
	}{answer.Version, answer.Group})
}

func (s *server) lookUp(r *http.Request, question wire.Lookup) (answer *wire.LookupAnswer, err error) {
	if question.Version, err = count("version", r.URL.Query().Get("version"), 0); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(r.Context(), lookupPatience)
	defer cancel()
	answer, err = s.linger.Lookup(ctx, r.PathValue("graph"), question)
	switch {
	case errors.Is(err, client.ErrNoGroups):
		return nil, refusal{http.StatusNotFound, err}
	case err != nil && ctx.Err() != nil:
		return nil, refusal{http.StatusGatewayTimeout, fmt.Errorf("the groups did not catch up within %s: ask again", lookupPatience)}
	}
	return answer, err
}

func respondJSON[T any](w http.ResponseWriter, value T) error {
	body, err := encode(value)
	if err == nil {
		respond(w, http.StatusOK, jsonType, body)
	}
	return err
}
