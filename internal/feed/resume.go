package feed

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"

	"github.com/lingergraph/linger/internal/words"
	"github.com/lingergraph/linger/shared/wire"
)

// A pass is one feed's share of a file: the rows from one index up to another, which it sends
// in time order. A file that grows is sent in several. The name of a pass's cursor describes
// it, and the cursor's position counts the rows that it has sent.
type pass struct {
	// number orders a graph's passes. nonce keeps apart those that begin at the same moment.
	number int
	nonce  string
	// path is a digest of where the file lay, and content of all its rows below to.
	path, content string
	from, to      int
}

const passName = "file %d %s %s %s %d %d"

func (p pass) name() string {
	return fmt.Sprintf(passName, p.number, p.nonce, p.path, p.content, p.from, p.to)
}

// passesIn lists a graph's passes, the oldest first.
func passesIn(cursors map[string]uint64) (passes []pass) {
	for name := range cursors {
		var p pass
		_, err := fmt.Sscanf(name, passName, &p.number, &p.nonce, &p.path, &p.content, &p.from, &p.to)
		if err == nil && p.name() == name && 0 <= p.from && p.from <= p.to {
			passes = append(passes, p)
		}
	}
	slices.SortFunc(passes, func(a, b pass) int { return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.nonce, b.nonce)) })
	return passes
}

func shortDigest(sum []byte) string { return hex.EncodeToString(sum[:8]) }

func digestOf(text string) string {
	sum := sha256.Sum256([]byte(text))
	return shortDigest(sum[:])
}

// digests counts a file's rows, and digests all of them, and as many as each pass had.
func digests(rows iter.Seq[[]byte], mode Mode, passes []pass) (count int, upTo map[int]string) {
	upTo = map[int]string{}
	for _, p := range passes {
		upTo[p.to] = ""
	}
	hash, framed := sha256.New(), []byte{byte(mode)}
	hash.Write(framed)
	for row := range rows {
		framed = append(binary.AppendUvarint(framed[:0], uint64(len(row))), row...)
		hash.Write(framed)
		count++
		if _, wanted := upTo[count]; wanted {
			upTo[count] = shortDigest(hash.Sum(nil))
		}
	}
	upTo[count] = shortDigest(hash.Sum(nil))
	return count, upTo
}

// pathDigest is empty for a pipe, whose name says nothing about what comes through it.
func pathDigest(path string, mode Mode) string {
	absolute, err := filepath.Abs(path)
	if info, statErr := os.Stat(path); err != nil || statErr != nil || !info.Mode().IsRegular() {
		return ""
	}
	return digestOf(fmt.Sprint(mode, absolute))
}

// history is what a graph remembers of a file.
type history struct {
	// whole is a new pass over all of it.
	whole pass
	// earlier is the pass that reached furthest into the same rows, wherever they lay.
	earlier *pass
	// changed says that the last file at this path had other rows.
	changed bool
}

func (s *Sender) historyOf(path string, rows iter.Seq[[]byte]) history {
	passes := passesIn(s.graph.Cursors)
	count, upTo := digests(rows, s.config.Mode, passes)
	h := history{whole: pass{nonce: rand.Text()[:6], path: cmp.Or(pathDigest(path, s.config.Mode), upTo[count]), content: upTo[count], to: count}}
	for _, p := range passes {
		matches := upTo[p.to] == p.content
		if matches && (h.earlier == nil || p.to >= h.earlier.to) {
			h.earlier = &p
		}
		if p.path == h.whole.path {
			h.changed = !matches
		}
		h.whole.number = p.number + 1
	}
	return h
}

// plan lists the passes that are to be sent, of which the first may have been begun.
func (s *Sender) plan(path string, h history) ([]pass, error) {
	switch {
	case !s.config.Resume:
		if h.earlier != nil && s.config.Mode == Add {
			s.note("The graph has had rows of this file before, and they count again. With --resume each counts once.")
		}
		return []pass{h.whole}, nil
	case h.changed && (h.earlier == nil || h.earlier.to < h.whole.to):
		return nil, fmt.Errorf("%s cannot be resumed: it does not begin with the rows that were fed from there, so it was edited or replaced, "+
			"or is read with other flags. Leave out --resume to add all its rows, or pass --replace instead to make the graph just this file", path)
	case h.earlier == nil:
		s.note("The graph remembers no feed of this file, so it is sent from its start.")
		return []pass{h.whole}, nil
	}
	sent := min(h.earlier.from+int(s.graph.Cursors[h.earlier.name()]), h.earlier.to)
	s.note("The graph has had %s of the file's %s.", words.Number(sent), words.Count(h.whole.to, "row"))
	if h.earlier.to == h.whole.to {
		return []pass{*h.earlier}, nil
	}
	growth := h.whole
	growth.from = h.earlier.to
	return []pass{*h.earlier, growth}, nil
}

// begin takes up a pass's cursor.
func (s *Sender) begin(ctx context.Context, p pass) error {
	at, begun := s.graph.Cursors[p.name()]
	s.cursor = wire.Cursor{Name: p.name(), From: at}
	if begun || len(s.graph.Cursors) < keptCursors {
		return nil
	}
	passes := passesIn(s.graph.Cursors)
	if len(passes) == 0 && !s.config.Resume {
		s.cursor = wire.Cursor{}
		s.note("The graph has too many cursors to remember this file, so this feed cannot be resumed.")
	}
	if len(passes) == 0 {
		return nil
	}
	name := s.leastNeeded(passes).name()
	// A rejection means that another feed has removed it first.
	_, err := s.apply(ctx, &wire.Update{Cursor: &wire.Cursor{Name: name, From: s.graph.Cursors[name]}})
	return err
}

// leastNeeded is the oldest pass that a later one over the same path has superseded, or else the oldest.
func (s *Sender) leastNeeded(passes []pass) pass {
	latest := map[string]pass{}
	for _, p := range passes {
		latest[p.path] = p
	}
	for _, p := range passes {
		if latest[p.path] != p {
			return p
		}
	}
	s.note("A graph remembers %s files, so the oldest is forgotten: --resume would send it again.", words.Number(keptCursors))
	return passes[0]
}
