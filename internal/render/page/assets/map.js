// @ts-check
// A large network as a map: a disc for each group, as large as it is, and lines for the edges between groups.

import { legendEntry, polyline, svg, translate } from "./dom.js";
import { bounds, hull } from "./geometry.js";
import { extent, layOutMap } from "./map-layout.js";
import { letterWidth, Room, shorten } from "./names.js";
import { count, number, score } from "./words.js";

/** @typedef {import("./map-layout.js").Disc} Disc */
/** @typedef {import("./map-layout.js").Link} Link */

const margin = 16;
/** More lines than this would hide the map. Those of the chosen group are drawn besides. */
const mostLines = 150;
const widestLine = 9;
const smallestText = 8;
/** The groups of a chosen set are named beside their discs, if they are no more than this. */
const mostNamed = 20;
/** Colours cannot tell more groups than this apart, so on a live map they show which have changed. */
const mostColoured = 100;

export class GroupMap {
  /** @type {Map<string, { view: ReportView, discs: Map<string, Disc> }>} */
  layouts = new Map();

  /** @param {Actions} actions */
  constructor(actions) {
    this.actions = actions;
  }

  /**
   * @param {Showing} showing
   * @param {Group | undefined} within the coarser group that the map is limited to
   * @returns {import("./network.js").Picture}
   */
  picture(showing, within) {
    const { view, division, level } = showing;
    const groups = within ? division.within(within) : division.finest;
    const links = linksAmong(groups, showing);
    const familyLevel = within ? within.level - 1 : level || division.familyLevel;
    const families = groups.map((group) => division.holder(group, familyLevel).id);
    const discs = this.place(`${within?.id} ${familyLevel}`, view, groups, links, families);
    return {
      key: `map ${within?.id}`, names: groups.map(({ id }) => id), caption: describe(groups, showing, within), legend: legend(groups, showing),
      fit(width, height) {
        const { left, right, top, bottom } = extent(discs);
        const scale = Math.min((width - 2 * margin) / (right - left), (height - 2 * margin) / (bottom - top));
        return {
          places: discs.map(({ x, y }) => ({ x: width / 2 + (x - (left + right) / 2) * scale, y: height / 2 + (y - (top + bottom) / 2) * scale })),
          paint(at, zoom) {
            const shown = at.map((p, v) => ({ ...p, radius: Math.max(1.5, discs[v].radius * scale * zoom) }));
            return paint({ groups, links, families, discs: shown, shares: within ? undefined : sharesOf(showing), room: new Room({ left: 0, top: 0, right: width, bottom: height }) }, showing);
          },
        };
      },
      tap: (target) => {
        const id = target.closest("[data-key]")?.getAttribute("data-key") ?? undefined;
        if (target.closest(".disc")) this.actions.open(id);
        else if (id || !within) this.actions.choose(id);
      },
    };
  }

  /**
   * @param {string} key
   * @param {ReportView} view
   * @param {Group[]} groups
   * @param {Link[]} links
   * @param {string[]} families
   */
  place(key, view, groups, links, families) {
    let layout = this.layouts.get(key);
    if (layout?.view !== view) {
      const before = groups.map(({ id }) => layout?.discs.get(id));
      const discs = layOutMap(groups.map(({ k }) => Math.sqrt(k)), links, families, before);
      layout = { view, discs: new Map(groups.map(({ id }, v) => [id, discs[v]])) };
      for (const [other, old] of this.layouts) if (old.view !== view) this.layouts.delete(other);
      this.layouts.set(key, layout);
    }
    return [...layout.discs.values()];
  }
}

/**
 * @param {Group[]} groups
 * @param {Showing} showing
 * @returns {Link[]} the heaviest first
 */
function linksAmong(groups, { view, division }) {
  const { ends, weights = [] } = view.division.links;
  const place = new Map(groups.map((group, v) => [group, v]));
  return weights.flatMap((weight, i) => {
    const [u, v] = [place.get(division.finest[ends[2 * i]]), place.get(division.finest[ends[2 * i + 1]])];
    return u === undefined || v === undefined ? [] : { u, v, weight };
  }).sort((a, b) => b.weight - a.weight);
}

/**
 * How much of each group lies in the chosen set.
 * @param {Showing} showing
 * @returns {Map<string, number> | undefined}
 */
function sharesOf({ chosen, division }) {
  if (chosen?.group) return new Map(division.within(chosen.group).map(({ id }) => [id, 1]));
  if (chosen?.community?.made_of) return new Map(chosen.community.made_of.map(({ group, nodes, k }) => [group, nodes / k]));
  return chosen && new Map(chosen.community?.parts?.map((id) => [id, 1]));
}

/**
 * @typedef {object} Frame
 * @property {Group[]} groups
 * @property {Disc[]} discs in pixels
 * @property {Link[]} links
 * @property {string[]} families
 * @property {Map<string, number> | undefined} shares
 * @property {Room} room
 */

/**
 * @param {Frame} frame
 * @param {Showing} showing
 */
function paint(frame, showing) {
  const { groups, discs, links, families, shares, room: { canvas } } = frame;
  const visible = (/** @type {Disc} */ { x, y, radius }) => x > -radius && y > -radius && x < canvas.right + radius && y < canvas.bottom + radius;
  const regions = [...Map.groupBy(groups.keys(), (v) => families[v])].filter(([, members]) => members.length > 1)
    .map(([id, members]) => ({ id, outline: hull(members.flatMap((v) => rim(discs[v]))) }));
  const own = showing.chosen?.group ? groups.indexOf(showing.chosen.group) : -1;
  const line = (/** @type {Link} */ { u, v, weight }, /** @type {string} */ kind) => svg("path", {
    class: `road ${kind}`, d: polyline([discs[u], discs[v]]),
    "stroke-width": 0.5 + Math.min(widestLine, discs[0].radius / 7) * (weight / links[0].weight) ** 0.7,
  });
  const news = newsOf(groups, showing);
  const hue = (/** @type {string} */ id) => (news && !news.has(id) && !shares?.has(id) ? "hue-quiet" : showing.hue(id));
  const disc = (/** @type {number} */ v) => visible(discs[v]) && groupDisc(groups[v], discs[v], shares && (shares.get(groups[v].id) ?? 0), { ...showing, hue });
  const named = shares && shares.size <= mostNamed ? shares : news;
  const ownLinks = links.filter(({ u, v }) => u === own || v === own);
  const lit = new Set([own, ...ownLinks.flatMap(({ u, v }) => [u, v])]);
  return [
    ...regions.map(({ id, outline }) => svg("path", { class: `hull ${showing.hue(id)}`, "data-key": id, "stroke-width": 9, d: polyline(outline) + "Z" }, svg("title", {}, id))),
    ...links.slice(0, Math.min(mostLines, 2 * groups.length)).map((link) => line(link, shares ? "faded" : "")),
    ...[...groups.keys()].filter((v) => !lit.has(v)).map(disc),
    ...ownLinks.map((link) => line(link, "own")),
    ...[...lit].filter((v) => v >= 0).map(disc),
    ...regions.map(({ id, outline }) => regionName(id, outline, frame.room, showing)),
    ...groups.map((group, v) => {
      const wanted = named?.has(group.id) && idSize(group, discs[v]) < smallestText;
      const place = wanted && frame.room.beside(discs[v], discs[v].radius, group.id.length * 8, true);
      return place && svg("text", { class: `name group ${showing.hue(group.id)}`, "data-key": group.id, ...place }, group.id);
    }),
  ];
}

/**
 * The groups that have changed lately, if only they are coloured.
 * @param {Group[]} groups
 * @param {Showing} showing
 */
function newsOf(groups, { lately, level }) {
  return groups.length > mostColoured && level === 0 ? lately : undefined;
}

/**
 * The size at which a group's id fits its disc.
 * @param {Group} group
 * @param {Disc} disc
 */
function idSize({ id }, { radius }) {
  return Math.min(14, (2.6 * radius) / id.length, 1.1 * radius);
}

/**
 * @param {Disc} disc
 * @returns {Point[]}
 */
function rim({ x, y, radius }) {
  const corners = radius > 12 ? 32 : 8;
  return Array.from({ length: corners }, (_, i) => ({ x: x + radius * Math.cos((2 * Math.PI * i) / corners), y: y + radius * Math.sin((2 * Math.PI * i) / corners) }));
}

/**
 * @param {Group} group
 * @param {Disc} disc
 * @param {number | undefined} share of it that is in the chosen set, if there is one
 * @param {Showing} showing
 */
function groupDisc(group, disc, share, { view, hue }) {
  const { id, k, alpha, hubs = [] } = group;
  const { radius } = disc;
  const weak = view.judged && !group.significant;
  const state = share === undefined ? "" : share === 1 ? "member" : "outside";
  const letters = Math.floor((1.7 * radius) / letterWidth);
  const names = hubs.slice(0, letters < 5 ? 0 : Math.min(3, Math.floor(radius / 12) - 1)).map((hub) => shorten(hub, letters));
  const size = idSize(group, disc);
  const top = -6.5 * names.length;
  return svg("g", { class: `disc ${hue(id)} ${state}${weak ? " weak" : ""}`, "data-key": id, transform: translate(disc) },
    svg("title", {}, `${id}: ${count(k, "node")}, α ${score(alpha)}${weak ? ", no more than chance" : ""}\n${hubs.join(", ")}`),
    svg("circle", { r: radius }),
    !!share && share < 1 && svg("circle", { class: "share", r: Math.max(2.5, radius * Math.sqrt(share)) }),
    size >= smallestText && svg("text", { class: "id", y: top, "font-size": size }, id),
    ...names.map((name, i) => svg("text", { y: top + 14 + 13 * i, "font-size": 11 }, name)));
}

/**
 * @param {string} id
 * @param {Point[]} outline
 * @param {Room} room
 * @param {Showing} showing
 */
function regionName(id, outline, room, { hue, chosen }) {
  const { left, right, top, bottom } = bounds(outline);
  const ends = [outline.find(({ y }) => y === top), outline.find(({ y }) => y === bottom)];
  const place = right - left > 50 && room.claim(ends.flatMap((p, i) => (p ? { x: p.x, y: p.y + (i ? 8 : -8) } : [])), id.length * 8);
  return place && svg("text", { class: `name group ${hue(id)}${id === chosen?.set.id ? " chosen" : ""}`, "data-key": id, ...place }, id);
}

/**
 * @param {Group[]} groups
 * @param {Showing} showing
 */
function legend(groups, showing) {
  const { view, division } = showing;
  const disc = (/** @type {string} */ kind) => svg("g", { class: `disc ${kind}` }, svg("circle", { r: 6.5 }));
  return [
    ...(newsOf(groups, showing) ? [legendEntry(disc("hue-quiet"), "group, by size"), legendEntry(disc("hue-0"), "changed lately")] : [legendEntry(disc(""), "group, by size")]),
    ...(view.judged && groups.some((group) => !group.significant) ? [legendEntry(disc("weak"), "no more than chance")] : []),
    ...(groups.some(({ id }) => division.isApart(id)) ? [legendEntry(disc("hue-apart"), "a whole component")] : []),
    legendEntry(svg("path", { class: "road", d: "M-8 0H8", "stroke-width": 3 }), "heaviest links"),
  ];
}

/**
 * @param {Group[]} groups
 * @param {Showing} showing
 * @param {Group | undefined} within
 */
function describe(groups, { view, chosen }, within) {
  const total = view.division.counts[0];
  if (within) return `The ${count(groups.length, "group")} of ${within.id}. Choose one to open it.`;
  const which = groups.length < total ? `the ${number(groups.length)} largest of ${count(total, "group")}` : `the ${count(total, "group")}`;
  return `A map of ${which}${chosen ? `, with ${chosen.set.id} lit up` : ""}. Choose one to open it.`;
}
