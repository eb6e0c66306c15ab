// @ts-check

import { html } from "./dom.js";
import { number } from "./words.js";

/**
 * Lists labels, each isolated so that its direction cannot spill into its neighbours.
 * @param {Labels} labels
 * @param {string} file the export that lists them all
 * @param {string} [marked]
 */
export function labelList({ count, first }, file, marked) {
  return html("ul", { class: "labels" },
    ...first.map((label) => html("li", { class: label === marked ? "marked" : undefined }, html("bdi", {}, label))),
    count > first.length && html("li", { class: "more" }, `and ${number(count - first.length)} more, which -o ${file} lists`));
}
