// @ts-check

/**
 * Cuts a community and its border out of the drawing of a whole network.
 * @param {Drawing} whole
 * @param {Community} community
 * @returns {Drawing}
 */
export function closeUp({ labels, ends, weights }, { members }) {
  const inside = new Set(members);
  const edges = Array.from({ length: ends.length / 2 }, (_, i) => ({ pair: [labels[ends[2 * i]], labels[ends[2 * i + 1]]], weight: weights?.[i] ?? 1 }))
    .filter(({ pair }) => pair.some((label) => inside.has(label)));
  const shown = [...new Set([...members, ...edges.flatMap(({ pair }) => pair)])];
  const place = new Map(shown.map((label, v) => [label, v]));
  return {
    labels: shown,
    ends: edges.flatMap(({ pair }) => pair.map((label) => place.get(label) ?? 0).sort((u, v) => u - v)),
    weights: weights && edges.map(({ weight }) => weight),
    edges: edges.length,
    members: members.length,
    border: shown.length - members.length,
  };
}
