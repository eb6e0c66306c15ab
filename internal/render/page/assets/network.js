// @ts-check
// The drawing: a small network whole, a large one as a map of its groups, or one set and its border.

import { card, fill, html, onResize, refresh, set, svg } from "./dom.js";
import { GroupMap } from "./map.js";
import { NodePictures } from "./nodes.js";
import { save } from "./save.js";
import { Viewport } from "./viewport.js";

const glideMilliseconds = 700;

/**
 * Something to draw, at any size and zoom.
 * @typedef {object} Picture
 * @property {string} key is the same for pictures of the same thing, between which marks glide
 * @property {string} caption
 * @property {HTMLElement[]} legend
 * @property {string[]} names identify the marks
 * @property {(width: number, height: number) => Fitted} fit
 * @property {(target: Element) => void} tap
 */

/**
 * @typedef {object} Fitted
 * @property {Point[]} places of the marks
 * @property {(at: Point[], zoom: number) => Child[]} paint
 */

export class Network {
  /** @type {Picture | undefined} */
  picture;
  /**
   * Where the marks are now, before any zoom.
   * @type {Map<string, Point>}
   */
  onScreen = new Map();
  paint = () => {};
  frame = 0;

  /** @param {Actions} actions */
  constructor(actions) {
    this.actions = actions;
    this.map = new GroupMap(actions);
    this.nodes = new NodePictures(actions);
    this.image = svg("svg", { "aria-hidden": true });
    this.canvas = html("div", { id: "drawing", class: "canvas", role: "img" }, this.image);
    this.viewport = new Viewport(this.canvas, () => this.schedule(), (target) => this.picture?.tap(target));
    this.caption = html("p", { class: "caption" });
    this.legend = html("p", { class: "legend" });
    this.toggle = html("button", { id: "close-up", class: "corner" });
    this.saver = html("button", { id: "save", title: "Save the drawing as it is shown" }, "Save SVG");
    const foot = html("div", { class: "foot" }, this.legend, this.saver, this.viewport.buttons);
    this.element = card("network", "Network", this.toggle, this.caption, this.canvas, foot);
    onResize(this.canvas, () => this.draw(false));
  }

  /** @param {Showing} showing */
  show(showing) {
    const { view, division, chosen, closeUp } = showing;
    const coarse = !view.drawing && !!chosen?.group?.level;
    const hasWhole = !!view.drawing || division.finest.length > 1;
    const opened = showing.opened && (coarse || !!closeUp?.drawing);
    const before = this.picture?.key;
    if (opened && !coarse && closeUp?.drawing) this.picture = this.nodes.picture(closeUp.drawing, showing);
    else if (view.drawing) this.picture = this.nodes.picture(view.drawing, showing);
    else this.picture = hasWhole ? this.map.picture(showing, opened ? chosen?.group : undefined) : undefined;

    this.toggle.hidden = !hasWhole || !chosen;
    refresh(this.toggle, opened ? (view.drawing ? "← Whole network" : "← All groups") : `Open ${chosen?.set.id}`);
    this.toggle.onclick = () => (opened ? this.actions.close() : this.actions.open(chosen?.set.id, showing.node));
    this.saver.onclick = () => save(this.image, `${view.graph.id}-${opened ? chosen?.set.id : "network"}.svg`);
    const caption = this.picture?.caption ?? (!chosen ? "There is nothing to draw." : closeUp ? "This version has already been replaced, and cannot be drawn." : "Drawing…");
    refresh(this.caption, caption);
    refresh(this.legend, ...(this.picture?.legend ?? []));
    set(this.canvas, { "aria-label": caption });
    set(this.element, { class: `card network ${showing.hue(chosen?.set.id ?? "")}` });
    const same = this.picture?.key === before;
    if (!same) this.viewport.reset();
    this.draw(same && !matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  /** @param {boolean} glide from where the marks are now */
  draw(glide) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    cancelAnimationFrame(this.frame);
    if (!width || !this.picture?.names.length) {
      this.paint = () => {};
      fill(this.image);
      return;
    }
    const { names } = this.picture;
    const { places: to, paint } = this.picture.fit(width, height);
    const from = to.map((p, v) => (glide && this.onScreen.get(names[v])) || p);
    const moving = from.some((p, v) => Math.abs(p.x - to[v].x) + Math.abs(p.y - to[v].y) > 2);
    const began = performance.now();
    this.paint = () => {
      const elapsed = moving ? Math.min(1, (performance.now() - began) / glideMilliseconds) : 1;
      const rest = (1 - elapsed) ** 3;
      const at = to.map((p, v) => ({ x: p.x + (from[v].x - p.x) * rest, y: p.y + (from[v].y - p.y) * rest }));
      this.onScreen = new Map(names.map((name, v) => [name, at[v]]));
      fill(this.image, ...paint(at.map((p) => this.viewport.project(p)), this.viewport.zoom));
      if (elapsed < 1) this.schedule();
    };
    this.paint();
  }

  schedule() {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.paint());
  }
}
