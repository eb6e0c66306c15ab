// @ts-check
// Paints one frame of a network. Members are told by size and outline as well
// as by colour, groups by their names, and edges that leave by dashes.

import { polyline, svg } from "./dom.js";
import { bounds, hull, overlap } from "./geometry.js";

/** @typedef {import("./geometry.js").Box} Box */

/**
 * @typedef {object} Scene
 * @property {Drawing} drawing
 * @property {boolean[]} inside whether each node is in the chosen community
 * @property {(Community | undefined)[]} homes each node's followed, or else smallest, community
 * @property {Community | undefined} chosen
 * @property {import("./palette.js").Palette} palette
 * @property {number} radius
 * @property {boolean} inscribed whether labels fit inside their nodes
 * @property {Box} canvas
 */

const mostNamedMembers = 60;
const longestName = 22;
const letterWidth = 6.2;

/**
 * @param {Scene} scene
 * @param {Point[]} at
 */
export function paint(scene, at) {
  const nodes = [...at.keys()].sort((u, v) => Number(scene.inside[u]) - Number(scene.inside[v]));
  const groups = Map.groupBy(nodes.filter((v) => scene.homes[v]?.followed), (v) => scene.homes[v]?.id ?? "");
  /** @type {Box[]} */
  const taken = [];
  return [
    ...[...groups].map(([id, members]) => svg("path", {
      class: `hull ${scene.palette.hue(id)}`, "data-key": id, "stroke-width": 2 * scene.radius + 14, d: polyline(hull(members.map((v) => at[v]))) + "Z",
    })),
    ...edges(scene, at),
    ...nodes.map((v) => node(scene, v, at[v])),
    ...[...groups].map(([id, members]) => groupName(scene, id, members.map((v) => at[v]), taken)),
    ...(scene.inscribed || groups.size > 1 ? [] : memberNames(scene, at, taken)),
  ];
}

/**
 * One path for each kind and weight of edge, since there may be thousands.
 * @param {Scene} scene
 * @param {Point[]} at
 */
function edges({ drawing: { ends, weights }, inside }, at) {
  const heaviest = Math.max(...(weights ?? [1]));
  const thinness = ends.length > 3000 ? 0.45 : ends.length > 400 ? 0.7 : 1.1;
  const paths = Map.groupBy(Array.from({ length: ends.length / 2 }, (_, i) => i), (i) => {
    const width = weights ? 0.5 + Math.round(4 * Math.sqrt(weights[i] / heaviest || 0)) * 0.6 : 1;
    return `${Number(inside[ends[2 * i]]) + Number(inside[ends[2 * i + 1]])} ${width}`;
  });
  return [...paths.keys()].sort().map((key) => {
    const [endsInside, width] = key.split(" ").map(Number);
    return svg("path", {
      class: ["edge", "edge leaving", "edge within"][endsInside],
      "stroke-width": width * thinness * (endsInside === 2 ? 1.4 : 1),
      d: paths.get(key)?.map((i) => polyline([at[ends[2 * i]], at[ends[2 * i + 1]]])).join(""),
    });
  });
}

/**
 * @param {Scene} scene
 * @param {number} v
 * @param {Point} at
 */
function node({ drawing, inside, homes, palette, radius, inscribed }, v, { x, y }) {
  const [label, home] = [drawing.labels[v], homes[v]];
  const classes = ["node", inside[v] && "member", home?.followed && `grouped ${palette.hue(home.id)}`];
  const shrink = inside[v] ? 1 : inscribed ? 0.88 : 0.72;
  return svg("g", { class: classes.filter(Boolean).join(" "), "data-key": home?.id, transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})` },
    svg("title", {}, label),
    svg("circle", { r: radius * shrink }),
    inscribed && svg("text", { "font-size": Math.min(12, radius * (label.length > 2 ? 0.85 : 1)) }, label));
}

/**
 * @param {Scene} scene
 * @param {string} id
 * @param {Point[]} members
 * @param {Box[]} taken
 */
function groupName(scene, id, members, taken) {
  const { left, right, top, bottom } = bounds(members);
  const gap = scene.radius + 16;
  const sides = [{ x: (left + right) / 2, y: top - gap }, { x: (left + right) / 2, y: bottom + gap }];
  const { x, y } = claim(sides, id.length * 8, scene.canvas, taken) ?? sides[0];
  return svg("text", { class: `name group${id === scene.chosen?.id ? " chosen" : ""}`, "data-key": id, x, y }, id);
}

/**
 * Names as many members as there is room for.
 * @param {Scene} scene
 * @param {Point[]} at
 * @param {Box[]} taken
 */
function memberNames({ drawing, inside, radius, canvas }, at, taken) {
  const members = [...at.keys()].filter((v) => inside[v]);
  if (members.length > mostNamedMembers) return [];
  taken.push(...members.map((v) => ({ left: at[v].x - radius, right: at[v].x + radius, top: at[v].y - radius, bottom: at[v].y + radius })));
  return members.map((v) => {
    const letters = [...drawing.labels[v]];
    const name = letters.length > longestName ? letters.slice(0, longestName - 1).join("") + "…" : drawing.labels[v];
    const width = Math.min(letters.length, longestName) * letterWidth;
    const [{ x, y }, dx, dy] = [at[v], radius + 3 + width / 2, radius + 8];
    const place = claim([{ x: x + dx, y }, { x: x - dx, y }, { x, y: y - dy }, { x, y: y + dy }], width, canvas, taken);
    return place && svg("text", { class: "name", ...place }, name);
  });
}

/**
 * Takes the first of some places that is free for a line of text.
 * @param {Point[]} centres
 * @param {number} width
 * @param {Box} canvas
 * @param {Box[]} taken
 */
function claim(centres, width, canvas, taken) {
  return centres.find(({ x, y }) => {
    const box = { left: x - width / 2, right: x + width / 2, top: y - 6, bottom: y + 6 };
    const visible = box.left >= canvas.left && box.right <= canvas.right && box.top >= canvas.top && box.bottom <= canvas.bottom;
    return visible && !taken.some((other) => overlap(box, other)) && taken.push(box);
  });
}
