// @ts-check
// Finds room for text on a drawing.

import { overlap } from "./geometry.js";

/** @typedef {import("./geometry.js").Box} Box */

export const letterWidth = 6.4;

/**
 * @param {string} label
 * @param {number} letters how many there is room for
 */
export function shorten(label, letters) {
  const all = [...label];
  return all.length > letters ? all.slice(0, letters - 1).join("") + "…" : label;
}

/** The parts of a canvas that are still free. */
export class Room {
  /** @type {Box[]} */
  texts = [];
  /** @type {Box[]} */
  circles = [];

  /** @param {Box} canvas */
  constructor(canvas) {
    this.canvas = canvas;
  }

  /**
   * Takes the first of some places that is free for a line of text.
   * @param {Point[]} centres
   * @param {number} width
   * @param {boolean} insist on a place, even over a circle
   * @returns {Point | undefined}
   */
  claim(centres, width, insist = false) {
    const { canvas, texts, circles } = this;
    /** @type {{ centre: Point, box: Box } | undefined} */
    let best;
    for (const centre of centres) {
      const box = { left: centre.x - width / 2, right: centre.x + width / 2, top: centre.y - 6.5, bottom: centre.y + 6.5 };
      const visible = box.left >= canvas.left && box.right <= canvas.right && box.top >= canvas.top && box.bottom <= canvas.bottom;
      if (!visible || texts.some((other) => overlap(box, other))) continue;
      const free = !circles.some((other) => overlap(box, other));
      if (free || (insist && !best)) best = { centre, box };
      if (free) break;
    }
    if (best) texts.push(best.box);
    return best?.centre;
  }

  /**
   * Takes a place beside a circle.
   * @param {Point} centre
   * @param {number} radius
   * @param {number} width
   * @param {boolean} insist
   */
  beside({ x, y }, radius, width, insist) {
    const [dx, dy] = [radius + 3 + width / 2, radius + 8];
    return this.claim([{ x: x + dx, y }, { x: x - dx, y }, { x, y: y - dy }, { x, y: y + dy }], width, insist);
  }

  /**
   * Keeps text off a circle.
   * @param {Point} centre
   * @param {number} radius
   */
  reserve({ x, y }, radius) {
    this.circles.push({ left: x - radius, right: x + radius, top: y - radius, bottom: y + radius });
  }
}
