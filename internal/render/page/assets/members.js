// @ts-check

import { html } from "./dom.js";
import { number } from "./words.js";

/**
 * Lists labels, each isolated so that its direction cannot spill into its neighbours.
 * @param {Labels} labels
 */
export function labelList({ count, first }) {
  return html("ul", { class: "labels" },
    ...first.map((label) => html("li", {}, html("bdi", {}, label))),
    count > first.length && html("li", { class: "more" }, `and ${number(count - first.length)} more, which -o members.csv lists`));
}
