// @ts-check
// The dashboard's list of graphs, and what it says when there is none.

import { fill, html, refresh } from "./dom.js";
import { graphFacts, number } from "./words.js";

export class GraphList {
  /** @type {Map<string, HTMLElement>} */
  links = new Map();
  list = html("nav", { class: "graphs", "aria-label": "Graphs" });
  hint = html("div");
  element = html("div", {}, this.list, this.hint);

  /**
   * Keeps each graph's link, and with it the focus.
   * @param {GraphInfo[]} graphs
   */
  show(graphs) {
    this.links = new Map(graphs.map(({ id }) => [id, this.links.get(id) ?? html("a", { class: "card", href: `#/${id}` })]));
    const links = [...this.links.values()];
    graphs.forEach((graph, i) => refresh(links[i],
      html("strong", {}, graph.id), html("span", {}, graphFacts(graph).join(" · ")), html("span", { class: "quiet" }, `version ${number(graph.version)}`)));
    if (links.length !== this.list.children.length || links.some((link, i) => link !== this.list.children[i])) {
      const focused = links.find((link) => link === document.activeElement);
      fill(this.list, ...links);
      focused?.focus();
    }
    refresh(this.hint, !graphs.length && howToFeed("No graphs yet", "demo"));
  }
}

/**
 * @param {string} title
 * @param {string} id
 */
export function howToFeed(title, id) {
  return html("section", { class: "card message" },
    html("h2", {}, title),
    html("p", {}, "Feed an edge list, a spreadsheet or a network file, and it appears here:"),
    html("pre", {}, `linger feed --graph ${id} network.csv`),
    html("p", {}, "Or watch the groups of a made-up network merge and split:"),
    html("pre", {}, `linger generate --story --play 2s | linger feed --graph ${id} -`),
    html("p", { class: "quiet" }, "Add --server URL to feed if NATS is not at its default address."));
}
