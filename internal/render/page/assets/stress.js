// @ts-check
// A first, untangled placing of a network: distances on the page approach
// distances along edges, by stochastic gradient descent on their stress.

const rounds = 14;

/**
 * @param {number[][]} neighbors
 * @returns {Point[]} in units of an edge's length, with the longer side level
 */
export function untangle(neighbors) {
  const n = neighbors.length;
  const random = seeded();
  const points = neighbors.map(() => ({ x: random(), y: random() }));
  const hops = neighbors.map((_, source) => hopsFrom(source, neighbors));
  const farthest = Math.max(2, ...hops.map((row) => Math.max(...row)));

  const pairs = new Uint32Array((n * (n - 1)) / 2 || 0);
  for (let u = 0, filled = 0; u < n; u++) {
    for (let v = 0; v < u; v++, filled++) {
      const at = Math.floor(random() * (filled + 1));
      pairs[filled] = pairs[at];
      pairs[at] = (u << 16) | v;
    }
  }
  for (let round = 0; round < rounds; round++) {
    const rate = farthest * farthest * (0.1 / (farthest * farthest)) ** (round / (rounds - 1));
    for (const pair of pairs) {
      const a = points[pair >> 16];
      const b = points[pair & 0xffff];
      const wanted = hops[pair >> 16][pair & 0xffff] || farthest * 0.7; // for another component
      const dx = a.x - b.x;
      const dy = a.y - b.y;
      const move = (Math.min(rate / (wanted * wanted), 1) * (1 - wanted / (Math.sqrt(dx * dx + dy * dy) || 1))) / 2;
      a.x -= move * dx;
      a.y -= move * dy;
      b.x += move * dx;
      b.y += move * dy;
    }
  }
  return level(points);
}

/** The same numbers in [0, 1) every time. */
function seeded() {
  let state = 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/**
 * @param {number} source
 * @param {number[][]} neighbors
 * @returns {Uint16Array} 0 for a node out of reach
 */
function hopsFrom(source, neighbors) {
  const hops = new Uint16Array(neighbors.length);
  const queue = [source];
  for (const u of queue) {
    for (const v of neighbors[u]) {
      if (hops[v] || v === source) continue;
      hops[v] = hops[u] + 1;
      queue.push(v);
    }
  }
  return hops;
}

/**
 * Centres points, and turns their principal axis level.
 * @param {Point[]} points
 */
function level(points) {
  const mean = (/** @type {(p: Point) => number} */ of) => points.reduce((sum, p) => sum + of(p), 0) / points.length;
  const [cx, cy] = [mean((p) => p.x), mean((p) => p.y)];
  const angle = Math.atan2(2 * mean((p) => (p.x - cx) * (p.y - cy)), mean((p) => (p.x - cx) ** 2 - (p.y - cy) ** 2)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return points.map(({ x, y }) => ({ x: (x - cx) * cos + (y - cy) * sin, y: (y - cy) * cos - (x - cx) * sin }));
}
