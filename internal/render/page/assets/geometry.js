// @ts-check
// Shapes on the screen.

/** @typedef {{ left: number, top: number, right: number, bottom: number }} Box */

/**
 * @param {Point[]} points
 * @returns {Box}
 */
export function bounds(points) {
  const [xs, ys] = [points.map((p) => p.x), points.map((p) => p.y)];
  return { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys) };
}

/**
 * @param {Box} a
 * @param {Box} b
 */
export function overlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

/**
 * Scales points into a box, stretching them a little, and parts those that are too close.
 * @param {Point[]} points
 * @param {Box} box
 * @param {number} apart
 */
export function fit(points, box, apart) {
  const mostZoom = 3;
  const mostStretch = 1.6;
  const { left, top, right, bottom } = bounds(points);
  const wide = Math.min((box.right - box.left) / (right - left), mostZoom);
  const tall = Math.min((box.bottom - box.top) / (bottom - top), mostZoom);
  const fitted = points.map(({ x, y }) => ({
    x: (box.left + box.right) / 2 + (x - (left + right) / 2) * Math.min(wide, tall * mostStretch),
    y: (box.top + box.bottom) / 2 + (y - (top + bottom) / 2) * Math.min(tall, wide * mostStretch),
  }));
  for (let pass = 0; pass < 20 && part(fitted, apart); pass++) {
    for (const p of fitted) {
      p.x = Math.max(box.left, Math.min(box.right, p.x));
      p.y = Math.max(box.top, Math.min(box.bottom, p.y));
    }
  }
  return fitted;
}

/**
 * @param {Point[]} points
 * @param {number} apart
 * @returns {boolean} whether any moved
 */
function part(points, apart) {
  let moved = false;
  for (let u = 0; u < points.length; u++) {
    for (let v = 0; v < u; v++) {
      const dx = points[u].x - points[v].x || 0.01;
      const dy = points[u].y - points[v].y;
      if (dx * dx + dy * dy >= apart * apart * 0.98) continue;
      const push = (apart / Math.hypot(dx, dy) - 1) / 2;
      points[u].x += dx * push;
      points[u].y += dy * push;
      points[v].x -= dx * push;
      points[v].y -= dy * push;
      moved = true;
    }
  }
  return moved;
}

/**
 * The corners of the convex hull.
 * @param {Point[]} points
 */
export function hull(points) {
  if (points.length < 3) return points;
  const sorted = points.toSorted((a, b) => a.x - b.x || a.y - b.y);
  return [sorted, sorted.toReversed()].flatMap((side) => {
    /** @type {Point[]} */
    const chain = [];
    for (const p of side) {
      for (; chain.length > 1; chain.pop()) {
        const [a, b] = chain.slice(-2);
        if ((b.x - a.x) * (p.y - a.y) > (b.y - a.y) * (p.x - a.x)) break;
      }
      chain.push(p);
    }
    return chain.slice(0, -1);
  });
}
