// @ts-check
// One report: the view that its page and the dashboard share.

import { CommunityList } from "./communities.js";
import { CurveChart } from "./curve.js";
import { Detail } from "./detail.js";
import { html, refresh } from "./dom.js";
import { noteList } from "./header.js";
import { Network } from "./network.js";

export class Report {
  /** @type {ReportView | undefined} */
  view;
  /**
   * The reader's choice, which is remembered while its community is away.
   * @type {string | undefined}
   */
  wanted;
  /** @type {string | undefined} */
  shown;

  /** @param {import("./palette.js").Palette} palette */
  constructor(palette) {
    const choose = (/** @type {string} */ id) => this.choose(id);
    this.palette = palette;
    this.panels = [new CurveChart(palette, choose), new CommunityList(palette, choose), new Network(palette, choose)];
    this.detail = new Detail(palette);
    this.problem = html("div", { role: "alert" });
    this.notes = html("div");
    this.element = html("div", {}, this.problem, html("div", { class: "report" }, ...this.panels.map((panel) => panel.element), this.detail.element));
  }

  /** @param {string} id */
  choose(id) {
    if (!this.view?.communities.some((c) => c.id === id)) return;
    this.wanted = id;
    this.show(this.view);
  }

  /** @param {ReportView} view */
  show(view) {
    const { communities } = (this.view = view);
    this.palette.admit(communities.filter((c) => c.followed).map((c) => c.id));
    const find = (/** @type {string | undefined} */ id) => communities.find((c) => c.id === id);
    const chosen = find(this.wanted) ?? find(this.shown) ?? communities.find((c) => c.followed) ?? communities.at(0);
    this.shown = chosen?.id;

    refresh(this.problem, view.error && html("p", { class: "notice problem" }, html("strong", {}, "Not analysed: "), view.error + "."));
    refresh(this.notes, noteList(view.notes));
    for (const panel of this.panels) panel.show(view, chosen);
    this.detail.show(view, chosen, this.wanted === this.shown ? undefined : this.wanted);
  }
}
