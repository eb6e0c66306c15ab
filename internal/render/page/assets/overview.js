// @ts-check
// What the detail panel says while nothing is chosen: the two answers, and how to read them.

import { html, svg } from "./dom.js";
import { count, noun, number } from "./words.js";

/** The bar of sizes shows this many groups apart, and is left out unless they have most of the nodes. */
const mostSegments = 60;

/**
 * @param {Showing} showing
 * @returns {Child[]}
 */
export function overview(showing) {
  const { view, division, level } = showing;
  const groups = division.levels[level];
  const peaks = view.communities.length + view.unlisted;
  const proven = view.communities.filter((c) => c.status === "optimal").length;
  if (!groups.length && !peaks) return [html("h2", {}, "No community")];
  const total = view.division.counts[level];
  return [
    html("h2", {}, "Overview"),
    ...(groups.length ? [
      headline(total, "group", division.allChance ? ", no more than chance" : ""),
      sizeBar(groups, showing),
      html("p", {}, view.judged && "Every node is in one group. ", groups.length > 1 && sizeRange(groups, total)),
    ] : []),
    ...(peaks ? [
      headline(peaks, "peak", proven ? `, ${proven === peaks && peaks > 1 ? "all" : number(proven)} proven best` : ""),
      html("p", {}, "A peak is the most cohesive set found of its size, where that size beats its neighbours. Peaks may nest and overlap."),
    ] : []),
    html("p", { class: "claim" }, html("strong", {}, "Persistence, α,"), " is the share of a set’s edges that stay inside it."),
    html("dl", { class: "keys" }, ...Object.entries({
      "/": "find a node", "↑ ↓": "choose in a list", Enter: "open the choice", Esc: "go back", "+ −": "zoom the drawing",
    }).map(([key, effect]) => html("div", {}, html("dt", {}, html("kbd", {}, key)), html("dd", { class: "quiet" }, effect)))),
  ];
}

/**
 * @param {number} n
 * @param {string} name
 */
function headline(n, name, remark = "") {
  return html("p", { class: "headline spaced" }, html("strong", {}, number(n)), ` ${noun(n, name)}${remark}`);
}

/**
 * @param {Group[]} groups the largest of them all
 * @param {number} total
 */
function sizeRange(groups, total) {
  const [largest, smallest] = [groups[0].k, groups[groups.length - 1].k];
  if (total > groups.length) return `The largest has ${count(largest, "node")}.`;
  return largest === smallest ? `Each has ${count(largest, "node")}.` : `They have ${number(smallest)} to ${count(largest, "node")}.`;
}

/**
 * The share of the nodes that each group has.
 * @param {Group[]} groups
 * @param {Showing} showing
 */
function sizeBar(groups, { view, hue }) {
  const shown = groups.slice(0, mostSegments);
  if (2 * shown.reduce((sum, { k }) => sum + k, 0) < view.graph.nodes) return undefined;
  let before = 0;
  return svg("svg", { class: "sizes", viewBox: "0 0 1000 1", preserveAspectRatio: "none", "aria-hidden": true }, ...shown.map(({ id, k }) => {
    const [x, width] = [before, (1000 * k) / view.graph.nodes];
    before += width;
    return svg("rect", { class: hue(id), "data-key": id, x, width: width - Math.min(3, width / 4), height: 1 }, svg("title", {}, `${id}: ${count(k, "node")}`));
  }));
}
