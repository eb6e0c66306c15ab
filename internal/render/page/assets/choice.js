// @ts-check
// Choosing by pointer and keyboard. The focus stays on a container, so a live
// update can replace everything inside it without the reader losing their place.

import { fill, set } from "./dom.js";

/** @type {Record<string, number>} */
const moves = { ArrowDown: 1, ArrowRight: 1, ArrowUp: -1, ArrowLeft: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };

/**
 * @param {HTMLElement | SVGElement} element
 * @param {(move: number) => void} step
 */
export function onArrows(element, step) {
  element.addEventListener("keydown", (event) => {
    const { key, altKey, ctrlKey, metaKey } = /** @type {KeyboardEvent} */ (event);
    if (!(key in moves) || altKey || ctrlKey || metaKey) return;
    event.preventDefault();
    step(moves[key]);
  });
}

/**
 * @template T
 * @param {T[]} items
 * @param {number} index may be out of range
 * @returns {T | undefined}
 */
export function nearest(items, index) {
  return items[Math.max(0, Math.min(items.length - 1, index))];
}

/**
 * Reports the data-key of what is pressed. An update between press and release would swallow a click.
 * @param {Element} element
 * @param {(key: string) => void} choose
 */
export function onPress(element, choose) {
  for (const type of ["mousedown", "click"]) {
    element.addEventListener(type, (event) => {
      const key = /** @type {Element} */ (event.target).closest("[data-key]")?.getAttribute("data-key");
      if (key && (type === "mousedown" || /** @type {MouseEvent} */ (event).detail === 0)) choose(key);
    });
  }
}

/** A list of options, of which one is chosen. */
export class Listbox {
  /**
   * @param {HTMLElement | SVGElement} element with an id
   * @param {string} label
   * @param {(key: string) => void} choose
   * @param {(key: string) => void} open on Enter, or a double click
   */
  constructor(element, label, choose, open = () => {}) {
    this.element = set(element, { role: "listbox", tabindex: 0, "aria-label": label });
    /** @type {Element[]} */
    this.options = [];
    /** @type {string | undefined} */
    this.chosen = undefined;
    onPress(element, choose);
    element.addEventListener("dblclick", () => this.chosen && open(this.chosen));
    element.addEventListener("keydown", (event) => /** @type {KeyboardEvent} */ (event).key === "Enter" && this.chosen && open(this.chosen));
    onArrows(element, (move) => {
      const at = this.options.findIndex((option) => option.getAttribute("data-key") === this.chosen);
      const key = nearest(this.options, at + move)?.getAttribute("data-key");
      if (key) choose(key);
    });
  }

  /**
   * @param {Element[]} options each with a data-key. The same array again costs little.
   * @param {string | undefined} chosen
   */
  show(options, chosen) {
    const moved = chosen !== this.chosen;
    if (options !== this.options) {
      for (const option of options) set(option, { role: "option", id: `${this.element.id}-${option.getAttribute("data-key")}`, "aria-selected": false });
      fill(this.element, ...options);
    }
    [this.options, this.chosen] = [options, chosen];
    this.element.querySelector("[aria-selected=true]")?.setAttribute("aria-selected", "false");
    const active = options.find((option) => option.getAttribute("data-key") === chosen);
    active?.setAttribute("aria-selected", "true");
    set(this.element, { "aria-activedescendant": active?.id });
    if (moved && active instanceof HTMLElement) this.reveal(active);
  }

  /**
   * Scrolls the list, and not the page.
   * @param {HTMLElement} option
   */
  reveal(option) {
    const list = this.element.getBoundingClientRect();
    const { top, bottom } = option.getBoundingClientRect();
    this.element.scrollTop += Math.min(0, top - list.top) + Math.max(0, bottom - list.bottom);
  }
}
