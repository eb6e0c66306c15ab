package group

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/lingergraph/linger/internal/graph"
	"github.com/lingergraph/linger/internal/pipeline"
	"github.com/lingergraph/linger/services/group/internal/divide"
	"github.com/lingergraph/linger/services/group/internal/follow"
)

// hubsListed is enough for a person to recognise a group by.
const hubsListed = 5

// describe scores a division, and adds its coarser levels. A group without a standing is numbered by its place.
func describe(ctx context.Context, g *graph.Graph, groupOf []int32, standings []follow.Standing, params divide.Params) (*pipeline.Division, error) {
	found, err := divide.Describe(ctx, g, groupOf, params)
	if err != nil {
		return nil, err
	}
	groups := make([]pipeline.Group, len(found))
	firstNode := slices.Repeat([]int32{int32(g.Nodes())}, len(found))
	for i, f := range found {
		groups[i] = pipeline.Group{Level: f.Level, Size: f.Size, Score: f.Score, Significant: f.Significant}
	}
	inside := strengthsInside(g, groupOf)
	for v := range int32(g.Nodes()) {
		own := &groups[groupOf[v]]
		own.Members = append(slices.Grow(own.Members, own.Size-len(own.Members)), v)
		for at := int(groupOf[v]); at >= 0; at = found[at].Parent {
			firstNode[at] = min(firstNode[at], v)
			groups[at].Hubs = amongHubs(groups[at].Hubs, v, inside)
		}
	}
	for i, s := range standings {
		groups[i].ID, groups[i].Significant, groups[i].Followed = s.ID, s.Significant, s.Followed
	}

	order := make([]int, len(groups))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(groups[a].Level, groups[b].Level), cmp.Compare(groups[b].Size, groups[a].Size), cmp.Compare(firstNode[a], firstNode[b]))
	})
	numbered := 0
	for _, i := range order {
		if groups[i].ID == "" {
			numbered++
			groups[i].ID = "g" + strconv.Itoa(numbered)
		}
	}
	division := &pipeline.Division{Groups: make([]pipeline.Group, len(order))}
	for place, i := range order {
		if parent := found[i].Parent; parent >= 0 {
			groups[i].Parent = groups[parent].ID
		}
		division.Groups[place] = groups[i]
	}
	return division, nil
}

// strengthsInside is the weight of each node's edges within its group of level 0.
func strengthsInside(g *graph.Graph, groupOf []int32) []int64 {
	inside := make([]int64, g.Nodes())
	for v := range int32(g.Nodes()) {
		weights := g.Weights(v)
		for i, u := range g.Neighbors(v) {
			if groupOf[u] == groupOf[v] {
				inside[v] += graph.WeightAt(weights, i)
			}
		}
	}
	return inside
}

// amongHubs puts v after every hub that is at least as strong, if that leaves it a place.
func amongHubs(hubs []int32, v int32, inside []int64) []int32 {
	place := len(hubs)
	for place > 0 && inside[hubs[place-1]] < inside[v] {
		place--
	}
	if place == hubsListed {
		return hubs
	}
	return slices.Insert(hubs[:min(len(hubs), hubsListed-1)], place, v)
}
