// @ts-check
// The list of a report's groups, at the level that the reader chooses.

import { Listbox } from "./choice.js";
import { card, html, refresh } from "./dom.js";
import { compareIds, count, number, score } from "./words.js";

/** Up to this many groups of a live graph keep their places from one version to the next. More are listed by size. */
const mostInPlace = 30;

export class GroupList {
  /** @type {{ view: ReportView, level: number, rows: Element[] } | undefined} */
  built;

  /** @param {Actions} actions */
  constructor(actions) {
    this.list = new Listbox(html("div", { id: "groups", class: "rows" }), "Groups", (id) => actions.choose(id), (id) => actions.open(id));
    this.levels = html("select", { id: "level", class: "corner", "aria-label": "Level" });
    this.levels.onchange = () => actions.setLevel(this.levels.selectedIndex);
    this.footnote = html("p", { class: "caption" });
    const heads = ["Id", "Size", "α", "Best connected"].map((head) => html("span", {}, head));
    this.element = card("groups listing", "Groups", this.levels, html("div", { class: "row heads", "aria-hidden": true }, ...heads), this.list.element, this.footnote);
  }

  /** @param {Showing} showing */
  show(showing) {
    const { view, division, level, chosen } = showing;
    const { counts } = view.division;
    const groups = division.levels[level];
    this.element.hidden = !groups.length;
    this.levels.hidden = counts.length < 2;
    refresh(this.levels, ...counts.map((n, at) => html("option", {}, `Level ${at}: ${count(n, "group")}`)));
    this.levels.selectedIndex = level;
    if (this.built?.view !== view || this.built.level !== level) {
      const ordered = view.tracked && groups.length <= mostInPlace ? groups.toSorted((a, b) => compareIds(a.id, b.id)) : groups;
      this.built = { view, level, rows: ordered.map((group) => row(group, showing)) };
    }
    this.list.show(this.built.rows, chosen?.group?.id);
    refresh(this.footnote, counts[level] > groups.length && `And ${count(counts[level] - groups.length, "smaller group")}, which -o groups.csv lists.`);
  }
}

/**
 * @param {Group} group
 * @param {Showing} showing
 */
function row(group, { view, division, hue }) {
  const weak = view.judged && !group.significant;
  const hubs = group.hubs ?? (group.level ? division.within(group).slice(0, 5).flatMap((part) => part.hubs?.[0] ?? []) : []);
  const label = `${group.id}, ${count(group.k, "member")}, alpha ${score(group.alpha)}${weak ? ", no more than chance" : ""}`;
  return html("div", { class: `row ${hue(group.id)}${weak ? " weak" : ""}`, "data-key": group.id, "aria-label": label },
    html("span", { class: "id swatch" }, group.id),
    html("span", {}, number(group.k)),
    html("span", {}, score(group.alpha)),
    html("span", {}, weak && html("span", { class: "tag" }, "may be chance"), ...hubs.flatMap((hub, i) => [i > 0 && ", ", html("bdi", {}, hub)])));
}
