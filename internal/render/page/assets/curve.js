// @ts-check
// The persistence curve, whose peaks can be chosen.

import { Listbox } from "./choice.js";
import { card, fill, html, legendEntry, onResize, polyline, refresh, svg } from "./dom.js";
import { number, score } from "./words.js";

const margin = { left: 30, right: 12, top: 24, bottom: 38 };
const reach = 24;

export class CurveChart {
  redraw = () => {};

  /**
   * @param {import("./palette.js").Palette} palette
   * @param {(id: string) => void} choose
   */
  constructor(palette, choose) {
    this.palette = palette;
    this.choose = choose;
    this.plot = svg("svg", { "aria-hidden": true });
    this.peaks = new Listbox(svg("svg", { id: "peaks" }), "Communities on the curve, by size", choose);
    this.readout = html("span", { class: "readout" });
    this.overlay = svg("svg", { class: "overlay", "aria-hidden": true });
    this.otherPeaks = legendEntry(svg("circle", { class: "peak", r: 3.5 }), "other peak");
    this.canvas = html("div", { class: "canvas" }, this.plot, this.peaks.element, this.overlay);
    this.element = card("curve", "Persistence curve",
      html("p", { class: "caption" }, "For each size, the largest share of its edges, α, that a connected set keeps inside. Choose a peak."),
      this.canvas,
      html("p", { class: "legend" },
        legendEntry(svg("circle", { class: "pick", r: 5 }), "community"),
        this.otherPeaks,
        this.readout));
    this.canvas.onmouseleave = () => fill(this.readout);
    onResize(this.canvas, () => this.redraw());
  }

  /**
   * @param {ReportView} view
   * @param {Community | undefined} chosen
   */
  show(view, chosen) {
    this.redraw = () => this.draw(view, chosen);
    this.redraw();
  }

  /**
   * @param {ReportView} view
   * @param {Community | undefined} chosen
   */
  draw({ curve, communities }, chosen) {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!width) return;
    const scale = curve.logarithmic ? Math.log : Number;
    const x = (/** @type {number} */ k) =>
      margin.left + ((width - margin.left - margin.right) * (scale(k) - scale(curve.from))) / (scale(curve.to) - scale(curve.from));
    const y = (/** @type {number} */ alpha) => margin.top + (height - margin.top - margin.bottom) * (1 - alpha);
    const points = curve.points.map((p) => ({ ...p, x: x(p.k), y: y(p.alpha) }));
    const marked = communities.filter((c) => (c.onCurve || c === chosen) && c.k >= curve.from && c.k <= curve.to).sort((a, b) => a.k - b.k);
    const floor = [points.at(-1), points[0]].flatMap((p) => (p ? { x: p.x, y: y(0) } : []));

    fill(this.plot,
      ...[0, 0.2, 0.4, 0.6, 0.8, 1].flatMap((alpha) => [
        svg("path", { class: alpha ? "grid" : "axis", d: `M${margin.left} ${Math.round(y(alpha)) + 0.5}H${width - margin.right}` }),
        svg("text", { class: "tick end", x: margin.left - 6, y: y(alpha) }, alpha.toFixed(1)),
      ]),
      ...curve.ticks.flatMap((k) => [
        svg("path", { class: "axis", d: `M${x(k)} ${y(0)}v5` }),
        svg("text", { class: "tick", x: Math.min(x(k), width - 3.2 * number(k).length), y: y(0) + 14 }, number(k)),
      ]),
      svg("text", { class: "tick end", x: margin.left - 10, y: 8 }, "α"),
      svg("text", { class: "tick", x: (margin.left + width) / 2, y: height - 7 }, curve.logarithmic ? "size k, on a log scale" : "size k"),
      svg("path", { class: "area", d: polyline([...points, ...floor]) }),
      svg("path", { class: "line", "stroke-width": points.length > width ? 1.2 : 1.8, d: polyline(points) }),
      ...distinctPeaks(points).filter((p) => !marked.some((c) => c.k === p.k && c.onCurve)).map((p) => svg("circle", { class: "peak", cx: p.x, cy: p.y, r: 3 })),
      !points.length && svg("text", { class: "tick", x: width / 2, y: y(0.5) }, "There is no curve."));

    this.otherPeaks.hidden = !this.plot.querySelector(".peak");
    this.mark(marked.map((c) => ({ community: c, x: x(c.k), y: y(c.alpha) })), chosen, y(0));

    this.canvas.onmousemove = (event) => {
      const p = closest(points, this.pointer(event), 0);
      const unlisted = p?.peak && !marked.some((c) => c.k === p.k);
      refresh(this.readout, p && `k ${number(p.k)} · α ${score(p.alpha)}${unlisted ? ` · --k ${p.k} lists it` : ""}`);
    };
  }

  /**
   * @param {(Point & { community: Community })[]} marks
   * @param {Community | undefined} chosen
   * @param {number} floor where alpha is 0
   */
  mark(marks, chosen, floor) {
    const active = marks.find((mark) => mark.community === chosen);
    const labelled = active ? [active] : [];
    const dot = (/** @type {Point} */ at) => svg("circle", { class: "pick", cx: at.x, cy: at.y, r: 5 });
    const label = (/** @type {Point} */ at, /** @type {string} */ size) =>
      svg("text", { class: "name", x: Math.min(at.x, this.canvas.clientWidth - 3.5 * size.length), y: at.y - 17 }, size);

    this.peaks.show(marks.map((at) => {
      const [c, size] = [at.community, number(at.community.k)];
      const clear = labelled.every((p) => Math.abs(p.x - at.x) > 8 * size.length + 4 || Math.abs(p.y - at.y) > 26);
      if (clear) labelled.push(at);
      return svg("g", { class: this.palette.hue(c.id), "data-key": c.id, "aria-label": `${c.id}, size ${size}, alpha ${score(c.alpha)}` },
        svg("circle", { class: "halo", cx: at.x, cy: at.y, r: 9 }), dot(at), clear && label(at, size));
    }), chosen?.id);
    fill(this.overlay, active && svg("g", { class: `chosen ${this.palette.hue(active.community.id)}` },
      svg("path", { class: "plumb", d: polyline([active, { x: active.x, y: floor }]) }),
      svg("circle", { class: "halo", cx: active.x, cy: active.y, r: 8 }), dot(active), label(active, number(active.community.k))));

    // Marks may cover one another, and are small for a finger.
    this.canvas.onmousedown = (event) => {
      const pointer = this.pointer(event);
      const mark = closest(marks, pointer, 1);
      if (mark && Math.hypot(mark.x - pointer.x, mark.y - pointer.y) < reach) this.choose(mark.community.id);
    };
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
