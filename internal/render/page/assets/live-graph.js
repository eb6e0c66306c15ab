// @ts-check
// One graph on the dashboard: its latest report and its recent history.

import { html, refresh } from "./dom.js";
import { howToFeed } from "./graph-list.js";
import { History } from "./history.js";
import { Palette } from "./palette.js";
import { Report } from "./report.js";
import { ServerSource } from "./sources.js";

/** The groups of this many of the latest events stand out on a crowded map. */
const recentEvents = 20;

export class LiveGraph {
  /** @type {GroupEvent[]} */
  events = [];
  /** @type {ReportView | null} */
  view = null;
  palette = new Palette();

  /** @param {string} id */
  constructor(id) {
    this.id = id;
    const source = new ServerSource(id, () => !!this.view?.judged && this.view.division.groups.length > 0);
    /** @type {Report} */
    this.report = new Report(this.palette, source, (group) => this.history.pin(group));
    this.history = new History(this.palette, true, (group) => this.report.choose(group));
    this.absence = html("div");
    this.content = html("div", { hidden: "" }, this.report.element, this.history.element, this.report.notes);
    this.element = html("div", { class: "live" }, this.absence, this.content);
  }

  /** @param {{ oldest: number, events: GroupEvent[] }} news */
  learn({ oldest, events }) {
    this.events = [...this.events.filter((event) => event.sequence >= oldest), ...events];
    // The births with which a history begins are no news.
    const later = this.events.filter(({ kind, version }) => kind !== "birth" || version > this.events[0].version);
    this.report.lately = new Set(later.slice(-recentEvents).map(({ community }) => community));
    if (!this.view) return;
    this.report.render();
    this.showHistory(this.view);
  }

  /** @param {ReportView | null} view */
  show(view) {
    this.view = view;
    this.content.hidden = !view;
    refresh(this.absence, !view && howToFeed(this.report.division ? "This graph was deleted" : "This graph has no report", this.id));
    if (!view) {
      this.events = [];
      return;
    }
    this.palette.keepOnly(new Set([...view.division.groups.map(({ id }) => id), ...this.events.flatMap(({ community, from = [] }) => [community, ...from])]));
    this.report.show(view);
    this.showHistory(view);
  }

  /**
   * Events do not wait for reports, so they may be ahead of this one.
   * @param {ReportView} view
   */
  showHistory({ graph, division, drawing }) {
    /** @type {Map<number, Step>} */
    const steps = new Map(this.events.map(({ version, time }) => [version, { version, time }]));
    const { version, time = steps.get(version)?.time, nodes, edges } = graph;
    steps.set(version, { version, time, nodes, edges });
    const drawn = Map.groupBy(drawing?.labels ?? [], (_, v) => drawing?.homes[v]);
    const present = new Map(division.groups.filter((group) => group.followed).map(({ id, k, hubs = [] }) => [id, { count: k, first: drawn.get(id) ?? hubs }]));
    this.history.show([...steps.values()].sort((a, b) => a.version - b.version), this.events, present);
  }
}
