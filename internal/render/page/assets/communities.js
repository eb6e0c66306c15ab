// @ts-check
// The list of the communities that were picked from the curve.

import { Listbox } from "./choice.js";
import { html, refresh } from "./dom.js";
import { count, number, score } from "./words.js";

const namedShares = 3;

export class CommunityList {
  /** @param {Actions} actions */
  constructor(actions) {
    this.list = new Listbox(html("div", { id: "communities", class: "rows" }), "Peaks", (id) => actions.choose(id), (id) => actions.open(id));
    this.footnote = html("p", { class: "caption" });
    const heads = ["Peak", "Size", "α", "Proof and groups"].map((head) => html("span", {}, head));
    const header = html("div", { class: "row heads", "aria-hidden": true }, ...heads);
    this.element = html("section", { class: "card communities listing", "aria-label": "Peaks" }, header, this.list.element, this.footnote);
  }

  /** @param {Showing} showing */
  show({ view, chosen, hue }) {
    this.element.hidden = !view.communities.length;
    this.list.show(view.communities.map((c) => {
      const weak = view.judged && !c.significant;
      const standing = { optimal: "✓ proven", bounded: `gap ${score(c.gap ?? 0)}`, heuristic: "best found" }[c.status];
      const label = `${c.id}, ${count(c.k, "member")}, alpha ${score(c.alpha)}, ${standing}${weak ? ", no more than chance" : ""}`;
      return html("div", { class: `row ${hue(c.id)}`, "data-key": c.id, "aria-label": label },
        html("span", { class: "id" }, c.id),
        html("span", {}, number(c.k)),
        html("span", {}, score(c.alpha)),
        html("span", {}, html("span", { class: c.status }, standing), weak ? html("span", { class: "tag" }, "may be chance") : html("span", { class: "sum" }, sum(c))));
    }), chosen?.community?.id);
    refresh(this.footnote, view.unlisted > 0 && `Another ${count(view.unlisted, "community")} did not fit. Export .json or .csv for all.`);
  }
}

/**
 * Writes a community as a sum of its largest shares.
 * @param {Community} c
 */
function sum({ id, k: size, made_of: shares = [] }) {
  if (shares[0]?.group === id) return "is a group";
  const named = shares.slice(0, namedShares);
  const rest = named.reduce((left, { nodes }) => left - nodes, size);
  const terms = named.map(({ group, nodes, k }) => (nodes === k ? group : `${nodes}/${k} of ${group}`));
  return named.length > 0 && "= " + [...terms, ...(rest ? [count(rest, "node")] : [])].join(" + ");
}
