package feed

import (
	"context"
	"encoding/binary"
	"iter"
	"math"

	"github.com/lingergraph/linger/internal/format"
	"github.com/lingergraph/linger/shared/wire"
)

// SendNetwork sends a file that was read whole: its edges in time order, and then its isolated nodes.
func (s *Sender) SendNetwork(ctx context.Context, path string, network *format.Network, progress func(done, total int)) error {
	passes, err := s.plan(path, s.historyOf(path, identities(network)))
	if err != nil {
		return err
	}
	for _, p := range passes {
		if err := s.begin(ctx, p); err != nil {
			return err
		}
		var batch []Row
		for row := range rowsOf(network, p) {
			if row.position > s.cursor.From {
				batch = append(batch, row)
			}
			if len(batch) < s.config.Batch {
				continue
			}
			if err := s.sendAhead(ctx, batch); err != nil {
				return err
			}
			batch = make([]Row, 0, len(batch))
			progress(p.from+int(row.position), edgesIn(network))
		}
		if err := s.deliverInTurn(ctx, batch); err != nil {
			return err
		}
	}
	return nil
}

// Replace makes the graph just this network, in one version with the settings.
func (s *Sender) Replace(ctx context.Context, path string, network *format.Network) error {
	whole := s.historyOf(path, identities(network)).whole
	if err := s.begin(ctx, whole); err != nil {
		return err
	}
	var rows []Row
	update := wire.Update{Table: TableOf(network)}
	useRows := func() {
		for row := range rowsOf(network, whole) {
			rows = append(rows, row)
		}
		update = UpdateOf(rows, Add)
	}
	if network.Until != nil || network.Removes != nil {
		useRows() // a table has no columns for these
	}
	for {
		update.Replace, update.Window, update.Clock, update.Options = true, s.Settings.Window, s.Settings.Clock, s.Settings.Options
		rejection, err := s.advance(ctx, update, uint64(whole.to+len(isolatedNodes(network))))
		switch {
		case rejection == nil:
			s.Settings = wire.Update{}
			return err
		case rejection.StrayTime.IsZero() || !s.config.SkipBadRows:
			s.Settings = wire.Update{}
			s.Rejected++
			s.config.Say("rejected", rejection.Reason)
			return nil
		case rows == nil:
			useRows()
		}
		rows = s.withoutStrays(rows, rejection)
		update = UpdateOf(rows, Add)
	}
}

// TableOf shares a network's columns, without the ends and removals of its edges.
func TableOf(network *format.Network) *wire.Table {
	return &wire.Table{Labels: network.Labels, Ends: network.Ends, Weights: network.Weights, Times: network.Times}
}

func edgesIn(network *format.Network) int { return len(network.Ends) / 2 }

// rowsOf yields the rows of a pass in the order of sending.
func rowsOf(network *format.Network, p pass) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		position := uint64(0)
		next := func(row Row) bool {
			position++
			row.position = position
			return yield(row)
		}
		for _, i := range InTimeOrder(network, p.from, p.to) {
			if !next(Row{Record: network.Record(i)}) {
				return
			}
		}
		if p.to < edgesIn(network) {
			return
		}
		for _, label := range isolatedNodes(network) {
			if !next(Row{Record: format.Record{Source: label}}) {
				return
			}
		}
	}
}

func isolatedNodes(network *format.Network) (labels []string) {
	hasEdge := make([]bool, len(network.Labels))
	for _, end := range network.Ends {
		hasEdge[end] = true
	}
	for i, label := range network.Labels {
		if !hasEdge[i] {
			labels = append(labels, label)
		}
	}
	return labels
}

// identities yields, in the file's order, bytes that differ for any two edges that differ.
func identities(network *format.Network) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		var id []byte
		for i := range edgesIn(network) {
			r := network.Record(i)
			id = binary.AppendUvarint(id[:0], uint64(len(r.Source)))
			id = binary.AppendUvarint(id, uint64(len(r.Target)))
			id = append(append(id, r.Source...), r.Target...)
			id = binary.BigEndian.AppendUint64(id, math.Float64bits(r.Weight))
			id = binary.AppendVarint(binary.AppendVarint(id, r.Time.UnixMicro()), r.Until.UnixMicro())
			if r.Remove {
				id = append(id, '-')
			}
			if !yield(id) {
				return
			}
		}
	}
}
