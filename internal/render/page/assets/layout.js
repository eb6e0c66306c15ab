// @ts-check
// Places a drawing's nodes by springs and repulsion. Edges inside dense
// neighbourhoods pull hardest, so groups stand apart. Nothing is left to chance.

import { untangle } from "./stress.js";

const edgeLength = 30;
const repulsion = 70;
const gravity = 0.045;
const buoyancy = 4;
/** How firmly a node holds to where it was in the version before. */
const inertia = 0.25;
const ticks = 140;

/** @typedef {{ u: number, v: number, length: number, stiffness: number, share: number }} Spring */
/** @typedef {Point & { group: string | undefined }} Placed */

/**
 * @param {Drawing} drawing
 * @param {(string | undefined)[]} groups each node's group, if it is to be drawn apart
 * @param {Map<string, Placed>} before where nodes were last, by label
 * @returns {Placed[]}
 */
export function layOut(drawing, groups, before) {
  /** @type {number[][]} */
  const neighbors = drawing.labels.map(() => []);
  for (let i = 0; i < drawing.ends.length; i++) neighbors[drawing.ends[i]].push(drawing.ends[i ^ 1]);

  const known = drawing.labels.map((label) => before.get(label));
  const fresh = known.filter(Boolean).length < known.length / 2;
  const points = fresh ? untangle(neighbors).map(({ x, y }) => ({ x: 2 * edgeLength * x, y: 2 * edgeLength * y })) : resume(known, neighbors, edgeLength);
  // A group that has merged, split or formed is free to move, and the others make only a little room.
  const changed = new Set(known.flatMap((was, v) => (was?.group === groups[v] ? [] : [was?.group, groups[v]])));
  const anchors = known.map((was, v) => (fresh || (groups[v] && changed.has(groups[v])) ? undefined : was));
  settle(points, springs(drawing, neighbors, groups), anchors, drawing.members || points.length);
  return points.map(({ x, y }, v) => ({ x, y, group: groups[v] }));
}

/**
 * Starts new nodes beside their neighbours.
 * @param {(Point | undefined)[]} known
 * @param {number[][]} neighbors
 * @param {number} length of an edge
 */
export function resume(known, neighbors, length) {
  const points = known.map((p) => p && { x: p.x, y: p.y });
  const queue = [...points.keys()].filter((v) => points[v]);
  const around = (/** @type {Point} */ p, /** @type {number} */ v, /** @type {number} */ radius) =>
    ({ x: p.x + radius * Math.cos(v * 2.4), y: p.y + radius * Math.sin(v * 2.4) });
  for (const u of queue) {
    for (const v of neighbors[u]) {
      const from = points[u];
      if (points[v] || !from) continue;
      points[v] = around({ x: from.x * 1.1, y: from.y * 1.1 }, v, length / 2);
      queue.push(v);
    }
  }
  const rim = Math.max(...known.map((p) => (p ? Math.hypot(p.x, p.y) : 0)));
  return points.map((p, v) => p ?? around({ x: 0, y: 0 }, v, rim + length));
}

/**
 * @param {Drawing} drawing
 * @param {number[][]} neighbors
 * @param {(string | undefined)[]} groups
 * @returns {Spring[]}
 */
function springs({ ends, weights, members }, neighbors, groups) {
  const sets = neighbors.map((list) => new Set(list));
  const meanWeight = weights ? weights.reduce((sum, w) => sum + w, 0) / weights.length : 1;
  return Array.from({ length: ends.length / 2 }, (_, i) => {
    const [u, v] = [ends[2 * i], ends[2 * i + 1]];
    const fewer = Math.min(sets[u].size, sets[v].size);
    if (members && v >= members) return { u, v, length: 1.5 * edgeLength, stiffness: 0.3 / sets[v].size, share: 0.02 };
    let closeness = (neighbors[u].filter((w) => sets[v].has(w)).length + 1) / (fewer * Math.sqrt(sets[u].size * sets[v].size)) ** 0.5;
    let stiffness = (0.25 + closeness) * Math.min(2, Math.sqrt((weights?.[i] ?? 1) / meanWeight) || 1);
    if (groups[u] && groups[u] === groups[v]) [closeness, stiffness] = [0.8, Math.max(stiffness, 1)];
    else if (groups[u] && groups[v]) [closeness, stiffness] = [0, stiffness / 4];
    const length = edgeLength * (2 - 1.2 * closeness);
    return { u, v, length, stiffness: Math.min(stiffness / fewer, 1), share: sets[v].size / (sets[u].size + sets[v].size) };
  });
}

/**
 * @param {Point[]} points
 * @param {Spring[]} springs
 * @param {(Point | undefined)[]} anchors
 * @param {number} central how many are drawn to the centre; the rest are a border, and are sent outwards
 */
function settle(points, springs, anchors, central) {
  const speeds = points.map(() => ({ x: 0, y: 0 }));
  for (let tick = 0, heat = 0.8; tick < ticks; tick++, heat *= 0.98) {
    for (const { u, v, length, stiffness, share } of springs) {
      const dx = points[v].x + speeds[v].x - points[u].x - speeds[u].x;
      const dy = points[v].y + speeds[v].y - points[u].y - speeds[u].y;
      const pull = heat * stiffness * (1 - length / (Math.sqrt(dx * dx + dy * dy) || length));
      speeds[u].x += dx * pull * share;
      speeds[u].y += dy * pull * share;
      speeds[v].x -= dx * pull * (1 - share);
      speeds[v].y -= dy * pull * (1 - share);
    }
    repel(points, speeds, heat * repulsion);
    points.forEach((p, v) => {
      const anchor = anchors[v] ?? p;
      const inwards = v < central ? gravity : -buoyancy / (Math.hypot(p.x, p.y) + 1);
      p.x += speeds[v].x = 0.6 * (speeds[v].x + heat * (inertia * (anchor.x - p.x) - inwards * p.x));
      p.y += speeds[v].y = 0.6 * (speeds[v].y + heat * (inertia * (anchor.y - p.y) - inwards * p.y));
    });
  }
}

/**
 * @param {Point[]} points
 * @param {Point[]} speeds
 * @param {number} strength
 */
function repel(points, speeds, strength) {
  for (let u = 0; u < points.length; u++) {
    for (let v = 0; v < u; v++) {
      const dx = points[u].x - points[v].x;
      const dy = points[u].y - points[v].y;
      const push = strength / (dx * dx + dy * dy + 25);
      speeds[u].x += dx * push;
      speeds[u].y += dy * push;
      speeds[v].x -= dx * push;
      speeds[v].y -= dy * push;
    }
  }
}
