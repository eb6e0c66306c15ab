// @ts-check
// What an event is called, and its shape.

import { svg } from "./dom.js";
import { count, list, number } from "./words.js";

/** @type {Record<EventKind, string>} */
const shapes = {
  birth: "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  growth: "M0-4.5L4.5 3.5H-4.5Z",
  contraction: "M0 4.5L4.5-3.5H-4.5Z",
  merge: "M0-6L6 0L0 6L-6 0Z",
  split: "M0-5.5L5.5 0L0 5.5L-5.5 0Z",
  death: "M-4-4L4 4M-4 4L4-4",
  resurgence: "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
};

export const kinds = /** @type {EventKind[]} */ (Object.keys(shapes));

/** @param {EventKind} kind */
export function glyph(kind) {
  return svg("path", { class: `glyph ${kind}`, d: shapes[kind] });
}

/** @param {GroupEvent} event */
export function sentence({ kind, community: id, from = [], members, joined, left }) {
  const size = count(members.count, "member").replace(" ", "\u00a0");
  const others = (/** @type {string[]} */ ids) => list(ids.filter((other) => other !== id));
  switch (kind) {
    case "birth":
      return `${id} forms, with ${size}`;
    case "resurgence":
      return `${id} comes back, with ${size}`;
    case "death":
      return `${id} dissolves`;
    case "merge":
      return `${id} merges with ${others(from)}: ${size}`;
    case "split":
      return from.includes(id) ? `${id} splits, keeping ${size}` : `${id} splits from ${others(from)}: ${size}`;
    default: {
      const verb = kind === "contraction" ? "shrinks to" : joined.count > left.count ? "grows to" : "changes, still";
      return `${id} ${verb} ${size} (${[joined.count && `+${number(joined.count)}`, left.count && `−${number(left.count)}`].filter(Boolean).join(" ")})`;
    }
  }
}
