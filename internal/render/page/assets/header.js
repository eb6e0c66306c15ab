// @ts-check
// The top of every page.

import { html, refresh } from "./dom.js";

export class Header {
  /** @param {Child[]} extras shown at the far end */
  constructor(...extras) {
    this.title = html("h1");
    this.facts = html("p", { class: "facts" });
    const logo = html("img", { src: document.querySelector("link")?.href, alt: "" });
    this.element = html("header", {}, html("span", { class: "brand" }, logo, "Linger"), this.title, this.facts, ...extras);
  }

  /**
   * @param {string} title
   * @param {string[]} facts
   */
  show(title, facts) {
    refresh(this.title, title);
    refresh(this.facts, facts.join(" · "));
  }
}

/** @param {string[]} notes */
export function noteList(notes) {
  return notes.length > 0 && html("ul", { class: "notes", "aria-label": "Notes" }, ...notes.map((note) => html("li", {}, note)));
}
