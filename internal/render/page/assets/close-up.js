// @ts-check

/**
 * Cuts a set and its border out of the drawing of a whole network, as the server does for a large one.
 * @param {Drawing} whole
 * @param {import("./division.js").Division} division
 * @param {Chosen} chosen
 * @returns {CloseUp}
 */
export function closeUpOf({ labels, homes, ends, weights }, division, { group, community }) {
  const listed = new Set(community?.members);
  const inside = labels.map((label, v) => (group ? division.holderOf(homes[v], group.level) === group : listed.has(label)));
  const edges = Array.from({ length: ends.length / 2 }, (_, i) => ({ pair: [ends[2 * i], ends[2 * i + 1]], weight: weights?.[i] ?? 1 }))
    .filter(({ pair }) => pair.some((v) => inside[v]));
  const ties = labels.map(() => 0);
  for (const { pair, weight } of edges) if (pair.every((v) => inside[v])) for (const v of pair) ties[v] += weight;
  // The hubs were counted on every edge, where the drawing may have a sample.
  const rank = (/** @type {number} */ v) => group?.hubs?.toReversed().indexOf(labels[v]) ?? -1;
  const members = [...labels.keys()].filter((v) => inside[v]).sort((u, v) => rank(v) - rank(u) || ties[v] - ties[u]);

  const shown = [...new Set([...members, ...edges.flatMap(({ pair }) => pair)])];
  const place = new Map(shown.map((v, i) => [v, i]));
  const drawing = {
    labels: shown.map((v) => labels[v]),
    homes: shown.map((v) => homes[v]),
    ends: edges.flatMap(({ pair }) => pair.map((v) => place.get(v) ?? 0).sort((u, v) => u - v)),
    weights: weights && edges.map(({ weight }) => weight),
    edges: edges.length,
    members: members.length,
    border: shown.length - members.length,
  };
  return { members: { count: members.length, first: drawing.labels.slice(0, members.length) }, drawing };
}
