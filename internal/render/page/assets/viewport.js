// @ts-check
// Zooming and panning a drawing. Only places are scaled, so zooming in makes room for more names.

import { html, set } from "./dom.js";

const mostZoom = 40;
const zoomStep = 1.6;
const panStep = 60;
/** A press that moves further than this many pixels is a drag. */
const slop = 5;
/** @type {Record<string, [number, number]>} */
const pans = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class Viewport {
  zoom = 1;
  offset = { x: 0, y: 0 };

  /**
   * @param {HTMLElement} canvas
   * @param {() => void} moved
   * @param {(target: Element) => void} tapped is given what was pressed, which an update may since have replaced
   */
  constructor(canvas, moved, tapped) {
    this.canvas = set(canvas, { tabindex: 0 });
    this.moved = moved;
    this.buttons = html("div", { class: "zoom" }, this.button("+", "Zoom in", zoomStep), this.button("−", "Zoom out", 1 / zoomStep));
    canvas.addEventListener("wheel", (event) => {
      // A plain wheel scrolls the page until the reader has zoomed. A pinch comes with Ctrl.
      if (!event.ctrlKey && !event.metaKey && this.zoom === 1) return;
      event.preventDefault();
      const { left, top } = canvas.getBoundingClientRect();
      this.zoomBy(Math.exp(-Math.max(-30, Math.min(30, event.deltaY)) / 100), { x: event.clientX - left, y: event.clientY - top });
    }, { passive: false });
    canvas.onkeydown = (event) => this.onKey(event);
    canvas.onpointerdown = (event) => event.button === 0 && this.press(event, tapped);
  }

  /**
   * The keys do the same, so the buttons are not stops for Tab.
   * @param {string} sign
   * @param {string} name
   * @param {number} factor
   */
  button(sign, name, factor) {
    const button = html("button", { title: name, "aria-label": name, tabindex: -1 }, sign);
    button.onclick = () => this.zoomBy(factor);
    return button;
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "+" || event.key === "=") this.zoomBy(zoomStep);
    else if (event.key === "-") this.zoomBy(1 / zoomStep);
    else if (event.key in pans && this.zoom > 1) this.panBy(pans[event.key][0] * panStep, pans[event.key][1] * panStep);
    else return;
    event.preventDefault();
  }

  /**
   * @param {PointerEvent} down
   * @param {(target: Element) => void} tapped
   */
  press(down, tapped) {
    const target = /** @type {Element} */ (down.target);
    let last = down;
    this.canvas.setPointerCapture(down.pointerId);
    this.canvas.onpointermove = (event) => {
      if (!event.buttons || (last === down && Math.hypot(event.x - down.x, event.y - down.y) < slop)) return;
      this.panBy(event.x - last.x, event.y - last.y);
      last = event;
    };
    this.canvas.onpointerup = this.canvas.onpointercancel = ({ type }) => {
      this.canvas.onpointermove = this.canvas.onpointerup = this.canvas.onpointercancel = null;
      if (last === down && type === "pointerup") tapped(target);
    };
  }

  /**
   * @param {number} factor
   * @param {Point} about the place that stays still
   */
  zoomBy(factor, about = { x: this.canvas.clientWidth / 2, y: this.canvas.clientHeight / 2 }) {
    const before = this.zoom;
    this.zoom = before * factor < 1.01 ? 1 : Math.min(mostZoom, before * factor);
    const shrink = 1 - this.zoom / before;
    this.panBy((about.x - this.offset.x) * shrink, (about.y - this.offset.y) * shrink);
  }

  /**
   * @param {number} dx
   * @param {number} dy
   */
  panBy(dx, dy) {
    const within = (/** @type {number} */ offset, /** @type {number} */ length) => Math.min(0, Math.max(length * (1 - this.zoom), offset));
    this.offset = { x: within(this.offset.x + dx, this.canvas.clientWidth), y: within(this.offset.y + dy, this.canvas.clientHeight) };
    this.canvas.classList.toggle("zoomed", this.zoom > 1);
    this.moved();
  }

  reset() {
    this.zoom = 1;
    this.offset = { x: 0, y: 0 };
    this.canvas.classList.remove("zoomed");
  }

  /** @param {Point} point */
  project({ x, y }) {
    return { x: x * this.zoom + this.offset.x, y: y * this.zoom + this.offset.y };
  }
}
