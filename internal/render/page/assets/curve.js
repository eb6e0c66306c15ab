// @ts-check
// The persistence curve, with the groups as points under it. Peaks and groups can be chosen.

import { Listbox } from "./choice.js";
import { fill, html, legendEntry, onResize, polyline, refresh, set, svg, translate } from "./dom.js";
import { number, score } from "./words.js";

/** @typedef {Point & { set: NodeSet }} Mark */

const margin = { left: 30, right: 12, top: 28, bottom: 34 };
const reach = 24;
/** A listed peak's arrow stands this far above its point, where it hides no group. */
const lift = 8;
const arrow = "M-4.5-4H4.5L0 4Z";

export class CurveChart {
  redraw = () => {};

  /** @param {Actions} actions */
  constructor(actions) {
    this.actions = actions;
    this.plot = svg("svg", { "aria-hidden": true });
    this.peaks = new Listbox(svg("svg", { id: "peaks" }), "Peaks on the curve, by size", (id) => actions.choose(id), (id) => actions.open(id));
    this.readout = html("span", { class: "readout" });
    this.overlay = svg("svg", { class: "overlay", "aria-hidden": true });
    this.keys = {
      pick: legendEntry(svg("path", { class: "pick", d: arrow }), "listed peak"),
      peak: legendEntry(svg("circle", { class: "peak", r: 3.5 }), "other peak"),
      spot: legendEntry(svg("circle", { class: "spot hue-0", r: 3.5 }), "group"),
    };
    this.title = html("h2");
    this.canvas = html("div", { class: "canvas" }, this.plot, this.peaks.element, this.overlay);
    const enlarge = html("button", { id: "enlarge", class: "corner" }, "Enlarge");
    enlarge.onclick = () => fill(enlarge, this.element.classList.toggle("enlarged") ? "Shrink" : "Enlarge");
    this.element = html("section", { class: "card curve", "aria-label": "Persistence by size" },
      this.title, this.canvas, html("p", { class: "legend" }, ...Object.values(this.keys), this.readout), enlarge);
    this.canvas.onmouseleave = () => fill(this.readout);
    onResize(this.canvas, () => this.redraw());
  }

  /** @param {Showing} showing */
  show(showing) {
    const [title, remark] = showing.view.curveOff ? ["Groups by size", "the curve is off"] : ["Persistence curve", "best α by size"];
    refresh(this.title, title, html("span", { class: "quiet" }, remark));
    set(this.peaks.element, { display: showing.view.communities.length ? undefined : "none" });
    this.redraw = () => this.draw(showing);
    this.redraw();
  }

  /** @param {Showing} showing */
  draw(showing) {
    const { view: { curve, communities, judged }, division, level, hue } = showing;
    const chosen = showing.chosen?.set;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!width) return;
    const scale = curve.logarithmic ? Math.log : Number;
    const x = (/** @type {number} */ k) =>
      margin.left + ((width - margin.left - margin.right) * (scale(k) - scale(curve.from))) / (scale(curve.to) - scale(curve.from));
    // The axis begins at the last fifth below everything that can be shown, so a choice does not move it.
    const lowest = Math.min(0.8, ...[...curve.points, ...showing.view.division.groups, ...communities].map(({ alpha }) => Math.floor(5 * alpha) / 5));
    const y = (/** @type {number} */ alpha) => margin.top + ((height - margin.top - margin.bottom) * (1 - alpha)) / (1 - lowest);
    const bottom = y(lowest);
    const points = curve.points.map((p) => ({ ...p, x: x(p.k), y: y(p.alpha) }));
    const fits = (/** @type {NodeSet} */ { k }) => k >= curve.from && k <= curve.to;
    const locate = (/** @type {NodeSet} */ of) => ({ set: of, x: x(of.k), y: y(of.alpha) });
    const marked = communities.filter((c) => (c.onCurve || c === chosen) && fits(c)).sort((a, b) => a.k - b.k);
    const spots = division.levels[level].filter(fits).map(locate);
    const floor = [points.at(-1), points[0]].flatMap((p) => (p ? { x: p.x, y: bottom } : []));

    fill(this.plot,
      ...[0, 0.2, 0.4, 0.6, 0.8, 1].filter((alpha) => alpha >= lowest).flatMap((alpha) => [
        svg("path", { class: alpha > lowest ? "grid" : "axis", d: `M${margin.left} ${Math.round(y(alpha)) + 0.5}H${width - margin.right}` }),
        svg("text", { class: "tick end", x: margin.left - 6, y: y(alpha) }, alpha.toFixed(1)),
      ]),
      ...curve.ticks.flatMap((k) => [
        svg("path", { class: "axis", d: `M${x(k)} ${bottom}v5` }),
        svg("text", { class: "tick", x: Math.min(x(k), width - 3.2 * number(k).length), y: bottom + 14 }, number(k)),
      ]),
      svg("text", { class: "tick end", x: margin.left - 10, y: 12 }, "α"),
      svg("text", { class: "tick", x: (margin.left + width) / 2, y: height - 7 }, curve.logarithmic ? "size k, on a log scale" : "size k"),
      svg("path", { class: "area", d: polyline([...points, ...floor]) }),
      svg("path", { class: "line", "stroke-width": points.length > width ? 1.2 : 1.8, d: polyline(points) }),
      ...distinctPeaks(points).filter((p) => !marked.some((c) => c.k === p.k && c.onCurve)).map((p) => svg("circle", { class: "peak", cx: p.x, cy: p.y, r: 3 })),
      ...spots.map(({ set: { id, significant }, x: cx, y: cy }) =>
        svg("circle", { class: `spot ${hue(id)}${judged && !significant ? " weak" : ""}`, cx, cy, r: spots.length > 100 ? 2 : 3.5 })),
      !points.length && !spots.length && svg("text", { class: "tick", x: width / 2, y: height / 2 }, "There is no curve."));

    const peaks = marked.map(locate);
    this.mark(peaks, chosen && fits(chosen) ? locate(chosen) : undefined, showing, bottom);
    for (const [name, key] of Object.entries(this.keys)) key.hidden = !this.canvas.querySelector(`.${name}`);

    // Marks may cover one another, and are small for a finger.
    const within = (/** @type {Point} */ pointer, /** @type {number} */ distance) => {
      const mark = closest([...peaks.map((p) => ({ ...p, y: p.y - lift })), ...spots], pointer, 1);
      return mark && Math.hypot(mark.x - pointer.x, mark.y - pointer.y) < distance ? mark.set : undefined;
    };
    this.canvas.onmousedown = (event) => {
      const near = within(this.pointer(event), reach);
      if (near) this.actions.choose(near.id);
    };
    this.canvas.onmousemove = (event) => {
      const [near, p] = [within(this.pointer(event), reach / 3), closest(points, this.pointer(event), 0)];
      const unlisted = p?.peak && !marked.some((c) => c.k === p.k);
      refresh(this.readout, near ? `${near.id} · k ${number(near.k)} · α ${score(near.alpha)}` : p && `k ${number(p.k)} · α ${score(p.alpha)}${unlisted ? ` · --k ${p.k} lists it` : ""}`);
    };
  }

  /**
   * @param {Mark[]} marks of the listed peaks
   * @param {Mark | undefined} active
   * @param {Showing} showing
   * @param {number} floor where the axis of sizes is
   */
  mark(marks, active, { hue }, floor) {
    const labelled = active ? [active] : [];
    const label = (/** @type {Point} */ at, /** @type {string} */ size) =>
      svg("text", { class: "name", x: Math.min(at.x, this.canvas.clientWidth - 3.5 * size.length), y: at.y - lift - 12 }, size);

    this.peaks.show(marks.map((at) => {
      const [{ id, alpha }, size] = [at.set, number(at.set.k)];
      const hidesArrow = marks.some((p) => Math.abs(p.x - at.x) < 3.5 * size.length + 4 && p.y < at.y - 3 && p.y > at.y - 22);
      const clear = !hidesArrow && labelled.every((p) => Math.abs(p.x - at.x) > 8 * size.length + 4 || Math.abs(p.y - at.y) > 26);
      if (clear) labelled.push(at);
      return svg("g", { "data-key": id, "aria-label": `${id}, size ${size}, alpha ${score(alpha)}` },
        svg("path", { class: "pick", d: arrow, transform: translate({ x: at.x, y: at.y - lift }) }), clear && label(at, size));
    }), active?.set.id);
    fill(this.overlay, active && svg("g", { class: `chosen ${hue(active.set.id)}` },
      svg("path", { class: "plumb", d: polyline([active, { x: active.x, y: floor }]) }),
      svg("circle", { class: "halo", cx: active.x, cy: active.y, r: 6.5 }),
      svg("circle", { class: "dot", cx: active.x, cy: active.y, r: 4 }),
      label(active, number(active.set.k))));
  }

  /** @param {MouseEvent} event */
  pointer({ clientX, clientY }) {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }
}

/**
 * @template {Point} P
 * @param {P[]} points
 * @param {Point} to
 * @param {number} height how much it counts
 * @returns {P | undefined}
 */
function closest(points, to, height) {
  const distance = (/** @type {Point} */ p) => Math.hypot(p.x - to.x, height * (p.y - to.y));
  return points.reduce((best, p) => (distance(p) < distance(best) ? p : best), points[0]);
}

/**
 * The peaks that have room for a mark.
 * @param {(CurvePoint & Point)[]} points
 */
function distinctPeaks(points) {
  const peaks = points.filter((p) => p.peak);
  const near = (/** @type {Point} */ p, /** @type {Point | undefined} */ q) => q && Math.hypot(p.x - q.x, p.y - q.y) < 5;
  return peaks.filter((p, i) => !near(p, peaks[i - 1]) && !near(p, peaks[i + 1]));
}
