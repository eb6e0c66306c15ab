// Package group is the service that divides a graph into groups.
package group

import (
	"context"

	"github.com/lingergraph/linger/internal/pipeline"
)

// Run serves until ctx ends.
func Run(ctx context.Context, env *pipeline.Env) error {
	return pipeline.Work(ctx, env, pipeline.GroupQueue, afresh{env})
}
