package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/lingergraph/linger/internal/codec"
	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

// updatesFormat is JSON updates, each beginning a line.
const updatesFormat = "updates"

// updateStart is an object with a field that only an update has, or with nothing but a time and an id.
var updateStart = regexp.MustCompile(`^\s*\{([^{\[]*"(add|remove|remove_nodes|add_nodes|set|replace|delete|table|options|window)"\s*:` +
	`|(\s*"(time|id)"\s*:[^,}]*,?)*\s*\})`)

// documentField tells a network from updates: graphology's, too, begins with "options".
var documentField = regexp.MustCompile(`"(nodes|edges|links|attributes)"\s*:`)

// beginsWithUpdate looks only at what has arrived, since more may never come.
func beginsWithUpdate(r *bufio.Reader) bool {
	_, _ = r.Peek(1) // an error comes again at the next read
	arrived, _ := r.Peek(r.Buffered())
	first, _, _ := bytes.Cut(arrived, []byte("\n{"))
	return updateStart.Match(first) && !documentField.Match(first)
}

// followUpdates reports a malformed update as the deployment would, and goes on.
func (s *sender) followUpdates(ctx context.Context, c console, r *bufio.Reader) error {
	malformed := 0
	err := follow(ctx, s, 1, func(each func(wire.Update) error) error {
		return splitUpdates(r, func(line int, text []byte) error {
			update, reason := codec.Decode[wire.Update](text)
			if reason == nil {
				reason = cmp.Or(codec.CheckRepeats(text), update.Validate())
			}
			if reason == nil {
				return each(*update)
			}
			malformed++
			fmt.Fprintf(c.err, "rejected: line %d: %s\n", line, words.Printable(reason.Error()))
			return nil
		})
	}, func(updates []wire.Update) wire.Update { return updates[0] })
	if err == nil {
		s.summary.Rejected += malformed
	}
	return err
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
