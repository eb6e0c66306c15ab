package fold

import (
	"fmt"
	"maps"

	"github.com/lingergraph/linger/shared/wire"
)

// mostCursors keeps them all within one answer. None is forgotten to make room, since its rows would then count twice.
const mostCursors = 2048

// Cursors says how far each of the graph's named sources has been read.
func (g *Graph) Cursors() map[string]uint64 { return maps.Clone(g.cursors) }

// repeats reports whether an update is a retry of one that has been applied.
func (g *Graph) repeats(u *wire.Update) bool {
	return g.Seen(u.ID) || u.Cursor != nil && u.Cursor.From < u.Cursor.To && g.cursors[u.Cursor.Name] == u.Cursor.To
}

func (g *Graph) admitCursor(c *wire.Cursor) error {
	if c == nil {
		return nil
	}
	at, known := g.cursors[c.Name]
	switch {
	case at != c.From:
		return fmt.Errorf("cursor %.80q stands at %d, not at %d: another producer has moved it, or an update before this one was rejected", c.Name, at, c.From)
	case !known && len(g.cursors) >= mostCursors:
		return fmt.Errorf("the graph has %d cursors, which is the most: move one to 0 to remove it", mostCursors)
	}
	return nil
}

func (g *Graph) moveCursor(c *wire.Cursor) {
	switch {
	case c == nil:
	case c.To == 0:
		delete(g.cursors, c.Name)
	case g.cursors == nil:
		g.cursors = map[string]uint64{c.Name: c.To}
	default:
		g.cursors[c.Name] = c.To
	}
}
