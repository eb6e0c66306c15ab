// @ts-check
// The timeline, the feed of events, and the members at the chosen step or
// event: the view that a replay's page and the dashboard share.

import { Listbox } from "./choice.js";
import { card, html, legendEntry, refresh, symbol } from "./dom.js";
import { glyph, kinds, sentence } from "./events.js";
import { aliveAt, lanesOf, storyOf } from "./lanes.js";
import { labelList } from "./members.js";
import { TimelineChart } from "./timeline.js";
import { count, number, score, stepNamer } from "./words.js";

/** How many events the feed lists on each side of the chosen one. */
const feedReach = 150;
/** How many labels the groups of one step list between them. */
const stepLabels = 3000;

export class History {
  /**
   * The reader's choice. Without one, the latest step is shown.
   * @type {{ version: number, sequence?: number } | undefined}
   */
  wanted;
  /**
   * The group that gets a band, however little has happened to it.
   * @type {string | undefined}
   */
  pinned;
  /** @type {import("./lanes.js").Story} */
  story = { lives: [], links: [] };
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

  /** @param {string | undefined} id */
  pin(id) {
    this.pinned = id;
    this.redraw();
  }

  /**
   * @param {Step[]} steps at least one
   * @param {GroupEvent[]} events
   * @param {Map<string, Labels>} present the groups followed at the last step, if the events may not tell of them all
   */
  show(steps, events, present) {
    [this.steps, this.events, this.story] = [steps, events, storyOf(steps, events, present)];
    const name = stepNamer(steps);
    const known = new Set(this.story.lives.map((life) => life.id));
    /** @type {import("./lanes.js").Lanes | undefined} */
    let lanes;

    this.redraw = () => {
      const found = steps.findIndex((step) => step.version === this.wanted?.version);
      const event = events.find((e) => e.sequence === this.wanted?.sequence);
      const needed = [this.pinned ?? [], event?.community ?? [], event?.from?.slice(0, 8) ?? []].flat().filter((id) => known.has(id));
      // Bands keep their rows for as long as all that the reader asks for is among them.
      if (!lanes || !needed.every((id) => lanes?.lives.some((life) => life.id === id))) lanes = this.arrange(needed);
      const moment = { steps, lanes, name, event, pinned: this.pinned, step: found < 0 ? steps.length - 1 : found };
      this.chart.show(moment);
      this.showFeed(moment);
      refresh(this.moment, ...(event ? eventMembers(event, name(event)) : this.stepMembers(moment)));
    };
    this.redraw();
  }

  /** @param {string[]} needed */
  arrange(needed) {
    const lanes = lanesOf(this.story, this.steps.length, needed);
    for (const step of new Set(lanes.lives.map((life) => life.from))) this.palette.admit(aliveAt(lanes.lives, step).map((life) => life.id));
    const [drawn, all] = [lanes, this.story].map(({ lives }) => new Set(lives.map((life) => life.id)).size);
    const which = drawn < all ? `These are the ${number(drawn)} most eventful of ${count(all, "followed group")}; search for any other.` : "Each band is a followed group, thicker when larger.";
    refresh(this.caption, all ? `${which} Choose a step or an event. Times are UTC.` : "No group has been followed. Only those that stand out from chance are.");
    return lanes;
  }

  /**
   * The members of the groups that are alive at the chosen step, and every group that ever was.
   * @returns {Match[]}
   */
  candidates() {
    const step = this.chart.moment?.step ?? 0;
    const members = aliveAt(this.story.lives, step).flatMap((life) => membersAt(life, step).first.map((node) => ({ node, id: life.id })));
    return [...members, ...this.story.lives.map(({ id }) => ({ id }))];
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
  stepMembers({ steps, step, lanes, name, pinned }) {
    const { nodes, edges, error } = steps[step];
    const total = aliveAt(this.story.lives, step).length;
    const shown = aliveAt(lanes.lives, step).sort((a, b) => Number(b.id === pinned) - Number(a.id === pinned));
    const facts = [count(total, "followed group"), nodes !== undefined && count(nodes, "node"), edges !== undefined && count(edges, "edge")];
    return [
      html("h2", {}, steps[step].time ? name(steps[step]) : "Now", html("span", { class: "quiet" }, facts.filter(Boolean).join(" · "))),
      error && html("p", { class: "notice problem" }, `Not analysed: ${error}.`),
      ...shown.map((life) => {
        const { count: size, first } = membersAt(life, step);
        return html("div", { class: `roll ${this.palette.hue(life.id)}` },
          html("h3", {}, html("span", { class: "id swatch" }, life.id), size > 0 && html("span", { class: "quiet" }, number(size))),
          first.length
            ? labelList({ count: size, first: first.slice(0, stepLabels / shown.length) }, "members.csv")
            : html("p", { class: "quiet" }, "Its members at this step are from before this history."));
      }),
      total > shown.length && html("p", { class: "roll-end quiet" }, `And ${count(total - shown.length, "more group")}.`),
    ];
  }
}

/**
 * @param {import("./lanes.js").Life} life
 * @param {number} step
 * @returns {Labels}
 */
function membersAt({ states }, step) {
  return states.findLast((state) => state.step <= step)?.members ?? { count: 0, first: [] };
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
      .map(([title, labels]) => html("div", { class: "roll" }, html("h3", {}, title), labelList(labels, "members.csv"))),
  ];
}
