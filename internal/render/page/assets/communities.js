// @ts-check
// The list of the communities that were picked from the curve.

import { Listbox } from "./choice.js";
import { html, refresh } from "./dom.js";
import { count, number, score } from "./words.js";

export class CommunityList {
  /** @param {Actions} actions */
  constructor(actions) {
    this.rows = html("div", { id: "communities", class: "rows" });
    this.list = new Listbox(this.rows, "Peaks", (id) => actions.choose(id), (id) => actions.open(id));
    this.footnote = html("p", { class: "caption" });
    const heads = ["Peak", "Size", "α", "Proof"].map((head) => html("span", {}, head));
    this.heads = html("div", { class: "row heads", "aria-hidden": true }, ...heads);
    this.element = html("section", { class: "card communities listing", "aria-label": "Peaks" }, this.heads, this.list.element, this.footnote);
  }

  /** @param {Showing} showing */
  show({ view, chosen, hue }) {
    this.element.hidden = view.curveOff;
    this.heads.hidden = this.rows.hidden = !view.communities.length;
    this.list.show(view.communities.map((c) => {
      const weak = view.judged && !c.significant;
      const standing = { optimal: "✓ proven", bounded: `gap ${score(c.gap ?? 0)}`, heuristic: "best found" }[c.status];
      const label = `${c.id}, ${count(c.k, "member")}, alpha ${score(c.alpha)}, ${standing}${weak ? ", no more than chance" : ""}`;
      return html("div", { class: `row ${hue(c.id)}`, "data-key": c.id, "aria-label": label },
        html("span", { class: "id" }, c.id),
        html("span", {}, number(c.k)),
        html("span", {}, score(c.alpha)),
        html("span", {}, html("span", { class: c.status }, standing), weak && html("span", { class: "tag" }, "chance")));
    }), chosen?.community?.id);
    refresh(this.footnote,
      !view.communities.length && "The curve has no peak.",
      view.unlisted > 0 && `Another ${count(view.unlisted, "community")} did not fit. Export .json or .csv for all.`);
  }
}
