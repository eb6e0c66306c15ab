package web

import (
	"encoding/json"
	"net/http"
	"strconv"
	"time"
)

const (
	jsonType = "application/json"
	// writeChunk is how much a reader must take within writePatience.
	writeChunk = 64 << 10
	// pulse is how often a quiet stream shows that it is alive.
	pulse = 10 * time.Second
)

// encode makes one line of JSON.
func encode[T any](value T) ([]byte, error) {
	data, err := json.Marshal(value)
	return append(data, '\n'), err
}

func respond(w http.ResponseWriter, status int, contentType string, body []byte) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	w.WriteHeader(status)
	_ = deliver(w, body) // the reader has gone
}

// deliver waits for a slow reader, but not for one that has stopped.
func deliver(w http.ResponseWriter, parts ...[]byte) error {
	control := http.NewResponseController(w)
	defer control.SetWriteDeadline(time.Time{}) //nolint:errcheck // it could be set
	for _, part := range parts {
		for len(part) > 0 {
			if err := control.SetWriteDeadline(time.Now().Add(writePatience)); err != nil {
				return err
			}
			n, err := w.Write(part[:min(len(part), writeChunk)])
			if err != nil {
				return err
			}
			part = part[n:]
		}
	}
	return control.Flush()
}

// stream sends server-sent events.
type stream struct{ w http.ResponseWriter }

// send takes one field, such as "id: 5", and a line that encode made.
func (s stream) send(field string, line []byte) error {
	return deliver(s.w, []byte(field+"\ndata: "), line, []byte("\n"))
}

// follow answers with a stream. It calls catchUp at once, and again whenever
// the seat's graph has a new report. A failure ends the stream, and the reader reconnects.
func (s *server) follow(w http.ResponseWriter, r *http.Request, seat *seat, keepAlive string, catchUp func(out stream, changed time.Time) error) {
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no") // or nginx would hold events back
	err := deliver(w, []byte("retry: 1000\n\n"))
	ticker := time.NewTicker(pulse)
	defer ticker.Stop()
	for err == nil && r.Method != http.MethodHead && s.env.Bus.Conn().IsConnected() {
		select {
		case <-r.Context().Done():
			return
		case changed := <-seat.changed:
			err = catchUp(stream{w}, changed)
		case <-ticker.C:
			err = deliver(w, []byte(keepAlive+"\n\n"))
		}
	}
	if err != nil && r.Context().Err() == nil {
		s.env.Log.Debug("stream ended", "path", r.URL.Path, "error", err)
	}
}
