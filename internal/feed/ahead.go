package feed

import (
	"context"

	"github.com/lingergraph/linger/shared/wire"
)

// sentBatch is one whose fate is not known yet.
type sentBatch struct {
	receipt
	rows []Row
	// from is where the cursor stood before it.
	from uint64
}

// mayGoAhead reports whether a rejection would leave the rows in their order. A cursor has the graph
// reject whatever follows a rejected batch. Of a user's own update, nothing is sent again.
func (s *Sender) mayGoAhead(own *wire.Update) bool {
	switch {
	case s.wary:
		return false
	case s.cursor.Name == "":
		return own != nil
	}
	return own == nil || !own.Delete && own.Cursor == nil
}

func (s *Sender) deliverInTurn(ctx context.Context, rows []Row) error {
	if err := s.settle(ctx); err != nil {
		return err
	}
	return s.deliver(ctx, rows)
}

// sendAhead stores a batch, if it may, without waiting for its fate.
func (s *Sender) sendAhead(ctx context.Context, rows []Row) error {
	rows = s.unsent(rows)
	if len(rows) == 0 {
		return nil
	}
	if !s.mayGoAhead(rows[0].update) {
		return s.deliverInTurn(ctx, rows)
	}
	update := s.pack(rows)
	if update.Validate() != nil {
		return s.deliverInTurn(ctx, rows)
	}
	if err := s.sendSettings(ctx); err != nil {
		return err
	}
	position := s.withCursor(&update, rows[len(rows)-1].position)
	stored, err := s.store(ctx, &update)
	if err != nil {
		return err
	}
	s.ahead = append(s.ahead, sentBatch{stored, rows, s.cursor.From})
	s.cursor.From = position
	if len(s.ahead) < mostAhead {
		return nil
	}
	return s.settle(ctx)
}

// settle learns the fate of the batches that are ahead, and salvages those that were rejected.
func (s *Sender) settle(ctx context.Context) error {
	if len(s.ahead) == 0 {
		return nil
	}
	batches, receipts := s.ahead, make([]receipt, len(s.ahead))
	for i, b := range batches {
		receipts[i] = b.receipt
	}
	s.ahead = nil
	rejections, err := s.confirm(ctx, receipts)
	if err != nil {
		return err
	}
	chainBroken := false
	for _, b := range batches {
		switch rejection := rejections[b.sequence]; {
		case chainBroken:
			err = s.deliver(ctx, b.rows)
		case rejection != nil:
			s.cursor.From, chainBroken = b.from, s.cursor.Name != ""
			err = s.salvage(ctx, b.rows, rejection)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
