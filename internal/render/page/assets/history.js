// @ts-check
// The timeline, the feed of events, and the members at the chosen step or
// event: the view that a replay's page and the dashboard share.

import { Listbox } from "./choice.js";
import { card, html, legendEntry, refresh, symbol } from "./dom.js";
import { glyph, kinds, sentence } from "./events.js";
import { aliveAt, lanesOf } from "./lanes.js";
import { labelList } from "./members.js";
import { TimelineChart } from "./timeline.js";
import { count, score, stepNamer } from "./words.js";

/** How many events the feed lists on each side of the chosen one. */
const feedReach = 150;

export class History {
  /**
   * The reader's choice. Without one, the latest step is shown.
   * @type {{ version: number, sequence?: number } | undefined}
   */
  wanted;
  redraw = () => {};

  /**
   * @param {import("./palette.js").Palette} palette
   * @param {boolean} live whether history is still being made, so that the newest comes first
   * @param {(id: string) => void} chosen is told the community of an event that the reader chooses
   */
  constructor(palette, live, chosen = () => {}) {
    this.palette = palette;
    this.live = live;
    /** @type {GroupEvent[]} */
    this.events = [];
    /** @type {Step[]} */
    this.steps = [];
    const choose = (/** @type {number} */ version, /** @type {number | undefined} */ sequence) => {
      const event = this.events.find((e) => e.sequence === sequence);
      this.wanted = !event && version === this.steps.at(-1)?.version ? undefined : { version: event?.version ?? version, sequence };
      this.redraw();
      if (event) chosen(event.community);
    };
    this.chart = new TimelineChart(palette, live ? 30 : 4.5, choose);
    this.feed = new Listbox(html("div", { id: "events", class: "rows" }), "Events", (key) => choose(0, Number(key)));
    this.caption = html("p", { class: "caption" });
    this.moment = html("div", { id: "moment", class: "scroll", tabindex: 0, role: "group", "aria-label": "Members at the chosen step" });
    this.element = html("div", { class: "history" },
      card("timeline", "Timeline", this.caption, this.chart.element, html("p", { class: "legend" }, ...kinds.map((kind) => legendEntry(glyph(kind), kind)))),
      card("feed", "Events", this.feed.element),
      html("section", { class: "card moment" }, this.moment));
  }

  /**
   * @param {Step[]} steps at least one
   * @param {GroupEvent[]} events
   * @param {Community[]} present those followed at the last step, if the events may not tell of them all
   */
  show(steps, events, present) {
    [this.steps, this.events] = [steps, events];
    const [lanes, name] = [lanesOf(steps, events, present), stepNamer(steps)];
    for (const life of lanes.lives) this.palette.admit(aliveAt(lanes.lives, life.from).map((other) => other.id));
    this.palette.keepOnly(new Set(lanes.lives.map((life) => life.id)));
    refresh(this.caption, lanes.lives.length
      ? "Each band is a followed community, thicker when larger. Choose a step or an event. Times are UTC."
      : "No community has been followed.");

    this.redraw = () => {
      const found = steps.findIndex((step) => step.version === this.wanted?.version);
      const event = events.find((e) => e.sequence === this.wanted?.sequence);
      const moment = { steps, lanes, name, event, step: found < 0 ? steps.length - 1 : found };
      this.chart.show(moment);
      this.showFeed(moment);
      refresh(this.moment, ...(event ? eventMembers(event, name(event)) : this.stepMembers(moment)));
    };
    this.redraw();
  }

  /** @param {import("./timeline.js").Moment} moment */
  showFeed({ steps, step, event, name }) {
    const { version } = steps[step];
    const centre = event ? this.events.indexOf(event) : this.events.findLastIndex((e) => e.version <= version);
    const near = this.live ? this.events.toReversed() : this.events.slice(Math.max(0, centre - feedReach), centre + feedReach);
    const rows = near.map((e) => html("div", { class: `row ${this.palette.hue(e.community)}${e.version === version ? " current" : ""}`, "data-key": e.sequence },
      symbol(glyph(e.kind)), html("span", {}, sentence(e)), html("time", { class: "quiet", datetime: e.time }, name(e))));
    this.feed.show(rows, event && String(event.sequence));
    const reached = rows[near.indexOf(this.events[centre])];
    if (!event && !this.live && reached) this.feed.reveal(reached);
  }

  /** @param {import("./timeline.js").Moment} moment */
  stepMembers({ steps, step, lanes, name }) {
    const { nodes, edges, error } = steps[step];
    const alive = aliveAt(lanes.lives, step);
    const facts = [count(alive.length, "followed community"), nodes !== undefined && count(nodes, "node"), edges !== undefined && count(edges, "edge")];
    return [
      html("h2", {}, steps[step].time ? name(steps[step]) : "Now", html("span", { class: "quiet" }, facts.filter(Boolean).join(" · "))),
      error && html("p", { class: "notice problem" }, `Not analysed: ${error}.`),
      ...alive.map((life) => {
        const members = life.states.findLast((state) => state.step <= step)?.members;
        return html("div", { class: `roll ${this.palette.hue(life.id)}` },
          html("h3", {}, html("span", { class: "id swatch" }, life.id), !!members?.count && html("span", { class: "quiet" }, String(members.count))),
          members?.first.length ? labelList(members) : html("p", { class: "quiet" }, "Its members at this step are from before this history."));
      }),
    ];
  }
}

/**
 * @param {GroupEvent} event
 * @param {string} when
 */
function eventMembers(event, when) {
  const whole = event.kind === "birth";
  return [
    html("h2", {}, sentence(event), html("span", { class: "quiet" }, event.kind === "death" ? when : `${when} · α ${score(event.alpha)}`)),
    ...Object.entries({ Joined: event.joined, Left: event.left, Members: event.members })
      .filter(([title, labels]) => labels.count > 0 && (!whole || title === "Members"))
      .map(([title, labels]) => html("div", { class: "roll" }, html("h3", {}, title), labelList(labels))),
  ];
}
