// @ts-check
// The picture of a drawing's nodes: the whole network, or one set and its border.

import { legendEntry, svg } from "./dom.js";
import { fit } from "./geometry.js";
import { layOut } from "./layout.js";
import { paint } from "./scene.js";
import { count, number } from "./words.js";

/** How many drawings keep their layouts, so that going back finds everything where it was. */
const layoutsKept = 30;
/** The part of a group in a close-up is outlined if it is this share of the group or of the close-up. Less is often scattered. */
const outlinedShare = 0.15;

export class NodePictures {
  /**
   * Where the nodes of each drawing lie, by label, the last used last. The whole network's key is "".
   * @type {Map<string, { of: string, places: Map<string, import("./layout.js").Placed> }>}
   */
  layouts = new Map();

  /** @param {Actions} actions */
  constructor(actions) {
    this.actions = actions;
  }

  /**
   * @param {Drawing} drawing
   * @param {Showing} showing
   * @returns {import("./network.js").Picture}
   */
  picture(drawing, showing) {
    const { view, division, level, chosen, closeUp, hue } = showing;
    const { labels, homes } = drawing;
    const whole = drawing === view.drawing;
    const key = whole ? "" : (chosen?.set.id ?? "");
    const members = new Set(whole ? closeUp?.members.first : labels.slice(0, drawing.members));
    const inside = labels.map((label) => members.has(label));
    const groups = homes.map((id) => division.holderOf(id, level)?.id);
    // Groups are drawn apart wherever there are several, but not in a border, and not if that would make chance look like structure.
    const parts = homes.map((id, v) => (division.byId.has(id) && (whole || inside[v]) ? id : undefined));
    const several = !division.allChance && new Set(parts.filter(Boolean)).size > 1;
    const places = this.place(key, drawing, several ? parts : parts.map(() => undefined));
    const drawnOf = Map.groupBy(parts, (id) => id);
    const substantial = (/** @type {string} */ id) => (drawnOf.get(id)?.length ?? 0) >= outlinedShare * Math.min(division.byId.get(id)?.k ?? 0, drawing.members);
    const content = {
      drawing, whole, inside, groups, hue, chosen: chosen?.set.id, marked: labels.indexOf(showing.node ?? ""),
      outlined: groups.map((id, v) => (several && parts[v] && substantial(homes[v]) ? id : undefined)),
    };
    return {
      key: `nodes ${key}`, names: labels, caption: describe(drawing, showing), legend: legend(showing, whole),
      fit(width, height) {
        const room = Math.sqrt((width * height) / labels.length);
        const inscribed = room >= 48 && labels.every((label) => label.length <= 3);
        const radius = inscribed ? Math.min(13, room / 5.2) : Math.max(2.5, Math.min(7.5, room / 8));
        const margin = radius + (several ? 24 : 10);
        const scene = { ...content, radius, inscribed, canvas: { left: 0, top: 0, right: width, bottom: height } };
        return {
          places: fit(places, { left: margin, top: margin, right: width - margin, bottom: height - margin }, 2 * radius + (inscribed ? 3 : 2)),
          paint: (at, zoom) => paint(scene, at, zoom),
        };
      },
      tap: (target) => {
        const v = Number(target.closest("[data-node]")?.getAttribute("data-node") ?? -1);
        if (v < 0 && whole) this.actions.choose(target.closest("[data-key]")?.getAttribute("data-key") ?? undefined);
        else if (v < 0 || (inside[v] && !whole)) this.actions.choose(chosen?.set.id, labels[v]);
        else this.actions.choose(groups[v] ?? (view.drawing ? smallestHolder(view, labels[v]) : homes[v] || chosen?.set.id), view.drawing || homes[v] ? labels[v] : undefined);
      },
    };
  }

  /**
   * Moves nothing unless the drawing has changed.
   * @param {string} key
   * @param {Drawing} drawing
   * @param {(string | undefined)[]} groups
   */
  place(key, drawing, groups) {
    const of = JSON.stringify([drawing, groups]);
    let layout = this.layouts.get(key);
    if (layout?.of !== of) {
      const placed = layOut(drawing, groups, layout?.places ?? new Map());
      layout = { of, places: new Map(drawing.labels.map((label, v) => [label, placed[v]])) };
    }
    this.layouts.delete(key);
    this.layouts.set(key, layout);
    for (const old of [...this.layouts.keys()].slice(0, -layoutsKept)) this.layouts.delete(old);
    return [...layout.places.values()];
  }
}

/**
 * @param {ReportView} view
 * @param {string} label
 */
function smallestHolder({ communities }, label) {
  return communities.toSorted((a, b) => a.k - b.k).find((c) => c.members.includes(label))?.id;
}

/**
 * @param {Showing} showing
 * @param {boolean} whole
 */
function legend({ chosen }, whole) {
  const line = (/** @type {string} */ kind) => svg("path", { class: `edge ${kind}`, d: "M-8 0H8", "stroke-width": 2 });
  if (!chosen) return [legendEntry(line("inner"), "edge inside a group"), legendEntry(line(""), "between groups")];
  return [
    legendEntry(svg("g", { class: "node member" }, svg("circle", { r: 6 })), "member"),
    legendEntry(svg("g", { class: "node" }, svg("circle", { r: 4 })), whole ? "other node" : "neighbour"),
    legendEntry(line("within"), "edge inside"),
    legendEntry(line("leaving"), "edge leaving"),
  ];
}

/**
 * @param {Drawing} drawing
 * @param {Showing} showing
 */
function describe(drawing, { view, division, chosen, node }) {
  const drawn = drawing.ends.length / 2;
  const edges = drawn < drawing.edges ? ` A sample of ${number(drawn)} of the ${count(drawing.edges, "edge")} is drawn${drawing.weights ? ", the heaviest of each node" : ""}.` : "";
  if (!drawing.labels.length) return "The network is empty.";
  if (drawing === view.drawing || !chosen) {
    return `The whole network${chosen ? `, with ${chosen.set.id} lit up` : division.finest.length ? ", coloured by group" : ""}.${edges}`;
  }
  const { id, k } = chosen.set;
  if (view.drawing && view.drawing.ends.length < 2 * view.drawing.edges) return `${id} and its border, in the same sample of the edges.`;
  const border = drawing.labels.length - drawing.members;
  const members = drawing.members < k ? `The core of ${id}: ${number(drawing.members)} of its` : `${id}${border ? " and its border" : ""}: all`;
  const outside = border ? `, and ${border < drawing.border ? `${number(border)} of ` : ""}their ${count(drawing.border, "outside neighbour")}` : "";
  const absent = node !== undefined && !drawing.labels.includes(node) ? " The node that you found lies outside this core." : "";
  return `${members} ${count(k, "member")}${outside}.${edges}${absent}`;
}
