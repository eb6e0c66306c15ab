// @ts-check
// The list of a report's communities.

import { Listbox } from "./choice.js";
import { card, html, refresh } from "./dom.js";
import { count, number, score } from "./words.js";

const proofs = { optimal: "✓ proven", bounded: "≤ bounded", heuristic: "best found" };

export class CommunityList {
  /**
   * @param {import("./palette.js").Palette} palette
   * @param {(id: string) => void} choose
   */
  constructor(palette, choose) {
    this.palette = palette;
    this.list = new Listbox(html("div", { id: "communities", class: "rows" }), "Communities", choose);
    this.footnote = html("p", { class: "caption" });
    const heads = ["Id", "Size", "α", "Status"].map((head) => html("span", {}, head));
    this.element = card("communities", "Communities", html("div", { class: "row heads", "aria-hidden": true }, ...heads), this.list.element, this.footnote);
  }

  /**
   * @param {ReportView} view
   * @param {Community | undefined} chosen
   */
  show(view, chosen) {
    // Followed groups keep their places from one version to the next.
    const followed = view.communities.filter((c) => c.followed).sort((a, b) => a.id.localeCompare(b.id, "en", { numeric: true }));
    this.list.show([...followed, ...view.communities.filter((c) => !c.followed)].map((c) => {
      const role = c.parts?.length ? `holds ${c.parts.join(", ")}` : c.followed ? "followed" : "";
      const standing = c.status === "heuristic" ? role || proofs.heuristic : [proofs[c.status], !c.followed && role].filter(Boolean).join(", ");
      const label = `${c.id}, ${count(c.k, "member")}, alpha ${score(c.alpha)}, ${standing}`;
      return html("div", { class: `row ${this.palette.hue(c.id)}`, "data-key": c.id, "aria-label": label },
        html("span", { class: c.followed ? "id swatch" : "id" }, c.id),
        html("span", {}, number(c.k)),
        html("span", {}, score(c.alpha)),
        html("span", { class: c.status }, standing));
    }), chosen?.id);
    refresh(this.footnote,
      !view.communities.length && "There is none.",
      view.unlisted > 0 && `Another ${count(view.unlisted, "community")} did not fit. Export .json or .csv for all.`);
  }
}
