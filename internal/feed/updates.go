package feed

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"math"
	"regexp"

	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/shared/wire"
)

// UpdatesFormat is JSON updates, each beginning a line.
const UpdatesFormat = "updates"

// updateStart is an object with a field that only an update has, or with nothing but a time and an id.
var updateStart = regexp.MustCompile(`^\s*\{([^{\[]*"(add|remove|remove_nodes|add_nodes|set|replace|delete|table|options|window)"\s*:` +
	`|(\s*"(time|id)"\s*:[^,}]*,?)*\s*\})`)

// documentField tells a network from updates: graphology's, too, begins with "options".
var documentField = regexp.MustCompile(`"(nodes|edges|links|attributes)"\s*:`)

// BeginsWithUpdate looks only at what has arrived, since more may never come.
func BeginsWithUpdate(r *bufio.Reader) bool {
	_, _ = r.Peek(1) // an error comes again at the next read
	arrived, _ := r.Peek(r.Buffered())
	first, _, _ := bytes.Cut(arrived, []byte("\n{"))
	return updateStart.Match(first) && !documentField.Match(first)
}

// FollowUpdates sends a pipe's updates as they arrive.
func (s *Sender) FollowUpdates(ctx context.Context, r *bufio.Reader) error {
	return s.sendUpdates(ctx, r, pass{to: math.MaxInt})
}

// SendUpdates sends a file of updates. It reads the file first to tell whether the graph has had it.
func (s *Sender) SendUpdates(ctx context.Context, path string, file io.ReaderAt) error {
	fromStart := func() *bufio.Reader { return bufio.NewReaderSize(io.NewSectionReader(file, 0, math.MaxInt64), 64<<10) }
	var unreadable error
	h := s.historyOf(path, func(yield func([]byte) bool) {
		unreadable = splitUpdates(fromStart(), func(line int, text []byte) error {
			yield(text)
			if !s.mustStop() {
				return ctx.Err()
			}
			// Stopping before anything is sent leaves the user free to correct the file.
			if row := updateRow(line, text); row.fault != nil {
				return s.refuse([]Row{row}, row.fault.Error())
			}
			return ctx.Err()
		})
	})
	if unreadable != nil {
		return unreadable
	}
	passes, err := s.plan(path, h)
	if err != nil {
		return err
	}
	for _, p := range passes {
		if err := s.begin(ctx, p); err != nil {
			return err
		}
		if err := s.sendUpdates(ctx, fromStart(), p); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sender) sendUpdates(ctx context.Context, r *bufio.Reader, p pass) error {
	sent := p.from + int(s.cursor.From)
	return s.follow(ctx, 1, s.send, func(_ context.Context, each func(Row) error) error {
		count := 0
		return splitUpdates(r, func(line int, text []byte) error {
			count++
			if count <= sent || count > p.to {
				return nil
			}
			row := updateRow(line, text)
			row.position = uint64(count - p.from)
			return each(row)
		})
	})
}

func updateRow(line int, text []byte) Row {
	row := Row{Record: format.Record{Line: line}}
	row.update, row.fault = codec.Decode[wire.Update](text)
	if row.fault == nil {
		row.fault = cmp.Or(codec.CheckRepeats(text), row.update.Validate())
	}
	return row
}

// splitUpdates gives each update with its first line. One that is unfinished
// ends where a line begins with a brace, so it takes no later one with it.
func splitUpdates(r *bufio.Reader, each func(line int, text []byte) error) error {
	var text []byte
	for number, first := 1, 0; ; number++ {
		line, ended := r.ReadBytes('\n')
		if ended != nil && !errors.Is(ended, io.EOF) {
			return ended
		}
		if len(text) == 0 {
			first = number
		}
		text = bytes.TrimSpace(append(text, line...))
		isOver := ended != nil || !bytes.HasPrefix(text, []byte("{")) || bytes.HasSuffix(text, []byte("}")) && !isUnfinished(text)
		if !isOver {
			next, _ := r.Peek(1) // an error comes again at the next read
			isOver, text = string(next) == "{", append(text, '\n')
		}
		if isOver && len(text) > 0 {
			if err := each(first, text); err != nil {
				return err
			}
			text = nil
		}
		if ended != nil {
			return nil
		}
	}
}

func isUnfinished(text []byte) bool {
	return !json.Valid(text) && errors.Is(json.NewDecoder(bytes.NewReader(text)).Decode(new(json.RawMessage)), io.ErrUnexpectedEOF)
}
