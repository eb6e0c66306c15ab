// @ts-check
// Paints one frame of a network. Members are told by their outline as well as
// by colour, groups by their names, and edges that leave by dashes.

import { polyline, svg, translate } from "./dom.js";
import { bounds, hull } from "./geometry.js";
import { letterWidth, Room, shorten } from "./names.js";

/**
 * @typedef {object} Scene
 * @property {Drawing} drawing
 * @property {boolean} whole whether it is the whole network, and not a close-up
 * @property {boolean[]} inside whether each node is in the chosen set
 * @property {(string | undefined)[]} groups each node's group at the chosen level
 * @property {(string | undefined)[]} outlined the same, for the groups that get an outline and a name
 * @property {string | undefined} chosen
 * @property {number} marked the node that the reader asked for, or -1
 * @property {(id: string) => string} hue
 * @property {number} radius of an ordinary node
 * @property {boolean} inscribed whether labels fit inside their nodes
 * @property {import("./geometry.js").Box} canvas
 */

const longestName = 22;
/** Each name needs this many square pixels of the canvas, or names would hide the network. */
const areaPerName = 8000;
/** A name may cover a speck, a node of a smaller radius than this. */
const speck = 5;
/** Each group's hub is named even where that covers larger nodes, and so are this many of a drawing of specks. */
const insistentNames = 12;
const mostNamedGroups = 40;
/** More edges of one kind than this are drawn fainter. */
const mostSolidEdges = 800;

/**
 * @param {Scene} scene
 * @param {Point[]} at
 * @param {number} zoom
 */
export function paint(scene, at, zoom) {
  const { inside, outlined, marked, inscribed, chosen } = scene;
  const degrees = at.map(() => 0);
  for (const v of scene.drawing.ends) degrees[v]++;
  const mean = scene.drawing.ends.length / at.length || 1;
  const growth = (/** @type {number} */ degree) => Math.min(2.4, 0.45 + 0.55 * Math.sqrt(degree / mean));
  const radii = degrees.map((degree) => (inscribed ? scene.radius : Math.min(16, zoom ** 0.4 * Math.max(2.4, scene.radius * growth(degree)))));
  const near = new Set(scene.drawing.ends.filter((_, i) => scene.drawing.ends[i ^ 1] === marked));
  const importance = (/** @type {number} */ v) => 4 * Number(v === marked) + 2 * Number(near.has(v)) + Number(inside[v]);
  const standing = standingInGroup(outlined, degrees);
  const leading = [...at.keys()].sort((u, v) => importance(v) - importance(u) || standing[u] - standing[v] || degrees[v] - degrees[u]);
  const groups = [...Map.groupBy(leading.filter((v) => outlined[v]), (v) => outlined[v] ?? "")].sort(([, a], [, b]) => b.length - a.length);
  const room = new Room(scene.canvas);
  for (const v of leading) if (v === marked || radii[v] >= Math.min(speck, 1.3 * scene.radius)) room.reserve(at[v], radii[v]);
  return [
    ...groups.map(([id, members]) => svg("path", {
      class: `hull ${scene.hue(id)}${chosen && !members.some((v) => inside[v]) ? " faded" : ""}`, "data-key": id,
      "stroke-width": 2 * scene.radius + 12, d: polyline(hull(members.map((v) => at[v]))) + "Z",
    })),
    ...edges(scene, at),
    ...leading.toReversed().map((v) => node(scene, v, at[v], radii[v])),
    marked >= 0 && svg("circle", { class: "ring", cx: at[marked].x, cy: at[marked].y, r: radii[marked] + 4 }),
    ...groups.slice(0, mostNamedGroups * zoom).map(([id, members]) => groupName(scene, id, members.map((v) => at[v]), room)),
    ...(inscribed ? [] : nodeNames(scene, leading.filter((v) => !chosen || zoom > 1 || importance(v) > 0), at, radii, room)),
  ];
}

/**
 * The share of a node's group that has more edges than it, so that every group gets its hubs named.
 * @param {(string | undefined)[]} groups
 * @param {number[]} degrees
 */
function standingInGroup(groups, degrees) {
  const standing = degrees.map(() => 0);
  for (const members of Map.groupBy(degrees.keys(), (v) => groups[v]).values()) {
    members.sort((u, v) => degrees[v] - degrees[u]).forEach((v, rank) => (standing[v] = (rank + 1) / members.length));
  }
  return standing;
}

/**
 * One path for each kind, colour and weight of edge, since there may be thousands.
 * @param {Scene} scene
 * @param {Point[]} at
 */
function edges({ drawing: { ends, weights }, inside, groups, hue, chosen, marked }, at) {
  const kinds = [chosen ? "faded" : "", "inner", "leaving", "within", "touching"];
  const heaviest = Math.max(...(weights ?? [1]));
  const thinness = ends.length > 3000 ? 0.45 : ends.length > 400 ? 0.7 : 1.1;
  const paths = Map.groupBy(Array.from({ length: ends.length / 2 }, (_, i) => i), (i) => {
    const [u, v] = [ends[2 * i], ends[2 * i + 1]];
    const shared = groups[u] === groups[v] ? groups[u] : undefined;
    const kind = u === marked || v === marked ? 4 : inside[u] && inside[v] ? 3 : inside[u] || inside[v] ? 2 : shared && !chosen ? 1 : 0;
    const width = weights ? 0.5 + Math.round(4 * Math.sqrt(weights[i] / heaviest || 0)) * 0.6 : 1;
    return `${kind} ${kind === 4 ? Math.max(1.3, width) : width * thinness * (kind === 3 ? 1.3 : 1)} ${hue(shared ?? "")}`;
  });
  return [...paths.keys()].sort().map((key) => {
    const [kind, width, colour] = key.split(" ");
    return svg("path", {
      class: `edge ${kinds[Number(kind)]} ${colour}`, "stroke-width": Number(width),
      "stroke-opacity": Math.min(1, Math.sqrt(mostSolidEdges / (paths.get(key)?.length ?? 1))),
      d: paths.get(key)?.map((i) => polyline([at[ends[2 * i]], at[ends[2 * i + 1]]])).join(""),
    });
  });
}

/**
 * @param {Scene} scene
 * @param {number} v
 * @param {Point} at
 * @param {number} radius
 */
function node({ drawing, inside, groups, hue, chosen, inscribed }, v, at, radius) {
  const label = drawing.labels[v];
  const classes = ["node", inside[v] && "member", groups[v] && hue(groups[v]), groups[v] && !inside[v] && (chosen ? "outside" : "grouped")];
  return svg("g", { class: classes.filter(Boolean).join(" "), "data-node": v, transform: translate(at) },
    svg("title", {}, label),
    svg("circle", { r: chosen && !inside[v] ? 0.88 * radius : radius }),
    inscribed && svg("text", { "font-size": Math.min(12, radius * (label.length > 2 ? 0.88 : 1.05)) }, label));
}

/**
 * @param {Scene} scene
 * @param {string} id
 * @param {Point[]} members
 * @param {Room} room
 */
function groupName({ radius, chosen, hue }, id, members, room) {
  const { left, right, top, bottom } = bounds(members);
  const [gap, width] = [radius + 14, id.length * 8];
  const place = room.claim([
    ...members.filter((p) => p.y === top).map(({ x }) => ({ x, y: top - gap })),
    ...members.filter((p) => p.y === bottom).map(({ x }) => ({ x, y: bottom + gap })),
    ...members.filter((p) => p.x === left).map(({ y }) => ({ x: left - gap - width / 2, y })),
    ...members.filter((p) => p.x === right).map(({ y }) => ({ x: right + gap + width / 2, y })),
  ], width);
  return place && svg("text", { class: `name group ${hue(id)}${id === chosen ? " chosen" : ""}`, "data-key": id, ...place }, id);
}

/**
 * Names as many nodes as there is room for.
 * @param {Scene} scene
 * @param {number[]} nodes the most important first
 * @param {Point[]} at
 * @param {number[]} radii
 * @param {Room} room
 */
function nodeNames({ drawing, canvas, marked, groups, radius }, nodes, at, radii, room) {
  const names = [];
  const met = new Set();
  for (const v of nodes) {
    if (names.length * areaPerName > canvas.right * canvas.bottom) break;
    const name = shorten(drawing.labels[v], longestName);
    const width = [...name].length * letterWidth + 2;
    const insist = !met.has(groups[v]) || (radius < speck && names.length < insistentNames);
    met.add(groups[v]);
    const place = room.beside(at[v], radii[v] + (v === marked ? 4 : 0), width, insist);
    if (!place) continue;
    room.reserve(at[v], radii[v]);
    // The width is a guess, so the name is held by the end that is next to its node.
    const side = Math.sign(place.x - at[v].x);
    const classes = `name ${["end", "", "start"][side + 1]}${v === marked ? " chosen" : ""}`;
    names.push(svg("text", { class: classes, "data-node": v, x: place.x - (side * width) / 2, y: place.y }, name));
  }
  return names;
}
