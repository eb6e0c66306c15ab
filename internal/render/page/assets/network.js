// @ts-check
// The drawing of the network, or on a large graph of one community and its border.

import { onPress } from "./choice.js";
import { closeUp } from "./close-up.js";
import { card, fill, html, legendEntry, onResize, refresh, set, svg } from "./dom.js";
import { fit } from "./geometry.js";
import { layOut } from "./layout.js";
import { paint } from "./scene.js";
import { count, number } from "./words.js";

const glideMilliseconds = 700;

export class Network {
  /**
   * Where the nodes of each drawing lie, by label. The whole network's key is "".
   * @type {Map<string, { of: string, places: Map<string, import("./layout.js").Placed> }>}
   */
  layouts = new Map();
  /** @type {Map<string, Point>} */
  onScreen = new Map();
  /** @type {(glide: boolean) => void} */
  redraw = () => {};
  shownKey = "";
  frame = 0;

  /**
   * @param {import("./palette.js").Palette} palette
   * @param {(id: string) => void} choose
   */
  constructor(palette, choose) {
    this.palette = palette;
    this.picture = svg("svg", { role: "img" });
    this.canvas = html("div", { class: "canvas" }, this.picture);
    this.caption = html("p", { class: "caption" });
    this.legend = html("p", { class: "legend" },
      legendEntry(svg("g", { class: "node member" }, svg("circle", { r: 6 })), "member"),
      legendEntry(svg("g", { class: "node" }, svg("circle", { r: 4 })), "other node"),
      legendEntry(svg("path", { class: "edge within", d: "M-8 0H8", "stroke-width": 2 }), "edge inside"),
      legendEntry(svg("path", { class: "edge leaving", d: "M-8 0H8", "stroke-width": 1.5 }), "edge leaving"));
    this.closeUp = html("input", { id: "close-up", type: "checkbox" });
    this.toggle = html("label", { class: "toggle" }, this.closeUp, "Close-up");
    this.element = card("network", "Network", this.toggle, this.caption, this.canvas, this.legend);
    onPress(this.picture, choose);
    onResize(this.canvas, () => this.redraw(false));
  }

  /**
   * @param {ReportView} view
   * @param {Community | undefined} chosen
   */
  show(view, chosen) {
    // A close-up of a sample of the edges would show a wrong border.
    const complete = view.drawing?.ends.length === 2 * (view.drawing?.edges ?? 0) ? view.drawing : undefined;
    this.toggle.hidden = !complete || !chosen;
    this.closeUp.onchange = () => this.show(view, chosen);
    const part = chosen && complete && this.closeUp.checked ? closeUp(complete, chosen) : chosen?.drawing;
    const drawing = part ?? view.drawing;
    const key = (part && chosen?.id) ?? "";
    for (const id of this.layouts.keys()) if (id && !view.communities.some((c) => c.id === id)) this.layouts.delete(id);
    const caption = describe(view, chosen, drawing);
    refresh(this.caption, caption);
    set(this.picture, { "aria-label": caption });
    set(this.element, { class: `card network ${this.palette.hue(chosen?.id ?? "")}` });
    this.legend.hidden = !drawing || !chosen;
    this.redraw = () => {
      cancelAnimationFrame(this.frame);
      fill(this.picture);
    };
    if (drawing?.labels.length) {
      const members = new Set(chosen?.members);
      const inside = drawing.labels.map((label, v) => (part ? v < part.members : members.has(label)));
      const homes = homesOf(drawing, part ? [] : view.communities);
      const places = this.place(key, drawing, homes.map((c) => (c?.followed ? c.id : undefined)));
      this.redraw = (glide) => this.draw({ drawing, inside, homes, chosen, palette: this.palette }, places, glide);
    }
    this.redraw(key === this.shownKey && !matchMedia("(prefers-reduced-motion: reduce)").matches);
    this.shownKey = key;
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
      this.layouts.set(key, layout);
    }
    return [...layout.places.values()];
  }

  /**
   * @param {Omit<import("./scene.js").Scene, "radius" | "inscribed" | "canvas">} content
   * @param {Point[]} places
   * @param {boolean} glide from where the nodes are now
   */
  draw(content, places, glide) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const { labels } = content.drawing;
    if (!width) return;
    const room = Math.sqrt((width * height) / labels.length);
    const inscribed = room >= 52 && labels.every((label) => label.length <= 3);
    const radius = inscribed ? Math.min(13, room / 5.5) : Math.max(3, Math.min(8, room / 8));
    const margin = radius + (content.homes.some((c) => c?.followed) ? 24 : 8);
    const to = fit(places, { left: margin, top: margin, right: width - margin, bottom: height - margin }, 2 * radius + (inscribed ? 6 : 1.5));
    const from = to.map((p, v) => (glide && this.onScreen.get(labels[v])) || p);
    const moving = from.some((p, v) => p.x !== to[v].x || p.y !== to[v].y);
    const scene = { ...content, radius, inscribed, canvas: { left: 0, top: 0, right: width, bottom: height } };

    const began = performance.now();
    const advance = () => {
      const elapsed = moving ? Math.min(1, (performance.now() - began) / glideMilliseconds) : 1;
      const rest = (1 - elapsed) ** 3;
      const at = to.map((p, v) => ({ x: p.x + (from[v].x - p.x) * rest, y: p.y + (from[v].y - p.y) * rest }));
      this.onScreen = new Map(labels.map((label, v) => [label, at[v]]));
      fill(this.picture, ...paint(scene, at));
      if (elapsed < 1) this.frame = requestAnimationFrame(advance);
    };
    cancelAnimationFrame(this.frame);
    advance();
  }
}

/**
 * @param {Drawing} drawing
 * @param {Community[]} communities
 */
function homesOf(drawing, communities) {
  const worstFirst = communities.toSorted((a, b) => Number(!!a.followed) - Number(!!b.followed) || b.k - a.k);
  const homes = new Map(worstFirst.flatMap((c) => c.members.map((label) => /** @type {const} */ ([label, c]))));
  return drawing.labels.map((label) => homes.get(label));
}

/**
 * @param {ReportView} view
 * @param {Community | undefined} chosen
 * @param {Drawing | undefined} drawing
 */
function describe(view, chosen, drawing) {
  if (!drawing) return chosen ? "This version has already been replaced, and cannot be drawn." : "A large network is drawn one community at a time, and there is none.";
  const drawn = drawing.ends.length / 2;
  const edges = drawn < drawing.edges ? ` A sample of ${number(drawn)} of the ${count(drawing.edges, "edge")} is drawn${drawing.weights ? ", the heaviest of each node" : ""}.` : "";
  if (!drawing.labels.length) return "The network is empty.";
  if (drawing === view.drawing || !chosen) return `The whole network${chosen ? `, with ${chosen.id} lit up` : ""}.${edges}`;
  const border = drawing.labels.length - drawing.members;
  const members = drawing.members < chosen.k ? `A sample of ${chosen.id}: ${number(drawing.members)} of its` : `${chosen.id} and its border: all`;
  const outside = border < drawing.border ? `a sample of ${number(border)} of their` : "their";
  return `${members} ${count(chosen.k, "member")}, and ${outside} ${count(drawing.border, "outside neighbour")}.${edges}`;
}
