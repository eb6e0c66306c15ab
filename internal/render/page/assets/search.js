// @ts-check
// Finds a node by its name, or a set by its id, as the reader types.

import { nearest, onPress } from "./choice.js";
import { fill, html, set } from "./dom.js";

const mostMatches = 8;

export class Search {
  /** @type {Match[]} */
  matches = [];
  active = 0;
  /** The search for what has been typed so far. */
  pending = Promise.resolve();

  /**
   * @param {Source["candidates"]} candidates
   * @param {(match: Match) => void} choose
   */
  constructor(candidates, choose) {
    this.candidates = candidates;
    this.choose = choose;
    this.input = html("input", {
      id: "search", type: "search", placeholder: "Find a node or a group", "aria-label": "Find a node or a group", "aria-keyshortcuts": "/",
      role: "combobox", "aria-controls": "matches", "aria-expanded": false, "aria-autocomplete": "list", autocomplete: "off", autocapitalize: "off", spellcheck: false,
    });
    this.list = html("div", { id: "matches", role: "listbox", "aria-label": "Matches" });
    this.caveat = html("p", { class: "caption", role: "status" });
    this.popup = html("div", { class: "popup", hidden: "" }, this.list, this.caveat);
    this.element = html("div", { class: "search", role: "search" }, this.input, this.popup);

    this.input.oninput = () => (this.pending = this.search(this.input.value));
    this.input.onfocus = () => this.input.select();
    this.input.onblur = () => this.expand(false);
    this.input.onkeydown = (event) => this.onKey(event);
    this.popup.onmousedown = (event) => event.preventDefault(); // which would take the focus, and close it
    onPress(this.list, (key) => this.take(Number(key)));
    document.body.onkeydown = (event) => {
      if (event.key !== "/" || event.target === this.input) return;
      event.preventDefault();
      this.input.focus();
    };
  }

  /** @param {string} text */
  async search(text) {
    const { matches, caveat } = text ? await this.candidates(text) : { matches: [] };
    if (text !== this.input.value) return;
    this.matches = best(matches, text);
    this.active = 0;
    const exact = this.matches.some(({ node, id }) => (node ?? id) === text);
    fill(this.caveat, !this.matches.length && "Nothing has that name. ", !exact && caveat);
    this.expand(!!text && document.activeElement === this.input);
  }

  /** @param {boolean} expanded */
  expand(expanded) {
    this.popup.hidden = !expanded;
    set(this.input, { "aria-expanded": expanded, "aria-activedescendant": expanded && this.matches.length ? `match-${this.active}` : undefined });
    fill(this.list, ...this.matches.map(({ node, id }, i) => html("div", { id: `match-${i}`, class: "row", role: "option", "data-key": i, "aria-selected": i === this.active },
      node === undefined ? html("span", { class: "id" }, id) : html("bdi", {}, node),
      node !== undefined && id && html("span", { class: "quiet" }, `in ${id}`))));
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    if (event.key === "Enter" && !event.isComposing) {
      this.pending.then(() => this.take(this.active));
    } else if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      this.active = nearest([...this.matches.keys()], this.active + (event.key === "ArrowDown" ? 1 : -1)) ?? 0;
      this.expand(!!this.input.value);
    }
  }

  /** @param {number} index */
  take(index) {
    const match = this.matches.at(index);
    if (!match) return;
    this.expand(false);
    this.choose(match);
  }
}

/**
 * The name itself, then in another case, then names that begin with it, then those that hold it. Each name counts once.
 * @param {Iterable<Match>} candidates
 * @param {string} text
 */
function best(candidates, text) {
  const lowered = text.trim().toLowerCase();
  /** @type {Map<string, Match>[]} */
  const tiers = [new Map(), new Map(), new Map(), new Map()];
  for (const match of candidates) {
    const name = match.node ?? match.id ?? "";
    const at = name.toLowerCase().indexOf(lowered);
    if (at < 0) continue;
    const tier = tiers[name === text ? 0 : at > 0 ? 3 : name.length === lowered.length ? 1 : 2];
    const key = `${match.node === undefined} ${name}`;
    if (tier.size < mostMatches && !tier.has(key)) tier.set(key, match);
  }
  return tiers.flatMap((tier) => [...tier.values()]).slice(0, mostMatches);
}
