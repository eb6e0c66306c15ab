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
  taken = [];

  /** @param {Box} canvas */
  constructor(canvas) {
    this.canvas = canvas;
  }

  /**
   * Takes the first of some places that is free for a line of text.
   * @param {Point[]} centres
   * @param {number} width
   */
  claim(centres, width) {
    const { canvas, taken } = this;
    for (const centre of centres) {
      const box = { left: centre.x - width / 2, right: centre.x + width / 2, top: centre.y - 6.5, bottom: centre.y + 6.5 };
      const visible = box.left >= canvas.left && box.right <= canvas.right && box.top >= canvas.top && box.bottom <= canvas.bottom;
      if (!visible || taken.some((other) => overlap(box, other))) continue;
      taken.push(box);
      return centre;
    }
    return undefined;
  }

  /**
   * Takes a place beside a circle.
   * @param {Point} centre
   * @param {number} radius
   * @param {number} width
   */
  beside({ x, y }, radius, width) {
    const [dx, dy] = [radius + 3 + width / 2, radius + 8];
    return this.claim([{ x: x + dx, y }, { x: x - dx, y }, { x, y: y - dy }, { x, y: y + dy }], width);
  }

  /**
   * Keeps text off a circle.
   * @param {Point} centre
   * @param {number} radius
   */
  reserve({ x, y }, radius) {
    this.taken.push({ left: x - radius, right: x + radius, top: y - radius, bottom: y + radius });
  }
}
