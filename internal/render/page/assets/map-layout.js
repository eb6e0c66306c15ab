// @ts-check
// Places a disc for each group, so that none overlap and closely linked ones lie together.

import { bounds } from "./geometry.js";
import { resume } from "./layout.js";
import { untangle } from "./stress.js";

/** The largest discs are untangled, which costs the square of their number. The rest start beside them. */
const mostUntangled = 300;
/** Each disc is drawn to this many others: those to which it is most closely linked. */
const closestLinks = 2;
/** The share of the first, loose placing that the discs cover, and of the circle to which strays are brought back. */
const looseDensity = 0.5;
const tightDensity = 0.8;
const ticks = 70;
const attraction = 0.12;
const gravity = 0.05;
/** Discs that still overlap after these passes are jammed, and the whole map swells until they are not. */
const patientPasses = 20;
const inflation = 1.004;

/** @typedef {Point & { radius: number }} Disc */
/** @typedef {{ u: number, v: number, weight: number }} Link */

/**
 * Packs each family by itself, and then the families.
 * @param {number[]} radii the largest first
 * @param {Link[]} links
 * @param {string[]} families each disc's
 * @param {(Point | undefined)[]} before where each disc was in the last version
 * @returns {Disc[]}
 */
export function layOutMap(radii, links, families, before) {
  const typical = Math.sqrt(radii.reduce((sum, radius) => sum + radius * radius, 0) / radii.length);
  // Few discs leave room to see the links between them.
  const gap = typical * Math.max(0.2, Math.min(0.9, 4 / Math.sqrt(radii.length)));
  const parts = [...Map.groupBy(radii.keys(), (v) => families[v]).values()];
  if (parts.length === radii.length || parts.length === 1) return pack(radii, links, gap, before);

  const clusters = parts.map((members) => {
    const discs = pack(members.map((v) => radii[v]), among(links, members.map((v) => [v])), 0.6 * gap, []);
    return { members, discs, radius: Math.max(...discs.map((disc) => Math.hypot(disc.x, disc.y) + disc.radius)) };
  }).sort((a, b) => b.radius - a.radius);
  const centres = pack(clusters.map(({ radius }) => radius), among(links, clusters.map(({ members }) => members)), gap, []);
  /** @type {Disc[]} */
  const placed = [];
  clusters.forEach(({ members, discs }, i) => discs.forEach(({ x, y, radius }, at) => {
    placed[members[at]] = { x: x + centres[i].x, y: y + centres[i].y, radius };
  }));
  return placed;
}

/**
 * Sums the links between each two of some sets of discs.
 * @param {Link[]} links
 * @param {number[][]} sets
 */
function among(links, sets) {
  const setOf = new Map(sets.flatMap((members, i) => members.map((v) => [v, i])));
  /** @type {Map<number, Link>} */
  const sums = new Map();
  for (const link of links) {
    const [u, v] = [setOf.get(link.u), setOf.get(link.v)];
    if (u === undefined || v === undefined || u === v) continue;
    const key = Math.min(u, v) * sets.length + Math.max(u, v);
    sums.set(key, { u, v, weight: link.weight + (sums.get(key)?.weight ?? 0) });
  }
  return [...sums.values()];
}

/**
 * @param {number[]} radii the largest first
 * @param {Link[]} links
 * @param {number} gap
 * @param {(Point | undefined)[]} before
 * @returns {Disc[]} around the origin
 */
function pack(radii, links, gap, before) {
  const neighbors = backbone(radii, links);
  const fresh = before.filter(Boolean).length < radii.length / 2;
  const start = resume(fresh ? spread(radii, neighbors, gap) : before, neighbors, 2 * gap);
  const discs = start.map(({ x, y }, v) => ({ x, y, radius: radii[v] }));
  const rim = roomFor(radii, gap, tightDensity);
  // The discs of a live graph only make room for one another, so the map stays as the reader knows it.
  for (let tick = 0; fresh && tick < ticks; tick++) {
    // The pressure at the centre grows with the number of discs, so a large map is pulled more gently.
    const heat = (1 - tick / ticks) * Math.min(1, 5 / Math.sqrt(discs.length));
    attract(discs, neighbors, gap, heat);
    scale(discs, 1 - gravity * heat);
    scale(discs.filter(({ x, y }) => Math.hypot(x, y) > rim), 1 - gravity);
    separate(discs, gap);
    separate(discs, gap);
  }
  for (let pass = 1; separate(discs, gap); pass++) {
    if (pass > patientPasses) scale(discs, inflation);
  }
  const { left, right, top, bottom } = extent(discs);
  return discs.map(({ x, y, radius }) => ({ x: x - (left + right) / 2, y: y - (top + bottom) / 2, radius }));
}

/**
 * Keeps each disc's closest links. Closeness is weight for the discs' sizes, or all would flock to the largest.
 * @param {number[]} radii
 * @param {Link[]} links
 */
function backbone(radii, links) {
  const closeness = (/** @type {Link} */ { u, v, weight }) => weight / (radii[u] * radii[v]);
  /** @type {number[][]} */
  const neighbors = radii.map(() => []);
  for (const { u, v } of links.toSorted((a, b) => closeness(b) - closeness(a))) {
    if (neighbors[u].length >= closestLinks && neighbors[v].length >= closestLinks) continue;
    neighbors[u].push(v);
    neighbors[v].push(u);
  }
  return neighbors;
}

/**
 * The radius of a circle of which some discs cover a share.
 * @param {number[]} radii
 * @param {number} gap
 * @param {number} share
 */
function roomFor(radii, gap, share) {
  return Math.sqrt(radii.reduce((sum, radius) => sum + (radius + gap / 2) ** 2, 0) / share);
}

/**
 * A first placing of the largest discs.
 * @param {number[]} radii
 * @param {number[][]} neighbors
 * @param {number} gap
 * @returns {(Point | undefined)[]}
 */
function spread(radii, neighbors, gap) {
  const points = untangle(neighbors.slice(0, mostUntangled).map((list) => list.filter((v) => v < mostUntangled)));
  const stretch = roomFor(radii, gap, looseDensity) / Math.sqrt(2 * (points.reduce((sum, { x, y }) => sum + x * x + y * y, 0) / points.length || 1));
  return radii.map((_, v) => points[v] && { x: points[v].x * stretch, y: points[v].y * stretch });
}

/**
 * @param {Disc[]} discs
 * @param {number[][]} neighbors
 * @param {number} gap
 * @param {number} heat
 */
function attract(discs, neighbors, gap, heat) {
  discs.forEach((disc, v) => {
    for (const u of neighbors[v]) {
      const [dx, dy] = [discs[u].x - disc.x, discs[u].y - disc.y];
      const slack = Math.max(0, 1 - (disc.radius + discs[u].radius + gap) / (Math.hypot(dx, dy) || 1));
      disc.x += (dx * slack * attraction * heat) / neighbors[v].length;
      disc.y += (dy * slack * attraction * heat) / neighbors[v].length;
    }
  });
}

/**
 * @param {Point[]} points
 * @param {number} factor
 */
function scale(points, factor) {
  for (const point of points) {
    point.x *= factor;
    point.y *= factor;
  }
}

/**
 * Pushes overlapping discs apart, the smaller further, in one sweep from left to right.
 * @param {Disc[]} discs
 * @param {number} gap
 * @returns {boolean} whether any overlapped by much
 */
function separate(discs, gap) {
  const sorted = discs.toSorted((a, b) => a.x - a.radius - (b.x - b.radius));
  let crowded = false;
  sorted.forEach((a, i) => {
    for (let j = i + 1; j < sorted.length && sorted[j].x - sorted[j].radius < a.x + a.radius + gap; j++) {
      const b = sorted[j];
      const dx = b.x - a.x || 0.01;
      const dy = b.y - a.y || 0.01;
      const wanted = a.radius + b.radius + gap;
      if (dx * dx + dy * dy >= wanted * wanted) continue;
      const distance = Math.sqrt(dx * dx + dy * dy);
      const push = wanted / distance - 1;
      const share = a.radius ** 2 / (a.radius ** 2 + b.radius ** 2);
      b.x += dx * push * share;
      b.y += dy * push * share;
      a.x -= dx * push * (1 - share);
      a.y -= dy * push * (1 - share);
      crowded ||= wanted - distance > 0.7 * gap;
    }
  });
  return crowded;
}

/** @param {Disc[]} discs */
export function extent(discs) {
  return bounds(discs.flatMap(({ x, y, radius }) => [{ x: x - radius, y: y - radius }, { x: x + radius, y: y + radius }]));
}
