// @ts-check
// The timeline's chart: a band for each group, as thick as it is large, joined where they merge and split.

import { nearest, onArrows } from "./choice.js";
import { fill, html, onResize, polyline, set, svg } from "./dom.js";
import { glyph, sentence } from "./events.js";
import { aliveAt } from "./lanes.js";

/** @typedef {import("./lanes.js").Life} Life */

/**
 * @typedef {object} Moment
 * @property {Step[]} steps
 * @property {import("./lanes.js").Lanes} lanes
 * @property {(step: Step) => string} name
 * @property {number} step the chosen one
 * @property {GroupEvent | undefined} event
 * @property {string | undefined} pinned the group that the reader asked for
 */

const axisHeight = 26;
const edge = 22;
const widestColumn = 200;

export class TimelineChart {
  /** @type {Moment | undefined} */
  moment;
  column = 1;

  /**
   * @param {import("./palette.js").Palette} palette
   * @param {number} narrowestColumn below which the chart scrolls
   * @param {(version: number, sequence?: number) => void} choose
   */
  constructor(palette, narrowestColumn, choose) {
    this.palette = palette;
    this.narrowestColumn = narrowestColumn;
    this.names = svg("svg", { class: "gutter", width: 50, "aria-hidden": true });
    this.picture = svg("svg", { "aria-hidden": true });
    this.scroller = html("div", { id: "steps", class: "steps", role: "slider", tabindex: 0, "aria-label": "Step", "aria-valuemin": 1 }, this.picture);
    this.element = html("div", { class: "lanes" }, this.names, this.scroller);

    const go = (/** @type {number} */ index, /** @type {number | undefined} */ sequence = undefined) => {
      const step = nearest(this.moment?.steps ?? [], index);
      if (step) choose(step.version, sequence);
    };
    onArrows(this.scroller, (move) => go((this.moment?.step ?? 0) + move));
    this.picture.addEventListener("mousedown", ({ target, clientX }) => {
      const sequence = /** @type {Element} */ (target).closest("[data-event]")?.getAttribute("data-event");
      go(Math.round((clientX - this.picture.getBoundingClientRect().left - edge) / this.column), sequence ? Number(sequence) : undefined);
    });
    onResize(this.scroller, () => this.moment && this.show(this.moment, true));
  }

  /** @param {Moment} moment */
  show(moment, resized = false) {
    const { steps, lanes, name, step, event } = moment;
    const moved = resized || steps[step].version !== this.moment?.steps[this.moment.step].version;
    const newlyChosen = event?.sequence !== this.moment?.event?.sequence;
    this.moment = moment;
    const room = this.scroller.clientWidth;
    const column = (this.column = Math.max(this.narrowestColumn, Math.min(widestColumn, (room - 2 * edge) / Math.max(1, steps.length - 1))));
    const rowHeight = lanes.rows > 10 ? 20 : 24;
    const height = axisHeight + Math.max(lanes.rows, 3) * rowHeight + 6;
    const largest = lanes.lives.reduce((most, life) => Math.max(most, ...life.states.map((state) => state.members.count)), 1);
    /** @type {Scales} */
    const scales = {
      x: (i) => edge + Math.min(i, steps.length - 1 + Math.min(0.5, 14 / column)) * column,
      y: (life) => axisHeight + (life.row + 0.5) * rowHeight,
      thickness: (size) => 2 + ((rowHeight - 6) * size) / largest,
      bend: Math.min(column * 0.8, 44),
    };
    const { x, y } = scales;
    const width = Math.max(room, Math.floor(x(steps.length - 1) + edge));
    const nameWidth = name(steps[0]).length * 6.4;
    const every = Math.ceil((nameWidth * 1.5 + 12) / column);

    fill(set(this.picture, { width, height }),
      svg("rect", { class: "cursor", x: x(step) - Math.min(column, 26) / 2, y: axisHeight - 4, width: Math.min(column, 26), height: height - axisHeight + 4, rx: 4 }),
      ...steps.flatMap((s, i) => (i % every ? [] : [
        svg("path", { class: "grid", d: `M${Math.round(x(i)) + 0.5} ${axisHeight - 4}V${height}` }),
        svg("text", { class: "tick", x: Math.max(nameWidth / 2, Math.min(width - nameWidth / 2, x(i))), y: 10 }, name(s)),
      ])),
      svg("g", {}, ...lanes.lives.map((life) =>
        svg("path", { class: `band ${this.palette.hue(life.id)}`, d: band(life, scales) }, svg("title", {}, life.id)))),
      svg("g", { "stroke-width": column < 14 ? 1.5 : 3 }, ...lanes.links.map((link) =>
        svg("path", { class: `link ${this.palette.hue(link.from.id)}`, d: curveBetween(link, scales) }))),
      svg("g", {}, ...lanes.lives.flatMap((life) => life.states.flatMap(({ step: at, event: e }) => {
        const slight = column < 14 && (e?.kind === "growth" || e?.kind === "contraction");
        if (!e || (slight && e !== event)) return [];
        return svg("g", { class: e === event ? "mark chosen" : "mark", "data-event": e.sequence, transform: `translate(${x(at)} ${y(life)}) scale(${column < 14 ? 0.7 : 1})` },
          svg("title", {}, sentence(e)), svg("circle", { class: "halo", r: 9 }), glyph(e.kind));
      }))));
    // A row that several communities take turns in is named for the one at the chosen step.
    const named = new Map((lanes.shared ? aliveAt(lanes.lives, step) : lanes.lives).map((life) => [life.row, life]));
    fill(set(this.names, { height }), ...[...named.values()].map((life) => svg("text", { class: life.id === moment.pinned ? "name end chosen" : "name end", x: 46, y: y(life) }, life.id)));

    set(this.scroller, { "aria-valuemax": steps.length, "aria-valuenow": step + 1, "aria-valuetext": name(steps[step]) });
    if (moved) this.scroller.scrollLeft += shortfall(x(step) - this.scroller.scrollLeft, room);
    const life = event && newlyChosen && lanes.lives.find(({ states }) => states.some((state) => state.event === event));
    if (life) this.element.scrollTop += shortfall(y(life) - this.element.scrollTop, this.element.clientHeight);
  }
}

/**
 * How far to scroll so that a place is well inside a window.
 * @param {number} at
 * @param {number} length
 */
function shortfall(at, length) {
  return Math.min(0, at - 2 * edge) + Math.max(0, at + 2 * edge - length);
}

/**
 * @typedef {object} Scales
 * @property {(step: number) => number} x
 * @property {(life: Life) => number} y
 * @property {(size: number) => number} thickness
 * @property {number} bend how far before its step a link begins
 */

/**
 * @param {Life} life
 * @param {Scales} scales
 */
function band(life, { x, y, thickness, bend }) {
  const end = Math.max(x(life.from), x(life.until) - (life.absorbed ? bend : 0));
  const states = life.states.filter((state) => state.step < life.until);
  const outline = states.flatMap(({ step, members }, i) =>
    [x(step), states[i + 1] ? x(states[i + 1].step) : end].map((at) => ({ x: at, y: thickness(members.count) / 2 })));
  return polyline([...outline.map((p) => ({ x: p.x, y: y(life) - p.y })), ...outline.toReversed().map((p) => ({ x: p.x, y: y(life) + p.y }))]);
}

/**
 * @param {import("./lanes.js").Link} link
 * @param {Scales} scales
 */
function curveBetween({ step, from, to }, { x, y, bend }) {
  const middle = x(step) - bend / 2;
  return `M${x(step) - bend} ${y(from)}C${middle} ${y(from)} ${middle} ${y(to)} ${x(step)} ${y(to)}`;
}
