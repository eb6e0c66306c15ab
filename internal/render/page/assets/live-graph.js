// @ts-check
// One graph on the dashboard: its latest report and its recent history.

import { html, refresh } from "./dom.js";
import { howToFeed } from "./graph-list.js";
import { History } from "./history.js";
import { Palette } from "./palette.js";
import { Report } from "./report.js";

export class LiveGraph {
  /** @type {GroupEvent[]} */
  events = [];

  /** @param {string} id */
  constructor(id) {
    const palette = new Palette();
    this.id = id;
    this.report = new Report(palette);
    this.history = new History(palette, true, (community) => this.report.choose(community));
    this.absence = html("div");
    this.content = html("div", { hidden: "" }, this.report.element, this.history.element, this.report.notes);
    this.element = html("div", { class: "live" }, this.absence, this.content);
  }

  /** @param {{ oldest: number, events: GroupEvent[] }} news */
  learn({ oldest, events }) {
    this.events = [...this.events.filter((event) => event.sequence >= oldest), ...events];
  }

  /** @param {ReportView | null} view */
  show(view) {
    this.content.hidden = !view;
    refresh(this.absence, !view && howToFeed(this.report.view ? "This graph was deleted" : "This graph has no report", this.id));
    if (!view) {
      this.events = [];
      return;
    }
    /** @type {Map<number, Step>} */
    const steps = new Map(this.events.map(({ version, time }) => [version, { version, time }]));
    const { version, time = steps.get(version)?.time, nodes, edges } = view.graph;
    steps.set(version, { version, time, nodes, edges });
    this.report.show(view);
    this.history.show([...steps.values()], this.events, view.communities.filter((c) => c.followed));
  }
}
