package client

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/shared/wire"
)

// Apply stores an update of any size durably, and waits until it has been
// applied. It returns the version of the graph that it made, or a
// [*wire.Rejection] if the deployment refused it.
func (c *Client) Apply(ctx context.Context, graph string, update wire.Update) (version uint64, err error) {
	if version, err = c.publish(ctx, graph, &update); err != nil {
		return 0, err
	}
	rejections, err := c.rejections(ctx, graph, version, version)
	if err != nil {
		return 0, err
	} else if len(rejections) > 0 {
		return 0, &rejections[0]
	}
	return version, nil
}

// Delete removes a graph. Its subscribers see its communities die, and a last report marked Deleted.
// A graph that does not exist gives a [*wire.Rejection].
func (c *Client) Delete(ctx context.Context, graph string) (version uint64, err error) {
	return c.Apply(ctx, graph, wire.Update{Delete: true})
}

func (c *Client) publish(ctx context.Context, graph string, update *wire.Update) (uint64, error) {
	if err := wire.ValidateGraphID(graph); err != nil {
		return 0, err
	}
	if err := update.Validate(); err != nil {
		return 0, &wire.Rejection{Graph: graph, ID: update.ID, Reason: err.Error()}
	}
	letter := bus.Letter{To: bus.InputOf(graph), ID: rand.Text(), Owner: bus.Owner{Lifetime: bus.ForUpload, Graph: graph}}
	return bus.Put(ctx, c.bus, letter, update)
}

// rejections waits until the deployment has read a range of updates.
func (c *Client) rejections(ctx context.Context, graph string, from, through uint64) ([]wire.Rejection, error) {
	reply, err := c.bus.Sync(ctx, bus.SyncRequest{Graph: graph, From: from, Through: through})
	if err != nil {
		return nil, fmt.Errorf("the update is stored, but not known to be applied: %w", err)
	}
	return reply.Rejections, nil
}

// Options returns a graph's analysis options, or the defaults if it does not
// exist. An update replaces them all, so start from these to change one.
func (c *Client) Options(ctx context.Context, graph string) (wire.Options, error) {
	// A server without Linger says so at once, where a request to ingest would wait.
	if _, err := c.bus.Info(ctx, bus.Input); err != nil {
		return wire.Options{}, err
	}
	reply, err := c.bus.Sync(ctx, bus.SyncRequest{Graph: graph})
	if err != nil {
		return wire.Options{}, err
	}
	return reply.Options, nil
}

// feederLead is how many updates a feeder may be ahead of the deployment.
const feederLead = 16

// Feeder sends one graph's updates in order, faster than [Client.Apply] since
// it does not wait for each to be applied. It is not safe for concurrent use.
type Feeder struct {
	client   *Client
	graph    string
	rejected func(*wire.Rejection)
	// unconfirmed has the sequences of the updates whose fate is not known yet.
	unconfirmed []uint64
	version     uint64
	// unheard is the first rejection since the last flush, if there is no callback.
	unheard error
}

// NewFeeder makes a feeder. It calls rejected, from Send or Flush, for each of its
// updates that was refused. If rejected is nil, Flush returns the first refusal as an error.
func (c *Client) NewFeeder(graph string, rejected func(*wire.Rejection)) *Feeder {
	f := &Feeder{client: c, graph: graph, rejected: rejected}
	if rejected == nil {
		f.rejected = func(r *wire.Rejection) { f.unheard = cmp.Or[error](f.unheard, r) }
	}
	return f
}

// Send returns once the update is stored durably. It blocks while the deployment lags behind.
func (f *Feeder) Send(ctx context.Context, update wire.Update) error {
	if len(f.unconfirmed) >= feederLead {
		if err := f.confirm(ctx, feederLead/2); err != nil {
			return err
		}
	}
	sequence, err := f.client.publish(ctx, f.graph, &update)
	if rejection, is := errors.AsType[*wire.Rejection](err); is {
		f.rejected(rejection)
		return nil
	} else if err != nil {
		return err
	}
	f.unconfirmed = append(f.unconfirmed, sequence)
	return nil
}

// Flush waits until every update sent has been applied or rejected. It
// returns the version made by the last that was applied, or 0 if none was.
func (f *Feeder) Flush(ctx context.Context) (version uint64, err error) {
	if len(f.unconfirmed) > 0 {
		err = f.confirm(ctx, len(f.unconfirmed))
	}
	if err == nil {
		err, f.unheard = f.unheard, nil
	}
	return f.version, err
}

func (f *Feeder) confirm(ctx context.Context, count int) error {
	sequences := f.unconfirmed[:count]
	rejections, err := f.client.rejections(ctx, f.graph, sequences[0], sequences[count-1])
	if err != nil {
		return err
	}
	for _, sequence := range sequences {
		// Other producers' updates may lie between ours.
		if i := slices.IndexFunc(rejections, func(r wire.Rejection) bool { return r.Sequence == sequence }); i >= 0 {
			f.rejected(&rejections[i])
		} else {
			f.version = sequence
		}
	}
	f.unconfirmed = f.unconfirmed[count:]
	return nil
}
